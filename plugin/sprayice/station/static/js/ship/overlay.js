// What is written over the ship view: the ice legend, and a dial of wind and heading.

import { html, refill, svg } from "../dom.js";
import { RADIANS, bearing, beaufort, fixed, knots } from "../format.js";
import { iceStopsCm } from "../palette.js";

export function iceLegend() {
  const stops = iceStopsCm();
  const labels = stops.map((cm, index) => html("span", {}, index === stops.length - 1 ? `${cm}+` : cm));
  return html("div.legend.glass", {}, html("div.note", {}, "Ice thickness, cm"), html("div.ramp"), html("div.stops", {}, labels));
}

function dial(headingDeg, windDeg) {
  const ticks = Array.from({ length: 12 }, (_, index) => svg("path.axis", { d: "M0-46v4", transform: `rotate(${index * 30 - headingDeg})` }));
  const north = { x: -33 * Math.sin(headingDeg * RADIANS), y: -33 * Math.cos(headingDeg * RADIANS) };
  return svg(
    "svg.dial",
    { viewBox: "-50 -50 100 100", role: "img", "aria-label": "True wind, head up" },
    svg("circle.axis", { r: 46 }),
    ticks,
    Math.cos(windDeg * RADIANS) < 0.85 && svg("text.mid", north, "N"),
    svg("path.hull", { d: "M0-19Q8-9 7 18H-7Q-8-9 0-19Z" }),
    svg("path.wind", { d: "M0-22 9-38H3V-49H-3V-38H-9Z", transform: `rotate(${windDeg - headingDeg})` }),
  );
}

export function windDial() {
  const node = html("div.wind-dial.glass");
  function update({ inputs, outputs }) {
    node.hidden = !("air_temp_c" in inputs);
    if (node.hidden) return;
    const line = (label, text) => [html("span.note", {}, label), html("span.figure", {}, text)];
    const readings = [
      line("Wind", `${knots(inputs.wind_speed_ms)} · Bft ${beaufort(inputs.wind_speed_ms)}`),
      line("From", bearing(inputs.wind_from_deg)),
      line("Air", `${fixed(inputs.air_temp_c, 1)} °C`),
      line("Ship", `${bearing(outputs.ship_heading_deg)} · ${knots(outputs.ship_speed_ms, 1)}`),
    ];
    refill(node, dial(outputs.ship_heading_deg, inputs.wind_from_deg), html("div.readings", {}, readings));
  }
  return { node, update };
}
