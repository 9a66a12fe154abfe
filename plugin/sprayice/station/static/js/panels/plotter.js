// The plotter: coast, places, route and tracks, north up. It is not for navigation.

import { button, card, drawing, html, pathThrough, refillOnChange, select, setText, svg } from "../dom.js";
import { RADIANS, bearing, clamp, compass, fixed, knots, roundStep } from "../format.js";
import { order } from "../orders.js";
import { asker, exercise } from "../station.js";
import { trackChart } from "./track.js";

const RANGES_NMI = [0.75, 1.5, 3, 6, 12, 24, 48, 96, 200, 400, 800];
const ICING_T_H = [0.1, 1, 3]; // where a track changes colour
const SHELTERS_KM = [4, 15];
const AREAS = {
  "Warmer water": { edge_nmi: 3, set: { sea_temp_c: 7 } },
  "Polar low": { edge_nmi: 15, set: { wind_speed_ms: 28, air_temp_c: -15, pressure_hpa: 975 } },
  "Sea ice": { edge_nmi: 1, set: { sea_ice_thickness_m: 0.3, sea_ice_concentration: 0.9 } },
};

export const hasChart = () => "ship_latitude_deg" in exercise.state.outputs;
const pointOf = (outputs) => [outputs.ship_longitude_deg, outputs.ship_latitude_deg];
const eastOf = (from, to) => compass(to - from + 180) - 180;

/** Miles and bearing, by mid-latitude sailing. @type {(from: number[], to: number[]) => number[]} */
function apart([fromEast, fromNorth], [east, north]) {
  const [x, y] = [60 * eastOf(fromEast, east) * Math.cos(((north + fromNorth) / 2) * RADIANS), 60 * (north - fromNorth)];
  return [Math.hypot(x, y), Math.atan2(x, y) / RADIANS];
}

function positionText(point) {
  function angle(degrees, digits, sides) {
    const tenths = Math.round(Math.abs(degrees) * 600);
    return `${String(Math.floor(tenths / 600)).padStart(digits, "0")}°${fixed((tenths % 600) / 10, 1).padStart(4, "0")}′${sides[Number(degrees >= 0)]}`;
  }
  return `${angle(point[1], 2, "SN")} ${angle(eastOf(0, point[0]), 3, "WE")}`;
}

/** One path for each colour. A trainee who is not shown the icing rate gets a plain line. */
function track({ ship_longitude_deg: easts = [], ship_latitude_deg: norths = [], icing_rate_kg_h: rates = [] }, end, at) {
  const points = [...easts.map((east, index) => at([east, norths[index]])), at(end)];
  const paths = ["", "", "", ""];
  points.slice(1).forEach((point, index) => {
    paths[ICING_T_H.filter((least) => rates[index] >= 1000 * least).length] += pathThrough([points[index], point]);
  });
  return paths.map((d, level) => d && svg("path.wake", { d, "data-icing": level }));
}

function shelter({ fetch_km: rows = [], box_deg: [west, south, east, north] }, at) {
  const corner = (row, column) => at([west + ((east - west) * column) / rows.length, south + ((north - south) * row) / rows.length]);
  const cell = (r, c) => `${pathThrough([corner(r, c), corner(r, c + 1), corner(r + 1, c + 1), corner(r + 1, c)])}Z`;
  return SHELTERS_KM.map((mostKm) => svg("path.shelter", { d: rows.flatMap((row, r) => row.map((km, c) => (km < mostKm ? cell(r, c) : ""))).join("") }));
}

function areaTools(currentAreas) {
  const kind = select("Draw an area", [["", "Draw an area…"], ...Object.keys(AREAS).map((name) => [name, name])]);
  const list = html("span.areas");
  const plan = (areas) => order("plan", { areas });
  const tables = () => currentAreas().map(({ table }) => table);
  function add([east, north], radiusNmi) {
    const table = { name: kind.value, at: `${north.toFixed(4)},${eastOf(0, east).toFixed(4)}`, radius_nmi: clamp(Number(radiusNmi.toFixed(2)), 0.01, 1000), from_min: exercise.state.time_s / 60 };
    plan([...tables(), { ...table, ...AREAS[kind.value] }]);
    kind.value = "";
  }
  const remover = ({ name }, index) => button(`${name} ×`, () => plan(tables().toSpliced(index, 1)), { "aria-label": `Remove the area ${name}` });
  return { nodes: [kind, list], kind, add, update: () => refillOnChange(list, tables(), () => currentAreas().map(remover)) };
}

function chartPlotter() {
  const [picture, note, isInstructor] = [drawing("map"), html("div.note"), !exercise.isTrainee];
  let [step, centre, sheet, tracks, cursor, drag, toPoint, aspect] = [4, null, null, null, null, null, null, 2];
  const [askSheet, askTracks] = [asker("chart", (reply) => ((sheet = reply), show())), asker("chart", (reply) => ((tracks = reply), show()))];
  const own = () => pointOf(exercise.state.outputs);
  const areas = isInstructor && areaTools(() => tracks?.areas ?? []);

  function draw(width, height, rem) {
    const { inputs, outputs, ship: name } = exercise.state;
    const [middle, perMile] = [centre ?? own(), Math.min(width, height) / 2 / RANGES_NMI[step]];
    const [perNorth, perEast] = [60 * perMile, 60 * perMile * Math.cos(middle[1] * RADIANS)];
    const at = (point) => [width / 2 + eastOf(middle[0], point[0]) * perEast, height / 2 - (point[1] - middle[1]) * perNorth];
    toPoint = (x, y) => [middle[0] + (x - width / 2) / perEast, clamp(middle[1] - (y - height / 2) / perNorth, -89, 89)];
    aspect = Math.max(width, height) / Math.min(width, height);
    const rings = (all) => all.map((ring) => `${pathThrough(ring.map(at))}Z`).join("");
    const label = (text, point) => svg("text.halo.strong", { x: point[0] + 9, y: point[1] }, text);
    const vessel = (selector, now) => svg(selector, { d: "M0-10 5 7H-5Z", transform: `translate(${at(pointOf(now))}) rotate(${now.ship_heading_deg})` });
    const others = exercise.fleet.filter((row) => row.ship !== name && "ship_latitude_deg" in row.outputs);
    const miles = roundStep((3 * rem) / perMile);
    return [
      sheet && shelter(sheet, at),
      tracks?.areas.map((area) => [svg("path.weather-area", { d: rings([area.ring]) }), label(area.name, at(area.ring[0]))]),
      sheet && [
        svg("path.land", { d: rings(sheet.land) }),
        sheet.route.length > 1 && svg("path.reference", { d: pathThrough(sheet.route.map(at)) }),
        Object.entries(sheet.places).map(([place, point]) => [svg("circle.place", { cx: at(point)[0], cy: at(point)[1], r: 4 }), label(place, at(point))]),
      ],
      others.map((row) => [track(tracks?.tracks[row.ship] ?? {}, pointOf(row.outputs), at), vessel("path.vessel", row.outputs), label(row.watch?.name ?? "", at(pointOf(row.outputs)))]),
      track(exercise.trends, own(), at),
      vessel("path.vessel.own", outputs),
      cursor && !drag?.isArea && svg("path.reference", { d: pathThrough([at(own()), at(cursor)]) }),
      drag?.isArea && svg("circle.weather-area", { cx: at(drag.from)[0], cy: at(drag.from)[1], r: apart(drag.from, cursor)[0] * perMile }),
      svg("path.scale", { d: `M8 ${height - 12}v4h${miles * perMile}v-4` }),
      svg("text.halo", { x: 8, y: height - 1.7 * rem }, `${miles} nmi`),
      svg("text.halo.end", { x: width - 6, y: height - 0.8 * rem }, "No depths. Not for navigation."),
      "wind_from_deg" in inputs && [
        svg("path.wind", { d: "M0 15 8 1H3V-15H-3V1H-8Z", transform: `translate(${width - 26} 24) rotate(${inputs.wind_from_deg})` }),
        svg("text.halo.mid", { x: width - 26, y: 44 + 0.4 * rem }, knots(inputs.wind_speed_ms)),
      ],
    ];
  }

  function show() {
    const [miles, degrees] = cursor ? apart(own(), cursor) : [];
    const hint = areas.kind?.value ? "Drag from the middle of the area to its edge" : "Point for range and bearing";
    setText(note, `${positionText(own())} · ${cursor ? `${bearing(degrees)}, ${fixed(miles, 1)} nmi` : hint}`);
    areas.update?.();
    picture.show(draw);
  }

  function update() {
    const { inputs, epoch, time_s: timeS } = exercise.state;
    const [[east, north], rangeNmi] = [centre ?? own(), RANGES_NMI[step]];
    // The sheet is wider than the view, so it is asked for only when she has gone some way.
    const coarse = (degrees) => Math.round((degrees * 240) / rangeNmi) * (rangeNmi / 240);
    const where = { latitude_deg: clamp(coarse(north), -90, 90), longitude_deg: eastOf(0, coarse(east)), range_nmi: Math.min(rangeNmi * (Math.ceil(2 * aspect) / 2 + 0.2), 3000) };
    const plan = [epoch, exercise.hello.briefing];
    askSheet(isInstructor ? { ...where, shelter: true } : where, [plan, isInstructor && Math.round(inputs.wind_from_deg / 5)]);
    if (isInstructor) askTracks({ range_nmi: 0.1, tracks: true }, [plan, Math.floor(timeS / 120)]);
    show();
  }

  function pointed({ clientX, clientY }) {
    const { left, top } = picture.node.getBoundingClientRect();
    return toPoint(clientX - left, clientY - top);
  }
  picture.node.onpointerdown = (event) => {
    picture.node.setPointerCapture(event.pointerId);
    drag = { from: (cursor = pointed(event)), isArea: Boolean(areas.kind?.value) };
    show();
  };
  picture.node.onpointermove = (event) => {
    cursor = pointed(event);
    if (drag && !drag.isArea) centre = (centre ?? own()).map((value, axis) => clamp(value + drag.from[axis] - cursor[axis], axis ? -89 : -720, axis ? 89 : 720));
    show();
  };
  picture.node.onlostpointercapture = () => {
    if (drag.isArea && drag.from !== cursor) areas.add(drag.from, apart(drag.from, cursor)[0]);
    drag = null;
    update();
  };
  picture.node.onpointerleave = ({ pointerType }) => pointerType === "mouse" && ((cursor = null), show());
  const zoom = (by) => () => ((step = clamp(step + by, 0, RANGES_NMI.length - 1)), update());
  const tools = [button("+", zoom(-1), { "aria-label": "Zoom in" }), button("−", zoom(1), { "aria-label": "Zoom out" }), button("Centre", () => ((centre = null), update())), areas.nodes];
  const key = (level, text) => html("span", { "data-icing": level }, text);
  const legend = isInstructor && html("div.note.key", {}, "Icing, t/h:", key(0, "none"), ICING_T_H.map((least, index) => key(index + 1, `over ${least}`)), html("span.sheltered", {}, "Sheltered now"));
  return { node: html("div.plot", {}, html("div.tools", {}, tools), picture.node, note, legend), update };
}

/** With no chart, it is her track by dead reckoning. */
export function plotterPanel() {
  const body = html("div.plot");
  let plot;
  function update() {
    refillOnChange(body, hasChart(), () => (plot = hasChart() ? chartPlotter() : trackChart()).node);
    if (body.offsetParent) plot.update();
  }
  return { node: card("plotter", "Plotter", null, body), update };
}
