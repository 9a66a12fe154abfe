// A trainee's reports: to the master, to the log, and a Mayday.

import { button, html, select } from "../dom.js";
import { confirmed, notify, order } from "../orders.js";
import { typedNumber } from "./field.js";

// Label, unit, and the output's units in one of those.
export const FIGURES = {
  roll_period_s: ["Roll period", "s", 1],
  gm_m: ["GM", "m", 1],
  ice_mass_kg: ["Ice aboard", "t", 1000],
  dimension_a_m: ["Ice on the rails", "cm", 0.01],
};

export function reportControls() {
  const text = html("textarea", { rows: 2, maxlength: 500, "aria-label": "Your report", placeholder: "What you see, and what you will do" });
  const holder = html("span");
  let typed = null;
  const choices = Object.entries(FIGURES).map(([output, [label]]) => [output, label]);
  const figure = select("Figure to report", [["", "No figure"], ...choices], (output) => {
    typed = output && typedNumber(FIGURES[output][0], FIGURES[output][1], "");
    holder.replaceChildren(typed ? typed.node : "");
  });
  async function send(to) {
    const value = typed ? typed.read() : 0;
    if (value === null) return;
    const given = typed && { output: figure.value, value: value * FIGURES[figure.value][2] };
    if (!(await order("report", { to, text: text.value, ...given }))) return;
    text.value = "";
    notify(to === "log" ? "It is in the log." : "Sent.");
  }
  const mayday = async () => (await confirmed("Send a Mayday?", "It says that the ship is in grave and imminent danger.", "Send Mayday")) && send("mayday");
  const buttons = [button("Tell the master", () => send("master")), button("Log it", () => send("log")), button("Mayday", mayday)];
  return [text, html("div.line.fill", {}, figure, holder), html("div.buttons", {}, buttons)];
}
