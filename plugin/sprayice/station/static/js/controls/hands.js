// A trainee's orders to the hands and heaters that the ship has.

import { html, optionsOf, refillOnChange, select, setText } from "../dom.js";
import { fixed, percent } from "../format.js";
import { exercise } from "../station.js";
import { SIDES, parts } from "./crew.js";
import { choiceField, flagField, heading, onlyIf, override, ownerMark } from "./field.js";

/** A menu that follows `value()`, but not while it is open. */
function menuField(name, label, choices, value, send) {
  const [menu, owner] = [select(label, [], send), ownerMark([name], label)];
  let shown;
  function update() {
    refillOnChange(menu, choices(), () => optionsOf(choices()));
    if (value() !== shown || document.activeElement !== menu) menu.value = shown = value();
    owner.update();
  }
  return { node: html("div.line", { "data-input": name }, html("span.label", {}, label), owner.node, menu), update };
}

function handsField(name, label) {
  const crew = () => exercise.hello.ship.crew;
  const counts = () => Array.from({ length: crew().hands + 1 }, (_, n) => [n, n ? `${n} ${n > 1 ? "hands" : "hand"}` : "Nobody"]);
  const atWork = () => Math.min(Math.ceil(exercise.state.inputs[name] / crew().hand_kg_h[name] - 1e-6), crew().hands);
  return menuField(name, label, counts, atWork, (n) => override({ [name]: n * crew().hand_kg_h[name] }));
}

function pace() {
  const node = html("p.help");
  function update() {
    const { inputs, crew } = exercise.state;
    const isOut = inputs.deice_rate_kg_h || inputs.jettison_rate_kg_h || inputs.clear_ports;
    const tired = crew.tiredness > 0.5 ? " They are tired." : "";
    setText(node, (isOut ? `The crew works at ${percent(crew.pace)} of its best.` : "Crew off deck.") + tired);
  }
  return { node, update };
}

function heaterField() {
  const heaters = () => exercise.hello.ship.crew.heaters;
  const choices = () => [["", "Off"], ...heaters().map(({ part, power_w: w }) => [part, `${part}, ${fixed(w / 1000)} kW`])];
  const on = () => (exercise.state.inputs.heat_power_w && exercise.state.inputs.heat_part) || "";
  const send = (chosen) => override(chosen ? { heat_part: chosen, heat_power_w: heaters().find(({ part }) => part === chosen).power_w } : { heat_power_w: 0 });
  return onlyIf(() => heaters().length > 0, menuField("heat_power_w", "Heater", choices, on, send));
}

export const handsOrders = () => [
  heading("On deck"),
  handsField("deice_rate_kg_h", "Knock ice off"),
  choiceField("deice_part", "Work on", parts),
  choiceField("deice_side", "Side", () => SIDES),
  onlyIf(() => exercise.hello.ship.well_part !== null, flagField("clear_ports", "One hand keeps the freeing ports clear")),
  pace(),
  heading("Inside"),
  onlyIf(() => exercise.hello.ship.has_closable_openings, flagField("close_openings", "Shut doors and hatches")),
  heaterField(),
];

export function jettisonOrders() {
  const stacks = () => [["", "All stacks"], ...exercise.hello.ship.stacks.map((name) => [name, name])];
  const left = html("p.help");
  const update = () => setText(left, `${fixed(exercise.state.outputs.stack_mass_kg / 1000, 1)} t left on deck.`);
  const fields = [handsField("jettison_rate_kg_h", "Put over the side"), choiceField("jettison_part", "From", stacks)];
  return onlyIf(() => exercise.hello.ship.stacks.length > 0, heading("Pots and nets"), fields, { node: left, update }, pace());
}
