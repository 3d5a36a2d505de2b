// Plays a race on two stages with one camera, as its samples come in from the server.

import { Course } from "needles/race/course.js";
import { composeLane } from "needles/race/lane.js";
import { describe, LANES, MARKUP } from "needles/race/markup.js";
import { follow, mount } from "needles/ui/dom.js";
import { enlargeButton } from "needles/ui/enlarge.js";
import { Camera } from "needles/viewer/camera.js";
import { attachGestures, bindActions, cameraActions } from "needles/viewer/gestures.js";
import { reducedMotion, rgb, Stage } from "needles/viewer/stage.js";

const SECONDS = 14; // for a whole race, if the server keeps up
const BUFFER_SECONDS = 0.5; // nearer than this to the newest sample, the clock slows down
const PICTURES_WITHOUT_GPU = 20; // a second
const RADIUS_PER_DISTANCE = 1.3;
const HEAD_START = 0.2; // the share of the race that is spent growing into the picture

export function render(context) {
  const { model } = context;
  const root = mount(context, "section", "stage race", MARKUP);
  root.ariaLabel = "The race";
  const find = (selector) => root.querySelector(selector);
  find(".viewer-buttons").append(enlargeButton(root));
  const colours = { stage: rgb("stage"), ink: rgb("stage-ink"), lanes: LANES.map(rgb) };
  const camera = new Camera({ yaw: 0.56, pitch: 0.33 });
  let [course, sample, playing, lastPicture, request] = [null, 0, false, null, null];

  const stages = LANES.map((name, lane) => {
    const paint = (strokes, view) => composeLane(strokes, course, lane, sample, colours, camera, view);
    return new Stage(find(`.${name} canvas`), camera, paint);
  });
  const newest = () => Math.max(course.received - 1, 0);

  function show() {
    // The camera draws back as the leaders get away. Both lanes always have the same scale.
    const reach = Math.max(...LANES.map((_, lane) => course.distance(lane, sample)));
    const growth = Math.hypot(1, (HEAD_START * course.length) / Math.max(sample, 1) - HEAD_START);
    camera.radius = RADIUS_PER_DISTANCE * (reach || 1) * growth;
    describe(root, course, sample, playing);
    for (const stage of stages) stage.redraw();
    if (playing) request ??= requestAnimationFrame(tick);
  }

  function tick(now) {
    request = null;
    const seconds = Math.min((now - (lastPicture ?? now)) / 1000, BUFFER_SECONDS);
    if (!playing || !root.clientWidth || sample === newest()) {
      lastPicture = null; // new samples, or coming back into sight, set it going again
    } else if (seconds && seconds < 1 / PICTURES_WITHOUT_GPU && !stages[0].renderer.accelerated) {
      request = requestAnimationFrame(tick);
    } else {
      const complete = course.received === course.length;
      const pace = Math.min(course.length / SECONDS, complete ? Infinity : (newest() - sample) / BUFFER_SECONDS);
      [sample, lastPicture] = [Math.min(sample + pace * seconds, newest()), now];
      playing = sample < course.length - 1;
      show();
    }
  }

  function receive() {
    const complete = course.received === course.length;
    course.take(new Float32Array(model.samples));
    model.send_msg({ serial: course.serial, received: course.received });
    // With reduced motion nothing moves unasked: the finish appears once it has been simulated.
    if (reducedMotion.matches && !playing && !sample && !complete && course.received === course.length) sample = newest();
    show();
  }

  follow(model, "course", (description) => {
    [course, sample, playing] = [new Course(description), 0, !reducedMotion.matches];
    receive();
  });
  model.on("samples", receive);
  follow(model, "message", (message) => (find(".viewer-message").textContent = message));

  const play = () => {
    if (sample === course.length - 1) sample = 0;
    playing = !playing;
  };
  bindActions(root, { ...cameraActions(camera), play, reset: () => (sample = 0) }, show);
  find("input").oninput = ({ target }) => {
    [sample, playing] = [Math.min(Number(target.value), newest()), false];
    show();
  };
  for (const stage of stages) attachGestures(stage.canvas, camera, show);
  const shown = new ResizeObserver(show);
  shown.observe(root);
  model.on("remove", () => {
    cancelAnimationFrame(request);
    shown.disconnect();
    for (const stage of stages) stage.dispose();
  });
  return root;
}
