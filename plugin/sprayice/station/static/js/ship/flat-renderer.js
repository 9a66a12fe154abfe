// Draws her on a plain canvas, far to near, for a browser with no WebGL: a remote desktop, say.

import { pathThrough } from "../dom.js";
import { clamp } from "../format.js";
import { toward } from "./sea.js";
import { cross, dot, minus, times, unit } from "./vectors.js";

const SUN = unit([0.55, -0.3, 0.78]);
const MOST_ELEMENTS = 12000; // of plates, and of tubes; a larger ship is drawn thinned

const apply = (matrix, [x, y, z]) => [0, 1, 2, 3].map((row) => matrix[row] * x + matrix[4 + row] * y + matrix[8 + row] * z + matrix[12 + row]);
const css = (colour, light = 1) => `rgb(${colour.map((value) => Math.round(value * light * 255))})`;
const pointsAt = (data, start, count, stride) => Array.from({ length: count }, (_, i) => [...data.subarray(start + i * stride, start + i * stride + 3)]);

function iceColour({ iceColours, iceStopsM }, thicknessM) {
  return iceColours.reduce((colour, next, i) => {
    const share = clamp((thicknessM - iceStopsM[i - 1]) / (iceStopsM[i] - iceStopsM[i - 1]), 0, 1);
    return colour.map((value, channel) => value + (next[channel] - value) * share);
  });
}

const scatter = (index, axis) => Math.abs(Math.sin(index * 12.71 + axis * 31.17) * 43758.5453) % 1;

/** Whitecaps and streaks on a flat sea, land, and the haze that hides the horizon. */
function drawWeather(pen, scene, onScreen) {
  const { lengthM, wind, eye } = scene;
  const trace = (points) => {
    const shown = points.map(onScreen);
    return new Path2D(shown.every((point) => point[2] > 0.5) ? pathThrough(shown) : "");
  };
  const around = (bearingDeg, awayM, z) => [...times(toward(bearingDeg - scene.headingDeg), awayM), z];
  pen.strokeStyle = css(scene.foamColour);
  for (let cap = 0; cap < 2500 * Math.sqrt(scene.foamCover); cap++) {
    const [x, y] = [0, 1].map((axis) => ((((scatter(cap, axis) * 10 * lengthM - (1 - axis) * scene.driftM) / lengthM) % 10) + 10) % 10 - 5).map((share) => share * lengthM);
    const halfM = 0.4 + 7 * scene.streaks * scatter(cap, 2);
    pen.lineWidth = clamp(120 / Math.hypot(x - eye[0], y - eye[1]), 0.7, 4);
    pen.stroke(trace([1, -1].map((end) => [x + end * (wind[0] * halfM - wind[1]), y + end * (wind[1] * halfM + wind[0]), 0])));
  }
  for (let at = 0; at < 180; at++) {
    const quad = (fromM, z, toM, top) => trace([around(2 * at, fromM, z), around(2 * at + 2.1, fromM, z), around(2 * at + 2.1, toM, top), around(2 * at, toM, top)]);
    [pen.fillStyle, pen.globalAlpha] = [css(scene.coastColour), Math.exp(-0.3 * scene.hazePerM * scene.landM[at])];
    if (pen.globalAlpha > 0.02) pen.fill(quad(scene.landM[at], 0, scene.landM[at], Math.min(200, 0.12 * scene.landM[at])));
    [pen.fillStyle, pen.globalAlpha] = [css(scene.skyColour), 0.3];
    for (const depth of scene.hazePerM > 1e-3 ? [0.3, 0.5, 0.75, 1, 1.3, 1.7, 2.2, 3, 4] : []) pen.fill(quad(depth / scene.hazePerM, 0, 1e5, 0));
  }
  pen.globalAlpha = 1;
}

function drawBurst(pen, { burstS, spray, lengthM, wind, windMs, heightM, foamColour }, onScreen, focalPx) {
  [pen.fillStyle, pen.globalAlpha] = [css(foamColour), 0.3 * spray * clamp(2.8 - burstS, 0, 1)];
  for (let drop = 0; drop < 150 && pen.globalAlpha; drop++) {
    const [blownM, upM] = [0.3 * windMs * burstS ** 2 * scatter(drop, 0), (2 + 2 * heightM) * spray * burstS * scatter(drop, 1)];
    const [x, y, depth] = onScreen([0.45 * lengthM - wind[0] * blownM, 0.15 * lengthM * (wind[1] + scatter(drop, 2) - 0.5) - wind[1] * blownM, upM]);
    if (depth > 2) pen.fill(new Path2D(`M${x} ${y}a${(0.4 * focalPx) / depth} ${(0.6 * focalPx) / depth} 0 1 0 0.01 0`));
  }
  pen.globalAlpha = 1;
}

export function flatRenderer(canvas) {
  const pen = canvas.getContext("2d");
  let faces, ice;

  function setShip({ hull, plates, pots, tubes }) {
    const elements = ({ indices, data }) =>
      indices
        .map((index, place) => ({ index, corners: pointsAt(data, place * 13, 4, 3), diameterM: data[place * 13 + 12] }))
        .filter((_, place) => place % Math.ceil(indices.length / MOST_ELEMENTS) === 0);
    const shell = Array.from({ length: hull.length / 18 }, (_, face) => ({ corners: pointsAt(hull, face * 18, 3, 6) }));
    faces = [...shell, ...elements(plates), ...elements(pots).map((face) => ({ ...face, isOpen: true })), ...elements(tubes)];
    for (const face of faces) {
      const [a, b, c] = face.corners;
      face.light = face.diameterM ? 0.85 : 0.72 + 0.3 * Math.abs(dot(unit(cross(minus(b, a), minus(c, a))), SUN));
    }
  }

  function draw(scene) {
    const { width, height } = canvas;
    const waterM = (x) => scene.level[0] + scene.level[1] * x;
    const onScreen = (point) => {
      const [x, y, , depth] = apply(scene.camera, point);
      return [(1 + x / depth) * (width / 2), (1 - y / depth) * (height / 2), depth];
    };
    pen.fillStyle = css(scene.seaColour);
    pen.fillRect(0, 0, width, height);
    pen.fillStyle = css(scene.skyColour);
    // The horizon runs through two far points, one to each side of the line of sight.
    const [x, y] = [scene.camera[3], scene.camera[7]];
    const [left, right] = [1, -1].map((side) => onScreen([1e5 * (x - side * y), 1e5 * (y + side * x), 0]));
    const horizonAt = (across) => left[1] + ((right[1] - left[1]) * (across - left[0])) / (right[0] - left[0]);
    pen.fill(new Path2D(`M0 -1e4V${horizonAt(0)}L${width} ${horizonAt(width)}V-1e4Z`));
    drawWeather(pen, scene, onScreen);

    const seen = faces.flatMap((face) => {
      if (ice?.thickness_m[face.index] < 0) return []; // jettisoned
      const world = face.corners.map((corner) => apply(scene.ship, corner));
      const points = world.map(([x, y, z]) => onScreen([x, y, Math.max(z, waterM(x))]));
      const depths = points.map((point) => point[2]);
      const visible = world.some(([x, , z]) => z > waterM(x)) && Math.min(...depths) > 0.1;
      return visible ? [{ face, points, depth: Math.max(...depths) + (face.index === undefined ? scene.level[2] : 0) }] : [];
    });
    const focalPx = (Math.hypot(scene.camera[1], scene.camera[5], scene.camera[9]) * height) / 2;
    for (const { face, points, depth } of seen.sort((a, b) => b.depth - a.depth)) {
      const [thicknessM, hangingM] = [ice?.thickness_m[face.index] ?? 0, ice?.hanging_m[face.index] ?? 0];
      pen.fillStyle = pen.strokeStyle = css(face.index === undefined ? scene.hullColour : iceColour(scene, thicknessM), face.light);
      pen.lineWidth = Math.max(face.diameterM ? ((face.diameterM + 2 * thicknessM + hangingM) * focalPx) / depth : 0, 1);
      pen.beginPath();
      for (const [x, y] of points) pen.lineTo(x, y);
      if (face.isOpen) pen.closePath();
      else if (!face.diameterM) pen.fill();
      pen.stroke();
    }
    drawBurst(pen, scene, onScreen, focalPx);
  }
  return { inSoftware: true, setShip, setIce: (next) => (ice = next), draw };
}
