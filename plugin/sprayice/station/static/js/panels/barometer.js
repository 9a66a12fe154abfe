// The barometer, with a barograph and its tendency in the words of a forecast.

import { card, drawing, html, linear, pathThrough, setText, svg } from "../dom.js";
import { duration, fixed, signed } from "../format.js";
import { exercise } from "../station.js";

const TENDENCY_S = 3 * 3600;
const LATELY_S = 1800;
const SHORTEST_S = 600;
const GRAPH_S = 12 * 3600;
// The terms of the Met Office's marine forecasts, by the change in three hours.
/** @type {[leastHpa: number, words: string][]} */
const PACES = [[6.05, " very rapidly"], [3.55, " quickly"], [1.55, ""], [0.1, " slowly"]];

function readings() {
  const { trends, state } = exercise;
  const all = [...trends.time_s.map((timeS, index) => [timeS, trends.pressure_hpa[index]]), [state.time_s, state.inputs.pressure_hpa]];
  return all.filter(([timeS, hPa]) => hPa > 0 && timeS >= state.time_s - GRAPH_S); // an old recording has none
}

/** The change over the last `spanS`, or as much of it as there is, and its pace. */
function change(all, spanS) {
  const [nowS, nowHpa] = all.at(-1);
  const [thenS, thenHpa] = all.find(([timeS]) => timeS >= nowS - spanS);
  const [overS, hPa] = [nowS - thenS, nowHpa - thenHpa];
  const pace = PACES.find(([least]) => Math.abs((hPa * TENDENCY_S) / overS) >= least)?.[1];
  return { overS, hPa, pace, way: pace === undefined ? 0 : Math.sign(hPa) };
}

function tendency(all) {
  const [whole, lately] = [change(all, TENDENCY_S), change(all, LATELY_S)];
  if (whole.overS < SHORTEST_S) return ["No trend yet", ""];
  const words = lately.way === whole.way ? ["↘ Falling", "→ Steady", "↗ Rising"][whole.way + 1] + (whole.pace ?? "") : ["↘ Now falling", "→ Now steady", "↗ Now rising"][lately.way + 1];
  return [words, `${signed(whole.hPa, 1)} hPa in ${whole.overS > 0.97 * TENDENCY_S ? "3 h" : duration(whole.overS)}`];
}

function barograph(all) {
  return (width, height) => {
    const values = all.map(([, hPa]) => hPa);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const half = Math.max(high - low, 8) / 2;
    const x = linear(all[0][0], Math.max(all.at(-1)[0], all[0][0] + TENDENCY_S), 0, width - 3);
    const y = linear((low + high) / 2 - half, (low + high) / 2 + half, height - 4, 4);
    const points = all.map(([timeS, hPa]) => [x(timeS), y(hPa)]);
    const [cx, cy] = points.at(-1);
    return [[4, height / 2, height - 4].map((level) => svg("path.grid", { d: `M0 ${level}H${width}` })), svg("path.line.bold", { d: pathThrough(points) }), svg("circle.point", { cx, cy, r: 3 })];
  };
}

export function barometerPanel() {
  const [value, words, amount, chart] = [html("output", { "data-output": "pressure_hpa" }), html("div.tendency"), html("div.note"), drawing("chart")];
  const figures = html("div.summary", {}, html("div.reading", {}, value, html("span.unit", {}, "hPa")), words, amount);
  function update() {
    const all = readings();
    setText(value, fixed(all.at(-1)[1], 1));
    tendency(all).forEach((text, index) => setText([words, amount][index], text));
    chart.show(barograph(all));
  }
  return { node: card("barometer", "Barometer", null, html("div.beside", {}, figures, chart.node)), update };
}
