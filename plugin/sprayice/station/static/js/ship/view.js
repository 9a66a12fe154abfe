// The ship view: it keeps the scene up to date, and draws it whenever anything in it has moved.

import { button, html, setText } from "../dom.js";
import { RADIANS, fixed } from "../format.js";
import { iceStopsCm, rgb } from "../palette.js";
import { asker, exercise } from "../station.js";
import { Camera, VIEWS } from "./camera.js";
import { flatRenderer } from "./flat-renderer.js";
import { pool, shipMeshes } from "./meshes.js";
import { Motion } from "./motion.js";
import { iceLegend, windDial } from "./overlay.js";
import { webglRenderer } from "./renderer.js";
import { Sea, toward } from "./sea.js";
import { Lookout, STANDS, windows } from "./wheelhouse.js";
import { chain, shift, turn } from "./vectors.js";

const SHORTEST_REST_MS = 30;
const NO_LAND = Array(180).fill(5e5);
const lessMotion = matchMedia("(prefers-reduced-motion)");

// Where the colours --real-0, --real-1 ... stand: paint, a glaze over it, and then white ice.
const REAL_STOPS_CM = [0, 0.3, 1, 2.5, 6, 15, 40];

function paletteColours(isReal) {
  const named = ["sky", "sea", "foam", "hull", "bottom", "coast"].map((name) => [`${name}Colour`, rgb(isReal && name === "sky" ? "overcast" : name)]);
  const stops = isReal ? REAL_STOPS_CM : iceStopsCm();
  return { ...Object.fromEntries(named), iceColours: stops.map((_, index) => rgb(`${isReal ? "real" : "ice"}-${index}`)), iceStopsM: stops.map((cm) => cm / 100) };
}

function attitudeText([rollDeg, pitchDeg]) {
  const angle = (degrees, [negative, positive]) => `${fixed(Math.abs(degrees))}° ${degrees < 0 ? negative : positive}`;
  return [`Heel ${angle(rollDeg, ["port", "stbd"])}`, `Bow ${angle(pitchDeg, ["down", "up"])}`];
}

/** From outside, with the ice coloured by its thickness; or from the bridge, as it looks. */
export function shipView({ fromBridge = false } = {}) {
  const label = fromBridge ? "The view from the wheelhouse. Drag to look round." : "The ship. Drag to move round it, and scroll to zoom.";
  const [canvas, glass] = [html("canvas.scene", { tabindex: 0, "aria-label": label }), fromBridge && windows()];
  const mark = (chosen) => views.forEach((each) => each.setAttribute("aria-pressed", each.textContent === chosen));
  const [camera, motion, sea, dial] = [fromBridge ? new Lookout(canvas) : new Camera(canvas, mark), new Motion(), new Sea(), windDial()];
  const views = Object.keys(fromBridge ? STANDS : VIEWS).map((name) =>
    button(name, () => {
      camera.look(name);
      mark(name);
      if (glass) glass.node.hidden = name !== "Inside";
    }),
  );
  const [angles, capsized] = [[html("span"), html("span")], html("div.capsized", { hidden: true }, "Capsized")];
  const aids = [fromBridge ? glass.node : iceLegend(), html("div.views.glass", {}, views)];
  const overlays = [aids, dial.node, html("div.attitude.glass", {}, angles), capsized];
  const node = html(fromBridge ? "section.card.ship.bridge" : "section.card.ship", { "aria-label": fromBridge ? "Wheelhouse" : "Ship" }, canvas, overlays);
  let renderer = webglRenderer(canvas) ?? flatRenderer(canvas);
  let [colours, stale, lastMs] = [paletteColours(fromBridge), true, 0];
  let meshes, lens;
  let landM = NO_LAND;
  const askLand = asker("chart", ({ land_nmi: miles }) => ([landM, stale] = [miles.length ? miles.map((each) => Math.max(each * 1852, 1)) : NO_LAND, true]), 3000);
  mark(views[0].textContent);

  function scene() {
    const [rollDeg, pitchDeg, heaveM] = motion.attitude;
    const { lengthM, draughtM, halfBreadthM, outline } = meshes;
    const attitude = chain(turn(1, -pitchDeg * RADIANS), turn(0, rollDeg * RADIANS));
    const ship = chain(shift(0, 0, heaveM), attitude, shift(0, 0, -exercise.state.outputs.draught_m));
    const aspect = canvas.width / canvas.height;
    function fromOutside() {
      if (camera.moved) lens = camera.frame(outline, lengthM, aspect);
      // The eye rides most of the swell with the part of her that it is looking at.
      return { eye: lens.eye, camera: chain(lens.matrix, shift(0, 0, -0.85 * (heaveM + lens.forwardM * Math.sin(pitchDeg * RADIANS)))) };
    }
    return {
      ...colours,
      ...sea.now,
      skyColour: colours.skyColour.map((value) => value * (1 - (fromBridge ? 0.2 : 0) * sea.now.streaks)),
      hazePerM: sea.now.hazePerKm / 1000,
      burstS: sea.burstS,
      landM,
      lengthM,
      draughtM,
      ...(fromBridge ? camera.frame(ship, meshes, aspect) : fromOutside()),
      ship,
      real: Number(fromBridge),
      level: [0.9 * heaveM, 0.6 * pitchDeg * RADIANS, halfBreadthM],
      pool: meshes.wellCells.length && pool(meshes.wellCells, exercise.state.outputs.trapped_water_kg, rollDeg * RADIANS),
      waves: sea.waves(),
      wind: toward(sea.now.windDeg),
      driftM: sea.driftM,
      blownM: sea.blownM,
    };
  }

  async function draw() {
    const beganMs = performance.now();
    renderer.draw(scene());
    glass.wet?.(sea.now.spray * Math.max(Math.cos(sea.now.windDeg * RADIANS) + 0.3, 0), sea.burstS);
    attitudeText(motion.attitude).forEach((text, index) => setText(angles[index], text));
    if (!renderer.inSoftware) return;
    // With no graphics chip, rest as long as the picture took, to leave the server its processor.
    await renderer.finished?.();
    await new Promise((wake) => setTimeout(wake, Math.max(performance.now() - beganMs, SHORTEST_REST_MS)));
  }

  async function animate(nowMs) {
    const dtS = Math.min((nowMs - lastMs) / 1000, 1);
    lastMs = nowMs;
    if (meshes && node.isConnected) {
      const seaRuns = !exercise.state.paused && !exercise.lost && !lessMotion.matches;
      const moved = [motion.advance(dtS), sea.advance(dtS, seaRuns), camera.moved, stale];
      stale = false;
      if (moved.includes(true)) await draw();
    }
    requestAnimationFrame(animate);
  }

  let drawnIce;
  function update(frame) {
    const { state, hello, ice } = exercise;
    if (frame.hello) {
      meshes = shipMeshes(hello.ship);
      renderer.setShip(meshes);
      camera.moved = true;
    }
    if (frame.hello || (frame.ice && ice.thickness_m.some((value, index) => value !== drawnIce?.thickness_m[index]))) {
      renderer.setIce((drawnIce = ice));
      stale = true;
    }
    motion.take(state);
    sea.take(state, meshes.lengthM);
    const position = [state.outputs.ship_latitude_deg, state.outputs.ship_longitude_deg];
    if (position[0] === undefined) landM = NO_LAND;
    else if (fromBridge) askLand({ range_nmi: 0.1 }, position.map((degrees) => degrees.toFixed(3)));
    dial.update(state);
    glass.update?.(exercise.frost);
    capsized.hidden = !state.outputs.capsized;
  }

  new ResizeObserver(([{ contentRect: box }]) => {
    const density = renderer.inSoftware ? 1 : Math.min(devicePixelRatio, 2);
    [canvas.width, canvas.height] = [box.width, box.height].map((size) => Math.max(Math.round(size * density), 1));
    camera.moved = true;
    if (meshes && node.isConnected) renderer.draw(scene()); // resizing wipes the canvas
  }).observe(node);
  addEventListener("palette", () => ([colours, stale] = [paletteColours(fromBridge), true]));
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault()); // asks for it back
  canvas.addEventListener("webglcontextrestored", () => {
    renderer = webglRenderer(canvas);
    if (node.isConnected) update({ hello: true });
  });
  requestAnimationFrame(animate);
  return { node, update };
}
