// The main figures, each with its trend since the exercise began.

import { drawing, html, linear, pathThrough, setText, svg } from "../dom.js";
import { fixed, percent } from "../format.js";
import { exercise } from "../station.js";

const TREND_POINTS = 48;
const tonnes = (kg, digits = 1) => fixed(kg / 1000, digits);
const side = (degrees) => (Math.abs(degrees) < 0.05 ? "Upright" : degrees > 0 ? "To starboard" : "To port");

// `span` is the least range of a trend, so that noise never looks like a change.
export const TILES = {
  gm: {
    label: "GM",
    output: "gm_m",
    unit: "m",
    span: 0.1,
    alert: "imo_gm",
    text: (value) => fixed(value, 2),
    note: (now, clean) => `No ice ${fixed(clean.gm_m, 2)} · min ${fixed(now.gm_m - now.imo_gm_margin_m, 2)}`,
  },
  roll_period: {
    label: "Roll period",
    output: "roll_period_s",
    unit: "s",
    span: 1,
    text: (value) => (value >= 120 ? "–" : fixed(value, 1)), // the server's cap, once GM is gone
    note: (_, clean) => `No ice ${fixed(clean.roll_period_s, 1)} s`,
  },
  list: {
    label: "List",
    output: "list_deg",
    unit: "°",
    span: 2,
    alert: "list",
    text: (value) => fixed(Math.abs(value), 1),
    note: (now) => side(now.list_deg),
  },
  ice_mass: {
    label: "Ice mass",
    output: "ice_mass_kg",
    unit: "t",
    span: 1000,
    text: tonnes,
    note: (now) => `${percent(now.ice_allowance_fraction)} of IMO allowance`,
  },
  icing_rate: {
    label: "Icing rate",
    output: "icing_rate_kg_h",
    unit: "t/h",
    span: 500,
    alert: "heavy_icing",
    text: (value) => tonnes(value, 2),
    note: (now) => `Overland class: ${exercise.hello.variables.outputs.overland_1990_class.choices[now.overland_1990_class]}`,
  },
  trapped_water: {
    label: "Trapped water",
    output: "trapped_water_kg",
    unit: "t",
    span: 2000,
    alert: "water_on_deck",
    isOfUse: (ship) => ship.well_part !== null,
    text: tonnes,
    note: (now) => `Freeing ports ${percent(now.ports_closed_fraction)} iced`,
  },
};

/** Means over short spells, so that each sea that comes aboard does not leave a spike. */
function smoothed(values) {
  const size = Math.ceil(values.length / TREND_POINTS);
  const spells = Array.from({ length: Math.ceil(values.length / size) }, (_, index) => values.slice(index * size, (index + 1) * size));
  return spells.map((spell) => spell.reduce((sum, value) => sum + value) / spell.length);
}

function trendLine(times, values, span) {
  return (width, height) => {
    const low = Math.min(...values);
    const x = linear(times[0], times.at(-1), 0, width - 3);
    const y = linear(low, Math.max(...values, low + span), height - 3, 3);
    const points = values.map((value, index) => [x(times[index]), y(value)]);
    const [cx, cy] = points.at(-1);
    const line = pathThrough(points);
    return [
      svg("path.area", { d: `${line}V${height}H0Z` }),
      svg("path.line", { d: line }),
      svg("circle.point", { cx, cy, r: 2.5 }),
    ];
  };
}

export function tile(name) {
  const { label, output, unit, span, alert, isOfUse, text, note } = TILES[name];
  const [value, remark, trend] = [html("output", { "data-output": output }), html("div.note"), drawing("trend")];
  const reading = html("div.reading", {}, value, html(unit === "°" ? "span.unit.degree" : "span.unit", {}, unit));
  const node = html("section.card.tile", { "aria-label": label }, html("h2", {}, label), reading, remark, trend.node);
  trend.node.title = "Since the exercise began";

  function update() {
    const { state, hello, trends } = exercise;
    const now = state.outputs;
    node.hidden = isOfUse?.(hello.ship) === false;
    setText(value, text(now[output]));
    setText(remark, note(now, hello.ship.clean));
    node.dataset.level = state.alerts.find((each) => each.name === alert)?.level ?? "";
    trend.show(trendLine(...["time_s", output].map((each) => smoothed([...(trends[each] ?? []), now[each]])), span));
  }
  return { node, update };
}
