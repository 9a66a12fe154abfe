// Her track by dead reckoning, north up.

import { drawing, html, pathThrough, setText, svg } from "../dom.js";
import { RADIANS, bearing, fixed, roundStep } from "../format.js";
import { exercise } from "../station.js";

const MILE_M = 1852;

function draw(width, height, rem) {
  const { trends, state } = exercise;
  const [norths, easts] = ["position_north_m", "position_east_m"].map((name) => [0, ...trends[name], state.outputs[name]]);
  const [middle, extent] = [(all) => (Math.max(...all) + Math.min(...all)) / 2, (all) => Math.max(Math.max(...all) - Math.min(...all), MILE_M)];
  const scale = Math.min((width - 2 * rem) / extent(easts), (height - 1.5 * rem) / extent(norths));
  const [eastM, northM] = [middle(easts), middle(norths)];
  const points = norths.map((north, index) => [width / 2 + (easts[index] - eastM) * scale, height / 2 - (north - northM) * scale]);
  const miles = roundStep((2 * rem) / scale / MILE_M);
  const [cx, cy] = points.at(-1);
  return [
    svg("path.line", { d: pathThrough(points) }),
    svg("circle.point", { cx, cy, r: 4 }),
    svg("path.axis", { d: `M1 ${height - 6}v4h${miles * MILE_M * scale}v-4` }),
    svg("text", { x: 1, y: height - 1.1 * rem }, `${miles} nmi`),
    svg("text.end", { x: width, y: 0.5 * rem }, "↑ N"),
  ];
}

export function trackChart() {
  const [chart, note] = [drawing("track-chart"), html("div.note")];
  function update() {
    const { position_north_m: north, position_east_m: east, distance_run_m: run } = exercise.state.outputs;
    const made = `${fixed(Math.hypot(north, east) / MILE_M, 1)} nmi toward ${bearing(Math.atan2(east, north) / RADIANS)}`;
    setText(note, `Run ${fixed(run / MILE_M, 1)} nmi · made good ${made}`);
    chart.show(draw);
  }
  return { node: html("div.plot", {}, chart.node, note), update };
}
