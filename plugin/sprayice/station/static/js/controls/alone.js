// Self-study: the trainee picks the lesson, runs the time and opens the debrief.

import { button, html, optionsOf, refillOnChange, select } from "../dom.js";
import { confirmed, order } from "../orders.js";
import { address, exercise } from "../station.js";
import { timeControls } from "./time.js";

export function aloneBar() {
  const time = timeControls();
  const isSure = (question, detail, verb) => exercise.state.time_s === 0 || confirmed(question, detail, verb);
  async function begin(op, fields) {
    if (await order("clock", { paused: true, rate: 1 })) await order(op, fields);
  }
  const menu = select("Lesson", [], async (scenario) => {
    if (await isSure("Leave this lesson?", "Open its debrief first, if you want it.", "Leave")) await begin("load", { scenario });
    else menu.value = exercise.hello.alone.name;
  });
  const again = async () => (await isSure("Start again?", "The debrief keeps this attempt.", "Start again")) && begin("rewind", { name: "Start" });
  const debrief = html("a.button", { target: "_blank" }, "Debrief");
  const node = html("section.card.alone", { "aria-label": "Your lesson", hidden: true }, menu, time.node, button("Start again", again), debrief);
  function update(frame) {
    const { alone } = exercise.hello;
    node.hidden = !alone;
    if (!alone) return;
    refillOnChange(menu, alone.lessons, () => optionsOf(Object.entries(alone.lessons)));
    if (frame.hello) menu.value = alone.name;
    debrief.href = address("/debrief", { ship: exercise.state.ship });
    debrief.classList.toggle("primary", exercise.state.time_s >= alone.duration_s || Boolean(exercise.state.outputs.capsized));
    time.update();
  }
  return { node, update };
}
