// Look-ahead: the time left until each stage of her loss.

import { card, html, refill, select, setText } from "../dom.js";
import { clamp, duration } from "../format.js";
import { exercise } from "../station.js";

/** @type {[label: string, alerts: RegExp, isOfUse?: (ship: any) => boolean][]} */
const STAGES = [
  ["Rails close", /^rails_closed$/, (ship) => ship.rail_spacing_m > 0],
  ["Water on deck", /^water_on_deck$/, (ship) => ship.well_part !== null],
  ["First IMO limit", /^imo_/],
  ["List over 5°", /^list$/],
  ["Downflooding", /^downflooded$/],
];

export function countdown(seconds) {
  if (seconds === undefined) return "…";
  return seconds === null ? "–" : seconds ? duration(seconds) : "Now";
}

export function aheadPanel(forecast) {
  const [rows, note] = [html("div.rows"), html("span.note")];
  const premise = select("Look-ahead assumes", [["scenario", "As planned"], ["held", "No changes"]], (value) => {
    forecast.followsScenario = value === "scenario";
  });
  const horizon = select("Hours to look ahead", [3, 6, 12, 24, 48].map((hours) => [hours * 3600, `${hours} h`]), (value) => {
    forecast.horizonS = Number(value);
  });
  horizon.value = forecast.horizonS;
  premise.title = "“As planned” includes the coming events. “No changes” keeps the present weather and orders.";

  function soonest(pattern) {
    const names = [...Object.keys(forecast.ahead?.until_s ?? {}), ...exercise.state.alerts.map(({ name }) => name)];
    const times = names.filter((name) => pattern.test(name)).map(forecast.untilS);
    const known = times.filter((seconds) => seconds != null);
    return known.length ? Math.min(...known) : times[0];
  }

  function row(label, pattern, cutShort) {
    const seconds = soonest(pattern);
    const pin = seconds != null && html("i");
    if (pin) pin.style.left = `${clamp(seconds / forecast.horizonS, 0, 1) * 100}%`;
    const cells = [html("span", {}, label), html("span.track", {}, pin), html("span.figure.when", {}, cutShort && seconds === null ? "?" : countdown(seconds))];
    return html("div", { "data-level": seconds === 0 && "warning" }, cells);
  }

  function capsizeRow() {
    const seas = forecast.seas?.epoch === exercise.state.epoch ? forecast.seas : null;
    const tried = seas?.capsize_by_sea_s ?? [];
    const lost = tried.filter((seconds) => seconds !== null).length;
    const within = seas?.withinS === 3600 ? "1 h" : `${seas?.withinS / 3600} h`;
    const text = exercise.state.outputs.capsized ? "Now" : tried.length ? `${lost} of ${tried.length} in ${within}` : "…";
    const title = "The same weather and orders, with the waves and gusts coming differently each time";
    return html("div.capsize", { "data-level": text === "Now" && "warning", title }, html("span", {}, "Capsize"), html("span.figure.when", {}, text));
  }

  function update() {
    const { ahead, horizonS } = forecast;
    const failure = forecast.failures.ahead ?? "";
    const cutShort = ahead && ahead.until_s.capsized === null && ahead.reached_s < horizonS;
    const reach = cutShort ? `Only up to ${duration(ahead.reached_s)}` : "";
    setText(note, failure ? "Not available" : forecast.isOutdated() ? "Working…" : reach);
    note.title = failure;
    refill(rows, STAGES.filter(([, , isOfUse]) => isOfUse?.(exercise.hello.ship) ?? true).map(([label, pattern]) => row(label, pattern, cutShort)), capsizeRow());
  }
  return { node: card("ahead", "Look-ahead", note, rows, html("footer", {}, premise, horizon)), update };
}
