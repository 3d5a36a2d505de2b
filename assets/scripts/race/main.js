// Plays a race on two stages with one camera, as its samples come in from the server.

import { Course } from "needles/race/course.js";
import { composeLane } from "needles/race/lane.js";
import { composeSlide, describe, LANES, MARKUP } from "needles/race/markup.js";
import { follow, mount, reducedMotion } from "needles/ui/dom.js";
import { enlargeButton } from "needles/ui/enlarge.js";
import { Camera } from "needles/viewer/camera.js";
import { attachGestures, bindActions, cameraActions } from "needles/viewer/gestures.js";
import { animator, Playhead } from "needles/viewer/motion.js";
import { Recorder } from "needles/viewer/recorder.js";
import { rgb, Stage } from "needles/viewer/stage.js";

const SECONDS = 14; // for a whole race, if the server keeps up
const RESERVE_SECONDS = 0.5; // nearer than this to the newest sample, the clock slows down
const FINISH_SECONDS = 1.5; // for which a video holds its last picture
const RADIUS_PER_DISTANCE = 1.3;
const HEAD_START = 0.2; // the share of the race that is spent growing into the picture

export function render(model) {
  const root = mount(model, "section", "stage race", MARKUP);
  root.ariaLabel = "The race";
  const find = (selector) => root.querySelector(selector);
  find(".viewer-buttons").append(enlargeButton(root));
  const colours = { stage: rgb("stage"), ink: rgb("stage-ink"), lanes: LANES.map(rgb) };
  const camera = new Camera({ yaw: 0.56, pitch: 0.33 });
  let [course, head, playing] = [null, new Playhead(), false];

  const stages = LANES.map((name, lane) => {
    const paint = (strokes, view) => composeLane(strokes, course, lane, head.position, colours, camera, view);
    return new Stage(find(`.${name} canvas`), camera, paint, () => {
      if (lane === 0) recorder.film();
      animate();
    });
  });
  const newest = () => Math.max(course.received - 1, 0);

  function show() {
    const sample = head.position;
    // The camera draws back as the leaders get away. Both lanes always have the same scale.
    const reach = Math.max(...LANES.map((_, lane) => course.distance(lane, sample)));
    const growth = Math.hypot(1, (HEAD_START * course.length) / Math.max(sample, 1) - HEAD_START);
    camera.radius = RADIUS_PER_DISTANCE * (reach || 1) * growth;
    describe(root, course, sample, playing);
    for (const stage of stages) stage.redraw();
  }

  // New samples, and coming back into sight, set it going again.
  const animate = animator(stages, (seconds) => {
    if (!playing || head.position === newest()) return false;
    const complete = course.received === course.length;
    head.advance(seconds, newest(), course.length / SECONDS, complete ? 0 : RESERVE_SECONDS);
    playing = head.position < course.length - 1;
    if (!playing) recorder.stop(FINISH_SECONDS);
    show();
    return true;
  });
  function goTo(sample, play) {
    [head, playing] = [new Playhead(sample), play];
    if (!playing) recorder.stop();
    show();
  }
  const compose = (slide) => composeSlide(slide, find, model.caption, stages);
  const recorder = new Recorder(root, model, stages[0], compose, () => goTo(0, true));

  function receive() {
    const complete = course.received === course.length;
    course.take(new Float32Array(model.samples));
    model.send({ serial: course.serial, received: course.received });
    // With reduced motion nothing moves unasked: the finish appears once it has been simulated.
    if (reducedMotion.matches && !playing && !head.position && !complete && course.received === course.length) goTo(newest(), false);
    describe(root, course, head.position, playing);
    animate();
  }

  follow(model, "course", (description) => {
    recorder.stop();
    course = new Course(description);
    goTo(0, !reducedMotion.matches);
    receive();
  });
  model.on("samples", receive);
  follow(model, "message", (message) => (find(".viewer-message").textContent = message));

  const play = () => goTo(head.position % (course.length - 1), !playing);
  bindActions(root, { ...cameraActions(camera), play, reset: () => goTo(0, playing) }, show);
  find("input").oninput = ({ target }) => goTo(Math.min(Number(target.value), newest()), false);
  for (const stage of stages) attachGestures(stage.canvas, camera, show);
  model.on("remove", () => stages.forEach((stage) => stage.dispose()));
  return root;
}
