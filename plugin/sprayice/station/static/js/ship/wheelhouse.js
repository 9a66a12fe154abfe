// The officer's own view: an eye that moves with the ship, behind windows that frost.

import { html } from "../dom.js";
import { RADIANS, clamp } from "../format.js";
import { token } from "../palette.js";
import { add, chain, shift, turn } from "./vectors.js";

// Where the officer stands, to port, as a share of her half breadth; and the way that they face.
export const STANDS = {
  Inside: { side: 0, roundDeg: 0, downDeg: 12 },
  "Port wing": { side: 1, roundDeg: 12, downDeg: 12 },
  "Stbd wing": { side: -1, roundDeg: -12, downDeg: 12 },
  Aft: { side: -1, roundDeg: -170, downDeg: 12 },
};
const CLEAR_OF_WALL_M = 0.7; // so that the ice on the house does not swallow the eye
const PANES = 3;
// From the ship's axes, forward, port and up, to the camera's: right, up and back.
const FACING_FORWARD = [0, 0, -1, 0, -1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1];

export class Lookout {
  moved = true;
  #stand = STANDS.Inside;
  #pose = this.#stand;

  constructor(canvas) {
    const look = (right, down) => {
      const { side, roundDeg } = this.#pose;
      this.#pose = { side, roundDeg: side ? roundDeg + right : clamp(roundDeg + right, -100, 100), downDeg: clamp(this.#pose.downDeg + down, -10, 50) };
      this.moved = true;
    };
    canvas.onpointermove = (event) => event.buttons && look(-0.15 * event.movementX, -0.15 * event.movementY);
    canvas.ondblclick = () => ([this.#pose, this.moved] = [this.#stand, true]);
    canvas.onkeydown = ({ key }) => look(...({ ArrowLeft: [-8, 0], ArrowRight: [8, 0], ArrowUp: [0, -5], ArrowDown: [0, 5] }[key] ?? [0, 0]));
  }

  look(name) {
    [this.#stand, this.#pose, this.moved] = [STANDS[name], STANDS[name], true];
  }

  /** The eye in the level world and its matrix, for a ship that `ship` has placed there. */
  frame(ship, { wheelhouseM, lengthM, halfBreadthM }, aspect) {
    const { side } = this.#pose;
    const [x, y, z] = add(wheelhouseM, side ? [0, side * (halfBreadthM + CLEAR_OF_WALL_M) - wheelhouseM[1], 0.5] : [CLEAR_OF_WALL_M, 0, 0]);
    const eye = [0, 1, 2].map((row) => ship[row] * x + ship[4 + row] * y + ship[8 + row] * z + ship[12 + row]);
    const unturned = ship.map((_, at) => (at === 15 ? 1 : at > 11 || at % 4 === 3 ? 0 : ship[(at % 4) * 4 + Math.floor(at / 4)]));
    const [near, far, scale] = [0.3, lengthM * 40, Math.min(1.8, 1.65 * aspect)];
    const lens = [scale / aspect, 0, 0, 0, 0, scale, 0, 0, 0, 0, (far + near) / (near - far), -1, 0, 0, (2 * far * near) / (near - far), 0];
    const gaze = chain(turn(1, -this.#pose.downDeg * RADIANS), turn(2, this.#pose.roundDeg * RADIANS));
    this.moved = false;
    return { eye, camera: chain(lens, FACING_FORWARD, gaze, unturned, shift(...eye.map((value) => -value))) };
  }
}

/** Smooth noise from 0 to 1, the same each time. */
function noise(x, y) {
  const random = (i, j) => Math.abs(Math.sin(i * 127.1 + j * 311.7) * 43758.5453) % 1;
  const [i, j] = [Math.floor(x), Math.floor(y)];
  const [u, v] = [x - i, y - j].map((part) => part * part * (3 - 2 * part));
  return (random(i, j) * (1 - u) + random(i + 1, j) * u) * (1 - v) + (random(i, j + 1) * (1 - u) + random(i + 1, j + 1) * u) * v;
}

/** Frost creeps in from the frames. At 1 it has covered the glass. */
function paintFrost(canvas, level) {
  const [pen, { width, height }] = [canvas.getContext("2d"), canvas];
  const image = pen.createImageData(width, height);
  const colour = [1, 3, 5].map((at) => parseInt(token("frost").slice(at, at + 2), 16));
  for (let y = 0; y < height && level > 0; y++) {
    for (let x = 0; x < width; x++) {
      const [across, up] = [Math.abs((((x * PANES) / width) % 1) * 2 - 1), Math.abs((y / height) * 2 - 1)];
      const inward = 1 - (across ** 4 + up ** 4) ** 0.25;
      const feather = Math.abs(noise(x / 9 + noise(x / 30, y / 30) * 3, y / 9) - 0.5) * 2;
      const grain = 0.5 * noise(x / 36, y / 36) + 0.3 * feather + 0.2 * noise(x / 2, y / 2);
      const cover = clamp((1.35 * level - inward - 0.45 * grain + 0.05) / 0.22, 0, 1) * Math.min(level * 8, 1);
      image.data.set([...colour.map((value) => value * (1 - 0.13 * grain)), 255 * cover * (0.97 - 0.22 * feather * (1.2 - level))], 4 * (y * width + x));
    }
  }
  pen.putImageData(image, 0, 0);
}

/** Drops, and the runs below them. */
function paintWater(canvas) {
  const pen = canvas.getContext("2d");
  pen.fillStyle = token("frost");
  for (let drop = 0; drop < 900; drop++) {
    const [x, y, size] = [noise(drop, 0) * canvas.width, noise(drop, 1) * canvas.height, 0.6 + 2.2 * noise(drop, 2) ** 3];
    pen.globalAlpha = 0.7;
    pen.fill(new Path2D(`M${x} ${y}a${size} ${size * 1.3} 0 1 0 0.01 0`));
    pen.globalAlpha = 0.25;
    pen.fillRect(x - size / 2, y - 14 * size ** 2, size, 14 * size ** 2);
  }
}

/** The middle one has a clear-view screen, which spins off water and ice. */
export function windows() {
  const [frost, water] = ["frost", "water"].map((name) => html(`canvas.${name}`, { width: 600, height: 400 }));
  const node = html("div.windows", {}, water, frost, html("span.clear-view"), Array.from({ length: PANES }, () => html("i")));
  const wet = (strength, burstS) => (water.style.opacity = clamp(strength * (0.15 + Math.exp(-(((burstS - 2) / 1.1) ** 2))), 0, 1));
  paintWater(water);
  let level = 0;
  addEventListener("palette", () => {
    paintFrost(frost, level);
    water.getContext("2d").reset();
    paintWater(water);
  });
  function update(wanted) {
    const next = Math.round(wanted * 25) / 25;
    if (next !== level) paintFrost(frost, (level = next));
    node.dataset.frost = level;
  }
  return { node, update, wet };
}
