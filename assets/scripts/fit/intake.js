import { mount } from "needles/ui/dom.js";

const PIECE_BYTES = 2 ** 21; // well below the server's limit on one message

const markup = (megabytes) => `
  <label class="drop">
    <input type="file" multiple aria-label="Data files">
    <b>Drop files here, or choose them</b>
    <span class="soft">CSV, text, xlsx, npy, mat, NetCDF or a run file, up to ${megabytes} MB</span>
  </label>
  <textarea rows="1" aria-label="Paste a table" placeholder="…or paste a table here"></textarea>
  <p role="status"></p>`;

function base64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.indexOf(",") + 1));
    reader.onerror = () => reject(new Error("The browser could not read that. Is it a folder?"));
    reader.readAsDataURL(blob);
  });
}

export function render(context) {
  const { model } = context;
  const megabytes = model.max_bytes / 1e6;
  const root = mount(context, "div", "intake", markup(megabytes));
  const [drop, paste, status] = root.children;
  const picker = drop.querySelector("input");
  const say = (text, className = "soft") => Object.assign(status, { textContent: text, className });

  let answer = () => {};
  model.on("msg:custom", (message) => answer(message));
  const send = (message) =>
    new Promise((resolve, reject) => {
      answer = ({ accepted, reason }) => (accepted ? resolve() : reject(new Error(reason)));
      model.send_msg(message);
    });

  async function transfer(files) {
    const total = files.reduce((sum, file) => sum + file.size, 0);
    if (total > model.max_bytes) throw new Error(`That is larger than the limit of ${megabytes} MB.`);
    if (files.length > model.max_files) throw new Error(`The limit is ${model.max_files} files.`);
    let sent = 0;
    await send("begin");
    for (const file of files) {
      await send({ file: file.name });
      for (let start = 0; start < file.size; start += PIECE_BYTES) {
        say(`Uploading… ${Math.round((100 * sent) / total)}%`);
        const piece = file.slice(start, start + PIECE_BYTES);
        await send({ piece: await base64(piece) });
        sent += piece.size;
      }
    }
    await send("end");
    say("");
  }

  // Uploads wait for each other, since the server assembles one at a time.
  let queue = Promise.resolve();
  const upload = (files) => {
    if (!files.length) return;
    queue = queue.then(() => transfer(files)).catch((error) => say(error.message, "callout failure"));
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
