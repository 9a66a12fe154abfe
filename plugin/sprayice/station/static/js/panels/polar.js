// Icing rate by heading and speed, north up: the courses that are dangerous, and the one advised.

import { card, drawing, html, refill, svg } from "../dom.js";
import { KNOT_MS, RADIANS, bearing, clamp, fixed, knots } from "../format.js";
import { exercise } from "../station.js";

const SHADES = 6;
const HUB = 0.2; // of the radius
const DANGERS = { capsize: "She capsized or flooded in a trial", broach: "She broached in a trial", steerage: "She cannot hold this heading", rolling: "She rolls over 30°", speed: "She cannot make this speed" };
const at = (radius, degrees) => [radius * Math.sin(degrees * RADIANS), -radius * Math.cos(degrees * RADIANS)];
const rate = (kgH) => `${fixed(kgH / 1000, 1)} t/h`;

function sector(inner, outer, from, to) {
  const arc = (radius, sweep, end) => `A${radius} ${radius} 0 0 ${sweep} ${at(radius, end)}`;
  return `M${at(outer, from)}${arc(outer, 1, to)}L${at(inner, to)}${arc(inner, 0, from)}Z`;
}

function cellsOf({ headings_deg: headings, speeds_ms: speeds, icing_rate_kg_h: rates, broaching_risk: risks, danger }) {
  return speeds.flatMap((speed, ring) =>
    headings.map((heading, index) => {
      const why = DANGERS[danger[ring][index]] ?? (risks[ring][index] && "Risk of broaching");
      const kind = ["speed", "steerage"].includes(danger[ring][index]) ? "beyond" : why && "broaches";
      return { speed, ring, heading, kgH: rates[ring][index], why, kind };
    }),
  );
}

function rose(polar, cells, mostKgH) {
  return (width, height, rem) => {
    const { outputs, inputs } = exercise.state;
    const radius = Math.min(width, height) / 2 - 1.1 * rem;
    const speeds = polar.speeds_ms;
    const ringAt = (ring) => radius * (HUB + ((1 - HUB) * ring) / speeds.length);
    const half = 180 / polar.headings_deg.length;
    const ownRing = clamp(outputs.ship_speed_ms / speeds.at(-1), 0, 1) * (speeds.length - 1) + 0.5;
    const clearOfWind = (degrees) => Math.cos((degrees - inputs.wind_from_deg) * RADIANS) < 0.97;
    const mark = (name, d, degrees, out) => svg(name, { d, transform: `rotate(${degrees}) translate(0 ${-out}) scale(${rem / 12})` });
    return svg(
      "g",
      { transform: `translate(${width / 2} ${height / 2})` },
      cells.map(({ speed, ring, heading, kgH, why, kind }) => {
        const shade = clamp(Math.ceil((kgH / mostKgH) * SHADES - 0.1), 0, SHADES);
        const d = sector(ringAt(ring), ringAt(ring + 1), heading - half, heading + half);
        const tip = svg("title", {}, `${bearing(heading)} at ${knots(speed)}: ${rate(kgH)}${why ? `. ${why}` : ""}`);
        return svg(kind ? `path.cell.${kind}` : `path.cell.shade-${shade}`, { d }, tip);
      }),
      [..."NESW"].map((letter, index) => {
        const [x, y] = at(radius + 0.65 * rem, index * 90);
        return clearOfWind(index * 90) && svg("text.mid", { x, y }, letter);
      }),
      mark("path.wind", "M0 0 5-11 0-8-5-11Z", inputs.wind_from_deg, radius + 1),
      mark("path.own", "M0-7Q4-3 3.5 6H-3.5Q-4-3 0-7Z", outputs.ship_heading_deg, ringAt(ownRing)),
    );
  };
}

export function polarPanel(forecast) {
  const [chart, summary] = [drawing("chart"), html("div.summary")];
  let drawn;

  function update() {
    const { outputs, inputs, epoch } = exercise.state;
    const polar = forecast.polar?.epoch === epoch ? forecast.polar : null; // else it may be another ship's
    const outdated = Boolean(polar) && forecast.isPolarOutdated();
    chart.node.dataset.outdated = outdated;
    const marks = [outputs.ship_heading_deg / 2, outputs.ship_speed_ms, inputs.wind_from_deg / 2].map(Math.round).join() + outdated;
    if (polar && drawn?.polar === polar && drawn.marks === marks) return; // a redraw would close a cell's tooltip
    drawn = { polar, marks };
    if (!polar) {
      const failure = forecast.failures.polar;
      chart.show((width, height) => svg("text.mid", { x: width / 2, y: height / 2 }, failure ? "Not available" : "Working…"));
      chart.node.title = failure ?? "";
      return refill(summary);
    }
    chart.node.title = "";
    const cells = cellsOf(polar);
    const mostKgH = Math.max(...cells.map(({ kgH }) => kgH));
    const { advice } = polar;
    const fact = (label, ...lines) => html("div", {}, html("div.note", {}, label), lines.map((line) => html("div", {}, line)));
    const scaleKgH = Math.max(mostKgH, 100);
    const shades = Array.from({ length: SHADES + 1 }, (_, shade) => html(`i.shade-${shade}`));
    chart.show(rose(polar, cells, scaleKgH));
    refill(
      summary,
      outdated ? fact("Out of date", "Working…") : advice ? fact("Advice", bearing(advice.heading_deg), `${knots(advice.speed_ms)}, ${fixed(100 * advice.telegraph)} %`, mostKgH > 1 ? rate(advice.icing_rate_kg_h) : "No icing") : fact("Advice", "No course is safe"),
      fact("Rings, kn", polar.speeds_ms.map((speed) => fixed(speed / KNOT_MS)).join(", ")),
      cells.some(({ kind }) => kind === "broaches") && html("div.note.broach-key", {}, "Dangerous"),
      cells.some(({ kind }) => kind === "beyond") && html("div.note.broach-key.beyond", {}, "Cannot keep"),
      html("div", {}, html("div.shades", {}, shades), html("div.note", {}, `0–${rate(scaleKgH)}`)),
    );
  }
  return { node: card("polar", "Icing by heading and speed", null, html("div.beside", {}, chart.node, summary)), update };
}
