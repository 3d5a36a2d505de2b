// Browsers record MP4 in fragments, for streaming, and Chromium misstates the track's length.
// Other programs are surest of a plain file: the same frames, with one index (ISO/IEC 14496-12).

const PARENTS = ["moov", "trak", "mdia", "minf", "stbl", "mvex", "moof", "traf"];
const NOT_A_KEY_FRAME = 0x10000;

const letters = (text) => new TextEncoder().encode(text);
const words = (numbers) => Uint8Array.from(numbers.flatMap((n) => [n >>> 24, n >>> 16, n >>> 8, n]));
const box = (type, ...parts) => new Blob([words([8 + new Blob(parts).size]), letters(type), ...parts]);
const table = (type, rows) => box(type, words([0, rows.length, ...rows.flat()]));

/** Every box, in order, with parents before their children. */
function* boxesOf(view) {
  for (let at = 0; at < view.byteLength; ) {
    const size = view.getUint32(at);
    const type = new TextDecoder().decode(new DataView(view.buffer, view.byteOffset + at + 4, 4));
    const body = new DataView(view.buffer, view.byteOffset + at + 8, size - 8);
    yield { type, body };
    if (PARENTS.includes(type)) yield* boxesOf(body);
    at += size;
  }
}

/** Reads the 32-bit fields of a box in turn. One that has a flag is there only if that is set. */
function fieldsOf(body) {
  let at = 0;
  return (flag) => (!flag || body.getUint32(0) & flag ? body.getUint32((at += 4)) : null);
}

function framesOf(boxes) {
  const frames = [];
  let [usual, time] = [[], 0]; // the usual duration, size and flags
  for (const { type, body } of boxes) {
    const next = fieldsOf(body);
    if (type === "trex") usual = [12, 16, 20].map((at) => body.getUint32(at));
    if (type === "tfhd") usual = [0, 1, 1, 2, 8, 16, 32].map(next).slice(4).map((value, i) => value ?? usual[i]);
    if (type === "tfdt") time = body.getUint32(body.byteLength - 4);
    if (type !== "trun") continue;
    const [count, , firstFlags] = [0, 1, 4].map(next);
    for (let n = 0; n < count; n++) {
      const [duration, size, flags, delay] = [0x100, 0x200, 0x400, 0x800].map((flag, i) => next(flag) ?? usual[i]);
      if (delay) throw new RangeError("frames out of order");
      frames.push({ time, end: (time += duration), size, key: !((n ? flags : (firstFlags ?? flags)) & NOT_A_KEY_FRAME) });
    }
  }
  return frames;
}

/** The plain file for a recording of one track, or the recording itself if that is not understood. */
export async function unfragmented(recording) {
  try {
    return rewritten(await recording.arrayBuffer());
  } catch (error) {
    console.warn("The video is saved as it was recorded.", error);
    return recording;
  }
}

function rewritten(buffer) {
  const boxes = [...boxesOf(new DataView(buffer))];
  const all = (name) => boxes.filter(({ type }) => type === name).map(({ body }) => body);
  const kept = (type) => box(type, ...all(type));
  const [frames, data] = [framesOf(boxes), kept("mdat")];
  const sizes = frames.map((frame) => frame.size);
  if (!frames.length || sizes.reduce((sum, size) => sum + size, 8) !== data.size) throw new RangeError("unknown layout");

  const [[movie], [track], [media]] = ["mvhd", "tkhd", "mdhd"].map(all);
  const ticksPerSecond = (header) => header.getUint32(header.getUint8(0) ? 20 : 12);
  const seconds = (frames.at(-1).end - frames[0].time) / ticksPerSecond(media);
  for (const [header, clock, at] of [[movie, movie, 16], [track, movie, 20], [media, media, 16]]) {
    header.setUint32(header.getUint8(0) ? at + 12 : at, Math.round(seconds * ticksPerSecond(clock)));
  }
  const start = box("ftyp", letters("mp42\0\0\0\0isommp42avc1"));
  const index = box("stbl", kept("stsd"),
    table("stts", frames.map(({ time, end }, n) => [1, (frames[n + 1]?.time ?? end) - time])),
    table("stss", frames.flatMap(({ key }, n) => (key ? [n + 1] : []))),
    table("stsc", [[1, frames.length, 1]]),
    box("stsz", words([0, 0, frames.length, ...sizes])),
    table("stco", [start.size + 8]));
  const video = box("mdia", kept("mdhd"), box("hdlr", all("hdlr")[0]), box("minf", kept("vmhd"), kept("dinf"), index));
  return new Blob([start, data, box("moov", kept("mvhd"), box("trak", kept("tkhd"), video))], { type: "video/mp4" });
}
