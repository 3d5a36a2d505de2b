/** @type {Record<string, string>} */
const PATHS = {
  play: '<path d="M5 3.2v9.6L13 8z" fill="currentColor"/>',
  pause: '<path d="M5.5 3.5v9M10.5 3.5v9" stroke-width="2.2"/>',
  record: '<circle cx="8" cy="8" r="5.8"/><circle cx="8" cy="8" r="2.2" fill="currentColor"/>',
  stop: '<path d="M4.5 4.5h7v7h-7z" fill="var(--contact)" stroke="var(--contact)"/>',
  reset: '<path d="M3.2 6.2A5.1 5.1 0 1 1 3 9.2M2.8 2.8v3.6h3.6"/>',
  close: '<path d="M4 4l8 8M12 4l-8 8"/>',
  contrast: '<circle cx="8" cy="8" r="5.8"/><path d="M8 2.2a5.8 5.8 0 0 1 0 11.6z" fill="currentColor"/>',
  frame: '<path d="M2.5 5.5v-3h3M10.5 2.5h3v3M13.5 10.5v3h-3M5.5 13.5h-3v-3"/><circle cx="8" cy="8" r="1.3"/>',
  enlarge: '<path d="M9.5 2.5h4v4M13.5 2.5L9.3 6.7M6.5 13.5h-4v-4M2.5 13.5l4.2-4.2"/>',
  shrink: '<path d="M13.3 6.7h-4v-4M9.3 6.7l4.2-4.2M2.7 9.3h4v4M6.7 9.3l-4.2 4.2"/>',
  explain: '<circle cx="8" cy="8" r="6.2"/><path d="M6.2 6.4a1.8 1.8 0 1 1 2.7 1.6c-.6.3-.9.6-.9 1.2M8 11.3v.1"/>',
  large: '<path d="M6.5 13l4-10 4 10M7.8 10h5.4M1 13l2-5 2 5"/>',
  share: '<path d="M8 10V2.3M5.3 4.8L8 2.1l2.7 2.7M3 8.5v5h10v-5"/>',
  pin: '<path d="M5.5 2.5h5M6.3 2.5v4L4 9.5h8L9.7 6.5v-4M8 9.5V14"/>',
  download: '<path d="M8 2.5v8M4.8 7.5 8 10.7l3.2-3.2M3 13.5h10"/>',
  leave: '<path d="M6.5 2.5H3v11h3.5M6.5 8h7.3M11 5.2 13.8 8 11 10.8"/>',
  plus: '<path d="M8 3.5v9M3.5 8h9"/>',
  minus: '<path d="M3.5 8h9"/>',
};

/** @param {string} name */
export function icon(name) {
  return name ? `<svg class="icon" viewBox="0 0 16 16" aria-hidden="true">${PATHS[name]}</svg>` : "";
}

/** @param {string} name @param {string} label */
export function iconButton(name, label, action = name) {
  return `<button class="icon-button" data-action="${action}" aria-label="${label}" title="${label}">${icon(name)}</button>`;
}
