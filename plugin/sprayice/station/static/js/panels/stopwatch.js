// A stopwatch to time her roll. It runs on the exercise's clock, so it stands while that is paused.

import { button, html, setText } from "../dom.js";
import { fixed } from "../format.js";
import { order } from "../orders.js";
import { exercise } from "../station.js";

export function stopwatchPanel() {
  const [value, note] = [html("output", { "data-output": "stopwatch" }), html("div.note")];
  const [toggle, lap] = [button("Start", startOrStop), button("+1 roll", count, { title: "Press at the end of each full roll" })];
  let [elapsedS, rolls, lapS, running, lastMs] = [0, 0, 0, null, 0];

  const byCard = () => `Roll card: GM ${fixed((exercise.hello.ship.roll_card / (lapS / rolls)) ** 2, 2)} m`;

  function update() {
    const { paused, rate } = exercise.state;
    const nowMs = performance.now();
    if (running && !paused) elapsedS += ((nowMs - lastMs) / 1000) * rate;
    lastMs = nowMs;
    setText(value, fixed(elapsedS, 1));
    setText(toggle, running ? "Stop" : "Start");
    lap.disabled = !running;
    const mean = rolls && `${rolls} ${rolls > 1 ? "rolls" : "roll"}: ${fixed(lapS / rolls, 1)} s each. ${byCard()}`;
    setText(note, mean || (rate === 1 ? "Time some full rolls" : "Works only at 1 × time"));
  }

  function startOrStop() {
    update();
    if (running && rolls && exercise.state.seated) order("report", { to: "log", output: "roll_period_s", value: lapS / rolls, text: byCard() });
    if (running) clearInterval(running);
    else [elapsedS, rolls] = [0, 0];
    running = running ? null : setInterval(update, 100);
    update();
  }

  function count() {
    update();
    [rolls, lapS] = [rolls + 1, elapsedS];
    update();
  }
  const reading = html("div.reading", {}, value, html("span.unit", {}, "s"));
  const node = html("section.card.tile.stopwatch", { "aria-label": "Stopwatch" }, html("h2", {}, "Stopwatch"), reading, note, html("div.buttons", {}, toggle, lap));
  return { node, update };
}
