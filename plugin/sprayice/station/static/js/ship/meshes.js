// The ship of a hello as vertex data, and the few fixed shapes that are drawn with her.

import { floats } from "../station.js";
import { add, cross, dot, minus, unit } from "./vectors.js";

const CREASE = Math.cos(0.6);
const OUTLINE_POINTS = 600;
const WATER_KG_M3 = 1025;
const SHALLOWEST_POOL_KG_M2 = 5;
const SEA_CELLS = 130;
const pointAt = (data, index) => Array.from(data.subarray(index * 3, index * 3 + 3));
const count = (length) => Array.from({ length }, (_, index) => index);

/** Position and normal of each vertex. Normals are smooth, but across a crease. */
function hullVertices(vertices, triangles) {
  const faces = count(triangles.length / 3).map((face) => {
    const [a, b, c] = pointAt(triangles, face).map((index) => pointAt(vertices, index));
    return unit(cross(minus(b, a), minus(c, a)));
  });
  const around = count(vertices.length / 3).map(() => []);
  triangles.forEach((vertex, corner) => around[vertex].push(faces[Math.floor(corner / 3)]));
  const data = new Float32Array(triangles.length * 6);
  triangles.forEach((vertex, corner) => {
    const own = faces[Math.floor(corner / 3)];
    const normal = around[vertex].filter((other) => dot(own, other) > CREASE).reduce(add, own);
    data.set([...pointAt(vertices, vertex), ...unit(normal)], corner * 6);
  });
  return data;
}

/** The elements that pass `test`: their indices, and for each its four corners and diameter. */
function pick(corners, diameters, test) {
  const indices = count(diameters.length).filter((index) => test(diameters[index], index));
  const data = new Float32Array(indices.length * 13);
  indices.forEach((index, place) => {
    data.set(corners.subarray(index * 12, index * 12 + 12), place * 13);
    data[place * 13 + 12] = diameters[index];
  });
  return { indices, data };
}

export function shipMeshes({ elements, hull, clean, length_m: lengthM, well_part: wellPart, wheelhouse_m: wheelhouseM, parts: names, stacks }) {
  const [corners, diameters, vertices] = [elements.corners_m, elements.diameter_m, hull.vertices_m].map(floats);
  const some = (data) => {
    const stride = Math.ceil(data.length / 3 / OUTLINE_POINTS);
    const all = count(data.length / 3);
    const highest = all.reduce((best, index) => (data[index * 3 + 2] > data[best * 3 + 2] ? index : best), 0);
    return all.filter((index) => index % stride === 0 || index === highest).map((index) => pointAt(data, index));
  };
  const [parts, areas, centres] = [elements.part, elements.area_m2, elements.centre_m].map(floats);
  const isStack = (index) => stacks.includes(names[parts[index]]);
  const well = pick(corners, diameters, (diameter, index) => diameter === 0 && parts[index] === wellPart);
  const outline = [...some(corners), ...some(vertices)].map(([x, y, z]) => [x, y, Math.max(z - clean.draught_m, 0)]);
  return {
    lengthM,
    wheelhouseM,
    outline,
    draughtM: clean.draught_m,
    halfBreadthM: Math.max(...outline.map(([, y]) => Math.abs(y))),
    hull: hullVertices(vertices, floats(hull.triangles)),
    plates: pick(corners, diameters, (diameter, index) => diameter === 0 && !isStack(index)),
    pots: pick(corners, diameters, (diameter, index) => diameter === 0 && isStack(index)),
    tubes: pick(corners, diameters, (diameter) => diameter > 0),
    well,
    wellCells: well.indices.map((index) => ({ portM: centres[index * 3 + 1], areaM2: areas[index] })),
  };
}

/** The trapped water's depth on the centreline, and its rise for each metre to port; null if she is dry. */
export function pool(cells, waterKg, rollRad) {
  if (!(waterKg > SHALLOWEST_POOL_KG_M2 * cells.reduce((sum, { areaM2 }) => sum + areaM2, 0))) return null;
  const rise = -Math.tan(Math.max(Math.min(rollRad, 0.6), -0.6));
  let [low, high] = [-20, 5];
  for (let pass = 0; pass < 16; pass++) {
    const middle = (low + high) / 2;
    const heldM3 = cells.reduce((sum, { portM, areaM2 }) => sum + areaM2 * Math.max(middle + rise * portM, 0), 0);
    [low, high] = heldM3 * WATER_KG_M3 < waterKg ? [middle, high] : [low, middle];
  }
  return [low, rise];
}

const quad = (a, b, c, d) => [a, b, c, a, c, d].flat();

/** A plate with its ice: across, along, and 0 at the steel or 1 at the face of the ice. */
export function slab() {
  const rim = [[0, 0], [1, 0], [1, 1], [0, 1]];
  const sides = rim.flatMap((from, index) => {
    const to = rim[(index + 1) % 4];
    return quad([...from, 0], [...to, 0], [...to, 1], [...from, 1]);
  });
  return [...quad(...rim.map((corner) => [...corner, 1])), ...sides];
}

/** A tube: sideways, upward, and 0 at its start or 1 at its end. */
export function sleeve() {
  const ring = (step, end) => [Math.sin((step * Math.PI) / 3), Math.cos((step * Math.PI) / 3), end];
  return count(6).flatMap((step) => quad(ring(step, 0), ring(step + 1, 0), ring(step + 1, 1), ring(step, 1)));
}

/** Icicles under a tube: the bearing round the root, 0 at the root or 1 at the tip, and the number of the icicle. */
export const icicles = () => count(2).flatMap((icicle) => count(3).flatMap((side) => [side * 2.1, 0, icicle, (side + 1) * 2.1, 0, icicle, 0, 1, icicle]));

/** A square from -1 to 1, as shared vertices and their triangles. */
export function seaGrid() {
  const side = SEA_CELLS + 1;
  const vertices = count(side * side).flatMap((at) => [((at % side) * 2) / SEA_CELLS - 1, (Math.floor(at / side) * 2) / SEA_CELLS - 1, 0]);
  const cells = count(side * SEA_CELLS).filter((at) => at % side < SEA_CELLS);
  return { vertices, indices: cells.flatMap((at) => quad(at, at + 1, at + side + 1, at + side)) };
}

/** Darts that fly with the wind: along, across, and the number of the dart. */
export const darts = () => count(70).flatMap((dart) => [0, 0, dart, 1, 1, dart, 1, -1, dart]);

/** Squares that face the eye: across, up, and the number of the square. */
export const squares = (many) => count(many).flatMap((number) => quad([-1, -1, number], [1, -1, number], [1, 1, number], [-1, 1, number]));
