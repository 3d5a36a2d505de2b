import { element } from "needles/ui/dom.js";
import { icon } from "needles/ui/icons.js";

/** A button that gives `panel` the whole screen, or the whole window where that is not allowed. */
export function enlargeButton(panel) {
  const button = element("button", "icon-button enlarge");
  const show = (enlarged) => {
    panel.toggleAttribute("data-enlarged", enlarged);
    button.ariaLabel = button.title = enlarged ? "Leave full screen" : "Full screen";
    button.innerHTML = icon(enlarged ? "shrink" : "enlarge");
  };
  show(false);

  panel.addEventListener("fullscreenchange", () => show(panel.matches(":fullscreen")));
  panel.addEventListener("toggle", ({ target, newState }) => {
    if (target !== panel) return;
    show(newState === "open");
    if (newState === "closed") panel.popover = null;
    button.focus();
  });
  button.onclick = () => {
    if (panel.popover) return panel.hidePopover();
    if (panel.matches(":fullscreen")) return document.exitFullscreen();
    if (document.fullscreenEnabled) return panel.requestFullscreen();
    // An iPhone, or a frame without the permission.
    panel.popover = "auto";
    panel.showPopover();
  };
  return button;
}
