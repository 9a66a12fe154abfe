// What she carries: tanks and their pump, stacks to jettison, and weights to load and land.

import { button, html, optionsOf, refillOnChange, select, setText } from "../dom.js";
import { fixed } from "../format.js";
import { order } from "../orders.js";
import { tankList } from "../panels/outfit.js";
import { exercise } from "../station.js";
import { choiceField, group, heading, numberField, onlyIf, override, ownerMark, typedNumber } from "./field.js";

const JETTISON_KG_H = 10000;
const hasTanks = () => exercise.hello.ship.tanks.length > 0;
const hasStacks = () => exercise.hello.ship.stacks.length > 0;

function pump() {
  const [from, to, status] = [select("Pump from", []), select("Pump to", []), html("span.label.note")];
  const start = () => override({ pump_from: from.value || null, pump_to: to.value || null });
  const stop = () => override({ pump_from: null, pump_to: null });
  function update() {
    const { inputs, outputs } = exercise.state;
    const names = exercise.hello.ship.tanks.map(({ name }) => [name, name]);
    for (const menu of [from, to]) refillOnChange(menu, names, () => optionsOf([["", "The sea"], ...names]));
    const work = `${inputs.pump_from ?? "Sea"} → ${inputs.pump_to ?? "sea"}: ${fixed(outputs.pump_flow_m3_h)} m³/h`;
    setText(status, (inputs.pump_from ?? inputs.pump_to) === null ? "The pump is stopped" : work);
  }
  const line = (label, menu) => html("div.line.fill", {}, html("span.lead", {}, label), menu);
  const owner = ownerMark(["pump_from", "pump_to"], "pump");
  [from.dataset.input, to.dataset.input] = ["pump_from", "pump_to"];
  const buttons = html("div.buttons", {}, button("Start pump", start), button("Stop pump", stop));
  return [line("From", from), line("To", to), buttons, group("div.line", { node: status, update }, owner)];
}

export const pumpControls = () => [
  onlyIf(
    hasTanks,
    heading("Tanks"),
    tankList(),
    pump(),
    !exercise.isTrainee && numberField("pump_rate_m3_h", { label: "Pump rate", unit: "m³/h", range: [0, 300], automatic: "The rate in the ship file", value: () => exercise.state.inputs.pump_rate_m3_h ?? exercise.state.outputs.pump_flow_m3_h }),
  ),
  heading("Flood water"),
  numberField("bilge_rate_m3_h", { label: "Bilge pump", unit: "m³/h", range: [0, 100], remark: () => `${fixed(exercise.state.outputs.flood_water_kg / 1000, 1)} t aboard` }),
];

function jettisonControls() {
  const stacks = () => [["", "All stacks"], ...exercise.hello.ship.stacks.map((name) => [name, name])];
  const left = () => `${fixed(exercise.state.outputs.stack_mass_kg / 1000, 1)} t left`;
  const rate = (kgH) => () => override({ jettison_rate_kg_h: kgH });
  return onlyIf(
    hasStacks,
    heading("Pots and nets"),
    html("div.buttons", {}, button("Start jettison", rate(JETTISON_KG_H)), button("Stop jettison", rate(0))),
    numberField("jettison_rate_kg_h", { label: "Jettison", unit: "t/h", scale: 1e-3, digits: 1, range: [0, 30], remark: left }),
    choiceField("jettison_part", "From", stacks),
  );
}

function weights() {
  const name = html("input", { type: "text", placeholder: "What it is", maxlength: 100, "aria-label": "Name of the weight" });
  const fields = [["Mass", "t", 5], ["Forward of midships", "m", 0], ["To port", "m", 0], ["Above the keel", "m", ""]].map(([label, unit, value]) => typedNumber(label, unit, value));
  const list = html("div.part");
  function change(sign) {
    const values = fields.map((field) => field.read());
    const [tonnes, x_m, y_m, z_m] = values;
    if (!values.includes(null)) order("add_weight", { name: name.value.trim(), mass_kg: sign * tonnes * 1000, x_m, y_m, z_m });
  }
  const row = (weight) =>
    html(
      "div.line",
      {},
      html("span.label", {}, weight.name),
      html("span.figure", {}, `${fixed(weight.mass_kg / 1000, 1)} t`),
      button(weight.mass_kg > 0 ? "Land" : "Put back", () => order("add_weight", { ...weight, mass_kg: -weight.mass_kg })),
    );
  const lines = fields.map(({ label, node }) => html("div.line", {}, html("span.label", {}, label), node));
  const buttons = html("div.buttons", {}, button("Load weight", () => change(1)), button("Land weight", () => change(-1)));
  const update = () => refillOnChange(list, exercise.state.weights, () => exercise.state.weights.map(row));
  return { node: html("div.form", {}, name, lines, buttons, list), update };
}

export const weightControls = () => group("div.form", jettisonControls(), pumpControls(), heading("Load or land a weight"), weights());
