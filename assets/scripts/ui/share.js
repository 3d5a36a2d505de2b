// The dialog that hands out this page: as a link, as a frame for a course page, and as a file.

import { element } from "needles/ui/dom.js";
import { iconButton } from "needles/ui/icons.js";

const MARKUP = `
  <div class="card-head"><h2 id="share-title">Share this page</h2>${iconButton("close", "Close")}</div>
  <p class="soft">The address holds the parameters, the seed, the view and the lesson step, so it gives the same run.</p>
  <label class="label" for="link">Link</label>
  <div class="row"><input id="link" readonly><button class="button primary">Copy link</button></div>
  <label class="label" for="frame">For a course page, without the header</label>
  <div class="row"><input id="frame" readonly><button class="button">Copy HTML</button></div>
  <p class="soft" role="status"></p>`;
const AS_A_FILE = `
  <h3 class="label">This run, without a server</h3>
  <p class="soft">One file with its needles and curves as recorded, for a talk or an e-mail.</p>`;

/** @param {{ embedded: boolean }} how */
export function address({ embedded }) {
  const url = new URL(location.href);
  if (embedded) url.searchParams.set("embed", "1");
  else url.searchParams.delete("embed");
  return url.href;
}

/** @param {HTMLElement} opener */
export function shareDialog(opener) {
  const dialog = element("dialog", "share", MARKUP);
  dialog.setAttribute("aria-labelledby", "share-title");
  const [link, frame] = dialog.querySelectorAll("input");
  const status = dialog.querySelector("[role=status]");

  opener.onclick = () => {
    link.value = address({ embedded: false });
    const source = address({ embedded: true }).replaceAll("&", "&amp;");
    frame.value = `<iframe src="${source}" title="Crowded needles" width="100%" height="860" allow="fullscreen" style="border: 0"></iframe>`;
    status.textContent = reach();
    dialog.showModal();
    link.select();
  };
  for (const field of [link, frame]) {
    field.nextElementSibling.onclick = async () => {
      field.select();
      status.textContent = (await copy(field.value)) ? "Copied." : "It is selected: copy it by hand.";
    };
  }
  dialog.querySelector("[data-action=close]").onclick = () => dialog.close();
  return dialog;
}

/** The shell of app/publish/offer.py, with the download in its dialog. @param {Model & { parts: Model[] }} model */
export function render({ parts: [shell, download] }) {
  const offer = element("div", "as-a-file", AS_A_FILE);
  offer.append(download.node);
  shell.node.querySelector("dialog.share")?.append(offer);
  return shell.node;
}

function reach() {
  if (location.protocol === "file:") return "This address works on this computer only. To others, send the file itself.";
  return ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname) ? "This address works on this computer only." : "";
}

/** @param {string} text */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return document.execCommand("copy"); // a lab server on plain http has no clipboard object
  }
}
