// Setting and ramping the weather.

import { button, html, select } from "../dom.js";
import { KNOT_MS, beaufort } from "../format.js";
import { order } from "../orders.js";
import { exercise } from "../station.js";
import { group, heading, numberField, otherFields, override } from "./field.js";

const FROM_WIND = "Let it follow from the wind and fetch";
const cover = ({ sea_ice_concentration: set, sea_ice_thickness_m: thickness }) => set ?? Number(thickness > 0);
const windSeaM = () => Math.sqrt(Math.max(exercise.state.outputs.sea_height_m ** 2 - exercise.state.inputs.swell_height_m ** 2, 0));

const SECTIONS = {
  "Wind and temperature": {
    wind_speed_ms: { label: "Wind speed", unit: "kn", scale: 1 / KNOT_MS, range: [0, 80], takes: "force", remark: (ms) => `Bft ${beaufort(ms)}` },
    wind_from_deg: { label: "Wind from", unit: "°" },
    air_temp_c: { label: "Air temperature", unit: "°C", digits: 1, step: 0.5, range: [-35, 15] },
    sea_temp_c: { label: "Sea temperature", unit: "°C", digits: 1, range: [-2, 12] },
  },
  Waves: {
    wave_height_m: { label: "Wave height", unit: "m", digits: 1, range: [0, 15], value: windSeaM, automatic: FROM_WIND },
    wave_period_s: { label: "Wave period", unit: "s", digits: 1, range: [2, 20], inForce: "sea_period_s", automatic: FROM_WIND },
    wave_from_deg: { label: "Waves from", unit: "°", inForce: "sea_from_deg", automatic: "Let them follow the wind" },
    wave_spread_deg: { label: "Wave spread", unit: "°" },
    fetch_km: { label: "Fetch", unit: "nmi", scale: 1 / 1.852, range: [0, 600] },
  },
  Swell: {
    swell_height_m: { label: "Swell height", unit: "m", digits: 1, range: [0, 10] },
    swell_period_s: { label: "Swell period", unit: "s", digits: 1, range: [6, 22] },
    swell_from_deg: { label: "Swell from", unit: "°", value: () => exercise.state.inputs.swell_from_deg ?? exercise.state.outputs.sea_from_deg, automatic: "Let it follow the waves" },
  },
  "Air and water": {
    freezing_rain_mm_h: { label: "Freezing rain", unit: "mm/h", digits: 1, range: [0, 10] },
    fog_g_m3: { label: "Fog or sea smoke", unit: "g/m³", digits: 2, step: 0.05, range: [0, 1] },
    humidity_pct: { label: "Humidity", unit: "%" },
    pressure_hpa: { label: "Pressure", unit: "hPa", range: [930, 1050] },
    salinity_ppt: { label: "Salinity", unit: "ppt" },
  },
  "Sea ice": {
    sea_ice_thickness_m: { label: "Sea ice thickness", unit: "m", digits: 2, range: [0, 2] },
    sea_ice_concentration: {
      label: "Ice cover",
      unit: "/10",
      scale: 10,
      value: () => cover(exercise.state.inputs),
      automatic: "Full cover whenever the ice has thickness",
    },
    sea_ice_strength_kpa: { label: "Ice strength", unit: "kPa", step: 10 },
  },
};

export const WEATHER_FIELDS = Object.assign({}, ...Object.values(SECTIONS));

// Knots, and the air and sea in °C.
const PRESETS = { Calm: [5, -2, 2], Gale: [37, -10, 1], Storm: [52, -18, 0], Thaw: [15, 8, 5] };
const RAMPS = [[0, "At once"], [600, "Over 10 min"], [1800, "Over 30 min"], [3600, "Over 1 h"], [10800, "Over 3 h"]];

export function weatherControls() {
  const ramp = select("Weather changes", RAMPS);
  const rampS = () => Number(ramp.value);
  const presets = Object.entries(PRESETS).map(([label, [kn, air, sea]]) => {
    const weather = { wind_speed_ms: kn * KNOT_MS, air_temp_c: air, sea_temp_c: sea, wave_height_m: null, wave_period_s: null };
    return button(label, () => override(weather, rampS()), { title: `Wind ${kn} kn, air ${air} °C, sea ${sea} °C, and the waves that this wind makes` });
  });
  const names = Object.keys(WEATHER_FIELDS);
  const release = button("Release all", () => order("release", { inputs: names }), { title: "Give the weather back to the host or the scenario" });
  const releasable = { node: release, update: () => (release.disabled = !names.some((name) => exercise.state.owners[name] === "instructor")) };
  return group(
    "div.form",
    group("div.pinned", html("div.buttons", {}, presets), group("div.line", html("span.label", {}, "Change"), ramp, releasable)),
    ...Object.entries(SECTIONS).map(([title, fields]) => [
      heading(title),
      ...Object.entries(fields).map(([name, options]) => numberField(name, { ...options, rampS })),
    ]),
    otherFields("weather", (name) => name in WEATHER_FIELDS, { rampS }),
  );
}
