// Asks the server what lies ahead, again whenever the answer may have changed.

import { exercise, request } from "./station.js";

const CHECK_MS = 400;
const DRIFT_MS = 8000; // while the scenario or a host moves the inputs
const ROUTINE_MS = 30000;
const SEAS = 8;

/** Returns a live object with `ahead`, `seas`, `polar` and their `failures`, and the choices that shape them. */
export function keepForecast(changed) {
  const forecast = { horizonS: 12 * 3600, followsScenario: true, ahead: null, seas: null, polar: null, failures: {}, untilS, isOutdated, isPolarOutdated };
  let last = { atMs: -Infinity };

  /** Seconds until an alert is raised: 0 if it is active, null if never, undefined if not known. */
  function untilS(name) {
    const { ahead } = forecast;
    if (exercise.state.alerts.some((alert) => alert.name === name)) return 0;
    if (!ahead || ahead.epoch !== exercise.state.epoch) return undefined;
    const seconds = ahead.until_s[name];
    return seconds ? Math.max(ahead.from_s + seconds - exercise.state.time_s, 1) : null;
  }

  function question() {
    const { epoch, inputs, time_s: timeS } = exercise.state;
    const lastOrder = exercise.log.findLast((entry) => ["instructor", "trainee"].includes(entry.source))?.id;
    const weather = exercise.log.findLast((entry) => entry.kind === "weather")?.id;
    const premise = JSON.stringify([epoch, lastOrder, forecast.horizonS, forecast.followsScenario]);
    return { epoch, weather, premise, inputs: JSON.stringify(inputs), timeS, atMs: performance.now() };
  }

  /** Whether an order or a choice has come since the answer that is showing. */
  function isOutdated() {
    return question().premise !== last.premise;
  }

  /** The log has each change of weather that amounts to something. */
  function isPolarOutdated() {
    return forecast.polar.weather !== question().weather;
  }

  function isDue(now) {
    const ageMs = now.atMs - last.atMs;
    if (now.premise !== last.premise) return true;
    if (now.inputs !== last.inputs || Object.keys(forecast.failures).length) return ageMs > DRIFT_MS;
    return now.timeS !== last.timeS && ageMs > ROUTINE_MS;
  }

  async function answer(name, op, fields, { epoch, weather }) {
    try {
      forecast[name] = { ...(await request(op, fields)), epoch, weather, withinS: fields.horizon_s };
      delete forecast.failures[name];
    } catch (error) {
      forecast[name] = null;
      forecast.failures[name] = error.message;
    }
    if (!exercise.lost) changed();
  }

  async function ask(now) {
    const fields = { horizon_s: forecast.horizonS, follow_scenario: forecast.followsScenario };
    await answer("polar", "icing_polar", {}, now);
    if (question().premise !== now.premise) return; // a look-ahead would only delay the next rose
    await answer("ahead", "look_ahead", fields, now);
    if (question().premise === now.premise && forecast.ahead) {
      // Whether she is lost is chance, so other seas are tried: for an hour, or until this one has lost her.
      const withinS = 3600 * Math.min(Math.floor((forecast.ahead.until_s.capsized ?? 0) / 3600) + 1, forecast.horizonS / 3600);
      await answer("seas", "look_ahead", { ...fields, horizon_s: withinS, seas: SEAS }, now);
    }
    last = { ...now, atMs: performance.now() };
    if (!exercise.lost) changed();
  }

  async function check() {
    const now = !exercise.lost && !document.hidden && question();
    if (now && isDue(now)) await ask(now);
    setTimeout(check, CHECK_MS);
  }
  setTimeout(check);
  return forecast;
}
