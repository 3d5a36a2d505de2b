import { mount } from "needles/ui/dom.js";
import { route } from "needles/ui/reconnect.js";

const MOST_LISTED = 1000; // past the server's limit on files, and within that on one message
const MARKUP = `
  <label class="drop"><input type="file"><b></b><span class="soft"></span></label>
  <textarea rows="1" aria-label="Paste a table" placeholder="…or paste a table here"></textarea>
  <p role="status"></p>
  <button class="button small" hidden>Cancel the upload</button>`;

const failWith = (text) => () => Promise.reject(new Error(text));

async function put(address, piece, signal) {
  const body = await piece.arrayBuffer().catch(failWith("The browser could not read that. Is it a folder?"));
  const answer = await fetch(route(address), { method: "PUT", body, signal }).catch(
    failWith("The connection broke during the upload."),
  );
  if (answer.ok) return;
  const refused = `The upload was refused, with status ${answer.status}. Load the page again.`;
  throw new Error((await answer.json().catch(failWith(refused))).error);
}

export function render(model) {
  const root = mount(model, "div", "intake", MARKUP);
  const [drop, paste, status, cancel] = root.children;
  const [picker, label, formats] = drop.children;
  const say = (text, className = "soft") => Object.assign(status, { textContent: text, className });
  const several = Boolean(model.formats);
  label.textContent = model.label;
  formats.textContent = `${model.formats}, up to ${model.megabytes} MB`;
  formats.hidden = paste.hidden = !several;
  Object.assign(picker, { multiple: several, accept: model.accept, ariaLabel: several ? "Data files" : model.label });

  let answer = () => {};
  model.on("message", (message) => answer(message));

  async function transfer(files, signal) {
    model.send(files.slice(0, MOST_LISTED).map(({ name, size }) => [name, size]));
    const { address, piece, error } = await new Promise((resolve) => (answer = resolve));
    if (error) throw new Error(error);
    const whole = new Blob(files);
    for (let at = 0; !at || at < whole.size; at += piece) {
      say(`Uploading… ${Math.round((100 * at) / (whole.size || 1))}%`);
      cancel.hidden = !at;
      await put(`${address}?at=${at}`, whole.slice(at, at + piece), signal);
    }
    say("");
  }

  // Uploads wait for each other, since the server assembles one at a time.
  let queue = Promise.resolve();
  const upload = (files) => {
    if (!files.length) return;
    queue = queue.then(async () => {
      const stop = new AbortController();
      cancel.onclick = () => stop.abort();
      await transfer(files, stop.signal).catch((error) =>
        stop.signal.aborted ? say("Cancelled.") : say(error.message, "callout failure"),
      );
      cancel.hidden = true;
      model.send("over");
    });
  };
  const uploadText = (text) => upload([new File([text], "pasted text")]);

  picker.onchange = () => {
    upload([...picker.files]);
    picker.value = ""; // so that the same file can be chosen again after an edit
  };
  root.ondragover = (event) => {
    event.preventDefault();
    drop.classList.add("over");
  };
  root.ondragleave = () => drop.classList.remove("over");
  root.ondrop = (event) => {
    event.preventDefault();
    drop.classList.remove("over");
    upload([...event.dataTransfer.files]);
  };
  paste.onpaste = (event) => {
    event.preventDefault();
    uploadText(event.clipboardData.getData("text/plain"));
  };
  paste.onchange = () => paste.value.trim() && uploadText(paste.value);
  return root;
}
