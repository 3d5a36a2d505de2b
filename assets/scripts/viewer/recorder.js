// The Record button: films slides as they are shown, and saves the video. The server has no part in it.

import { element } from "needles/ui/dom.js";
import { icon } from "needles/ui/icons.js";
import { unfragmented } from "needles/viewer/mp4.js";
import { Slide } from "needles/viewer/slide.js";

// Presentation programs need H.264. Asked for any MP4, a browser may put another codec into it.
const TYPES = ["video/mp4;codecs=avc1", "video/webm"];
const MOST_FRAMES_A_SECOND = 30;
const BITS_PER_PIXEL_AND_SECOND = 9; // thousands of moving hairlines compress badly
const LONGEST_SECONDS = 120; // it is held in memory
const STILL_MS = 200; // between the frames of a picture that does not move
const NOTE_MS = 8000;

export class Recorder {
  #type = TYPES.find((type) => window.MediaRecorder?.isTypeSupported(type));
  #media = null;
  #slide = null;
  #filmedAt = 0;
  #timer = null;

  /**
   * Puts its button first among those of `root`. `compose(slide)` draws a picture, unless the model's
   * `message` says that there is none. Filming ends when `stage` goes out of sight.
   */
  constructor(root, model, stage, compose, starting = () => {}) {
    Object.assign(this, { model, stage, compose });
    [this.status, this.button] = [element("p", "recording"), element("button", "icon-button")];
    this.status.role = "timer";
    this.button.onclick = () => (this.#media ? this.stop() : (starting(), this.#start()));
    this.#label();
    if (this.#type) root.querySelector(".viewer-buttons").prepend(this.status, this.button);
  }

  /** For each new picture. */
  film() {
    if (!this.#media || this.model.message) return;
    this.#filmedAt = performance.now();
    this.#slide.clear();
    this.compose(this.#slide);
  }

  stop(afterSeconds = 0) {
    const media = this.#media;
    if (!media) return;
    if (afterSeconds) return setTimeout(() => media === this.#media && this.stop(), 1000 * afterSeconds);
    this.#media = null;
    clearInterval(this.#timer);
    media.stop();
    for (const track of media.stream.getTracks()) track.stop();
    this.#label();
  }

  #start() {
    const { canvas } = (this.#slide = new Slide(this.stage.renderer.accelerated ? 1.5 : 1));
    const media = new MediaRecorder(canvas.captureStream(MOST_FRAMES_A_SECOND), {
      mimeType: this.#type,
      videoBitsPerSecond: BITS_PER_PIXEL_AND_SECOND * canvas.width * canvas.height,
      videoKeyFrameIntervalDuration: 2000,
    });
    const [began, stem] = [performance.now(), this.model.file_stem];
    media.ondataavailable = ({ data }) => this.#save(data, stem);
    media.onerror = () => this.stop();
    media.start();
    this.#media = media;
    clearTimeout(this.#timer);
    this.#timer = setInterval(() => {
      const seconds = Math.floor((performance.now() - began) / 1000);
      this.status.textContent = `${seconds} s`;
      if (seconds >= LONGEST_SECONDS || !this.stage.inSight || document.hidden) this.stop();
      else if (performance.now() - this.#filmedAt > STILL_MS) this.film();
    }, STILL_MS);
    this.#label();
    this.film();
  }

  async #save(video, stem) {
    const mp4 = this.#type.includes("mp4");
    const href = URL.createObjectURL(mp4 ? await unfragmented(video) : video);
    if (video.size) Object.assign(element("a"), { href, download: `${stem}.${mp4 ? "mp4" : "webm"}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    if (this.#media) return;
    this.status.textContent = !video.size ? "Nothing was recorded" : mp4 ? "" : "Saved as WebM: no MP4 in this browser";
    this.#timer = setTimeout(() => (this.status.textContent = ""), NOTE_MS);
  }

  #label() {
    const { button } = this;
    button.ariaLabel = button.title = this.#media ? "Stop and save the video" : "Record a video";
    button.innerHTML = icon(this.#media ? "stop" : "record");
  }
}
