// Weather, heading and speed, for a display that has no controls to show them.

import { card, html, refill } from "../dom.js";
import { bearing, fixed, knots } from "../format.js";
import { exercise } from "../station.js";

export function conditionsPanel() {
  const rows = html("div.rows");
  function update() {
    const { inputs, outputs } = exercise.state;
    const readings = [
      ["True wind", `${knots(inputs.wind_speed_ms)} from ${bearing(inputs.wind_from_deg)}`],
      ["Waves", `${fixed(outputs.sea_height_m, 1)} m, ${fixed(outputs.sea_period_s)} s`],
      inputs.swell_height_m > 0 && ["Swell", `${fixed(inputs.swell_height_m, 1)} m, ${fixed(inputs.swell_period_s)} s`],
      ["Air", `${fixed(inputs.air_temp_c, 1)} °C`],
      ["Sea", `${fixed(inputs.sea_temp_c, 1)} °C`],
      inputs.sea_ice_thickness_m > 0 && ["Sea ice", `${fixed(inputs.sea_ice_thickness_m, 2)} m`],
      inputs.freezing_rain_mm_h > 0 && ["Rain", `${fixed(inputs.freezing_rain_mm_h, 1)} mm/h`],
      inputs.fog_g_m3 > 0 && ["Fog", inputs.fog_g_m3 < 0.3 ? "Light" : "Dense"],
      ["Heading", bearing(outputs.ship_heading_deg)],
      ["Speed", knots(outputs.ship_speed_ms, 1)],
      ["Over the ground", `${bearing(outputs.course_over_ground_deg)}, ${knots(outputs.speed_over_ground_ms, 1)}`],
    ].filter(Boolean);
    refill(rows, readings.map(([label, text]) => html("div", {}, html("span", {}, label), html("span.figure", {}, text))));
  }
  return { node: card("conditions", "Weather, heading and speed", null, rows), update };
}
