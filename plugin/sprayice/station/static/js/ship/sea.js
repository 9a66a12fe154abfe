// A sea to look at. It has the height, period and direction in force, but is not the one that moves her.

import { RADIANS, clamp, compass } from "../format.js";

const GRAVITY_MS2 = 9.81;
// Frequency against the peak's, share of the amplitude, and degrees off the main direction.
const COMPONENTS = [[1, 0.6, 0], [1.25, 0.5, 24], [1.55, 0.4, -31], [1.9, 0.3, 13], [2.4, 0.2, -52], [2.9, 0.13, 47], [3.5, 0.09, -12], [4.3, 0.06, 70]];

/** The unit vector toward a bearing off the bow, in the ship's level frame. */
export const toward = (offBowDeg) => [Math.cos(offBowDeg * RADIANS), -Math.sin(offBowDeg * RADIANS)];

export class Sea {
  /** Where the water and the air have got to, in metres past the ship. */
  driftM = 0;
  blownM = 0;
  burstS = 0; // since the last burst of spray began
  now = null;
  #burstEveryS = Infinity;
  #wanted;
  #phases = COMPONENTS.map((_, index) => index * 2.4);

  take({ outputs, inputs, burst_phase: phase, rate, paused }, lengthM) {
    const windMs = inputs.wind_speed_ms ?? 0;
    this.#burstEveryS = 60 / Math.max(outputs.sprays_per_min ?? 0, 0.01);
    if (rate === 1 || paused) this.burstS = phase * this.#burstEveryS;
    const iceCover = inputs.sea_ice_thickness_m > 0 ? (inputs.sea_ice_concentration ?? 1) : 0;
    this.#wanted = {
      heightM: outputs.sea_height_m,
      periodS: Math.max(outputs.sea_period_s, 3),
      wavesDeg: outputs.sea_from_deg - outputs.ship_heading_deg,
      windDeg: (inputs.wind_from_deg ?? 0) - outputs.ship_heading_deg,
      windMs,
      headingDeg: outputs.ship_heading_deg,
      speedMs: outputs.ship_speed_ms,
      iceCover,
      foamCover: Math.min(3.84e-6 * windMs ** 3.41, 0.6) * (1 - iceCover), // Monahan and O'Muircheartaigh (1980)
      streaks: clamp((windMs - 13) / 16, 0, 1) * (1 - iceCover), // from force 7, as in the Beaufort scale
      hazePerKm: 0.15 + 60 * (inputs.fog_g_m3 ?? 0) + 5 * clamp((windMs - 20) / 12, 0, 2) ** 2, // with the driven spray of force 9 and more
      spray: clamp(Math.log10(1 + (20 * (outputs.spray_rate_kg_h ?? 0)) / lengthM ** 2) / 2.3, 0, 1),
    };
    this.now ??= { ...this.#wanted };
  }

  /** Eases toward the latest weather, and says whether the picture changed. */
  advance(dtS, running) {
    const { now } = this;
    let changed = running;
    for (const [name, wanted] of Object.entries(this.#wanted)) {
      const gap = name.endsWith("Deg") ? compass(wanted - now[name] + 180) - 180 : wanted - now[name];
      now[name] += gap * (1 - Math.exp(-dtS / 0.5));
      changed ||= Math.abs(gap) > 0.02;
    }
    if (running) {
      this.burstS = (this.burstS + dtS) % this.#burstEveryS;
      this.driftM = (this.driftM + now.speedMs * dtS) % 1e4;
      this.blownM = (this.blownM + now.windMs * dtS) % 1e4;
      this.waves().forEach(([kx, ky, , phase], index) => {
        const metRadS = Math.sqrt(GRAVITY_MS2 * Math.hypot(kx, ky)) + kx * now.speedMs;
        this.#phases[index] = (phase + metRadS * dtS) % (2 * Math.PI);
      });
    }
    return changed;
  }

  /** For each component: its wave number along x and y, amplitude and phase. */
  waves() {
    const { heightM, periodS, wavesDeg } = this.now;
    return COMPONENTS.map(([frequency, share, offDeg], index) => {
      const number = ((2 * Math.PI * frequency) / periodS) ** 2 / GRAVITY_MS2;
      const [x, y] = toward(wavesDeg + offDeg);
      return [number * x, number * y, Math.min((share * heightM) / Math.sqrt(8), 0.2 / number), this.#phases[index]];
    });
  }
}
