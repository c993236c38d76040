// Runs in the page: a canvas that stands in for a camera in a cluttered room, into which the object can come.

/** Leaves `lab.stage`, whose fields say what is filmed from the next frame on. */
export async function buildStage() {
  const [width, height, framesPerSecond] = [640, 480, 30];
  const canvasOf = (across = width) => Object.assign(document.createElement("canvas"), { width: across, height });
  let seed = 1;
  const random = () => {
    seed = (seed * 16807) % 2147483647;
    return seed / 2147483647;
  };
  const room = canvasOf(2 * width).getContext("2d");
  room.fillStyle = "#666";
  room.fillRect(0, 0, 2 * width, height);
  for (let thing = 0; thing < 160; thing++) {
    room.fillStyle = `hsl(${360 * random()} ${60 * random()}% ${15 + 65 * random()}%)`;
    const place = [2 * width * random(), height * random(), 8 + 60 * random(), 8 + 60 * random()];
    room.beginPath();
    if (thing % 2) room.ellipse(...place, 3 * random(), 0, 7);
    else room.rect(...place);
    room.fill();
  }
  // The tests' picture has a red object before a blue wall.
  const object = canvasOf().getContext("2d");
  object.drawImage(await createImageBitmap(await lab.download("/pictures/frame_0.png")), 0, 0);
  const pixels = object.getImageData(0, 0, width, height);
  for (let at = 0; at < pixels.data.length; at += 4)
    if (pixels.data[at + 2] || !pixels.data[at]) pixels.data[at + 3] = 0;
  object.putImageData(pixels, 0, 0);

  const stage = { canvas: canvasOf(), frames: 0, pans: true, roll: undefined, cameIntoView: undefined };
  const pen = stage.canvas.getContext("2d", { alpha: false, willReadFrequently: true });
  const film = () => {
    const swing = stage.pans ? Math.sin(stage.frames / 40) : 0;
    pen.resetTransform();
    pen.drawImage(room.canvas, Math.round((-width / 2) * (1 + swing)), 0);
    // No two frames of a camera are the same.
    pen.fillStyle = `rgb(${stage.frames++ % 7} 0 0)`;
    pen.fillRect(0, 0, width, 1);
    if (stage.roll === undefined) return;
    // A roll of the camera, whose pixels are not square.
    const { fx, fy, cx, cy } = lab.calibration;
    pen.translate(cx * width + 30 * swing, cy * height);
    pen.scale(fx * width, fy * height);
    pen.rotate(stage.roll);
    pen.drawImage(object.canvas, -cx / fx, -cy / fy, 1 / fx, 1 / fy);
    stage.cameIntoView ??= performance.now();
  };
  film();
  setInterval(film, 1000 / framesPerSecond);
  lab.stage = stage;
}

/** The frames a second that are filmed and that are shown, and the tracking thread's time for each. */
export async function watchFrames(seconds) {
  const { stage, tracking } = lab;
  const times = [];
  const observer = tracking.onPerformanceInfoObservable.add(({ processingTime }) => times.push(processingTime));
  const [start, first] = [performance.now(), stage.frames];
  await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  observer.remove();
  const perSecond = 1000 / (performance.now() - start);
  return {
    filmed: (stage.frames - first) * perSecond,
    shown: times.length * perSecond,
    times,
    state: lab.tracker.state,
  };
}

/** Milliseconds from the first frame that has the object, at this roll, until it is tracked. At most `patience`. */
export function timeEntrance([roll, patience]) {
  const { stage, tracker } = lab;
  Object.assign(stage, { roll, cameIntoView: undefined });
  return new Promise((resolve) => {
    setTimeout(resolve, patience, patience);
    tracker.onTrackedObservable.addOnce(() => resolve(performance.now() - stage.cameIntoView));
  });
}

/** Takes the object out, and waits for so many seconds once it is lost. */
export async function takeOut([seconds, forgets]) {
  lab.stage.roll = undefined;
  const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
  await sleep(200);
  if (forgets) await lab.tracker.resetHardAsync();
  for (let look = 0; look < 40 && lab.tracker.state !== "lost"; look++) await sleep(50);
  await sleep(1000 * seconds);
}
