// The dialog that hands out this page's address, as a link and as a frame for a course page.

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

export function address({ embedded }) {
  const url = new URL(location.href);
  if (embedded) url.searchParams.set("embed", "1");
  else url.searchParams.delete("embed");
  return url.href;
}

export function shareDialog(opener) {
  const dialog = element("dialog", "share", MARKUP);
  dialog.setAttribute("aria-labelledby", "share-title");
  const [link, frame] = dialog.querySelectorAll("input");
  const status = dialog.querySelector("[role=status]");
  const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);

  opener.onclick = () => {
    link.value = address({ embedded: false });
    const source = address({ embedded: true }).replaceAll("&", "&amp;");
    frame.value = `<iframe src="${source}" title="Crowded needles" width="100%" height="860" allow="fullscreen" style="border: 0"></iframe>`;
    status.textContent = local ? "This address works on this computer only." : "";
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

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return document.execCommand("copy"); // a lab server on plain http has no clipboard object
  }
}
