import { render as intake } from "needles/fit/intake.js";

/** The Fit view's drop zone, cut down to one run file. */
export function render(context) {
  const root = intake(context);
  root.querySelectorAll("textarea, .drop span").forEach((part) => part.remove());
  root.querySelector(".drop b").textContent = "Open a run file";
  const only = { multiple: false, accept: ".h5,.hdf5", ariaLabel: "Open a run file" };
  Object.assign(root.querySelector("input"), only);
  return root;
}
