// Choices that belong to a screen and not to a run. They live on <html>, and in the browser's storage.

const page = document.documentElement;

export function choose(name, value) {
  page.dataset[name] = value;
  try {
    localStorage.setItem(`needles-${name}`, value);
  } catch {
    // With storage blocked, the choice lasts for this visit.
  }
}

/** Makes `button` switch the preference `name` on and off. */
export function bindSwitch(button, name) {
  const show = () => (button.ariaPressed = page.dataset[name] === "on");
  button.onclick = () => {
    choose(name, page.dataset[name] === "on" ? "off" : "on");
    show();
  };
  show();
}

/** Spells out the tooltip of a button under the focus or a finger, which cannot hover. */
export function captionButtons(caption) {
  const show = (event) => {
    const target = event.composedPath().find((node) => node.matches?.("button[title], a[title]"));
    caption.textContent = target?.title ?? "";
  };
  for (const type of ["focusin", "pointerdown"]) document.addEventListener(type, show);
}
