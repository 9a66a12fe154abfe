// The criteria on which the debrief marks each trainee.

import { typedNumber } from "../controls/field.js";
import { button, html, refill, refillOnChange, select } from "../dom.js";
import { confirmed, order } from "../orders.js";
import { exercise } from "../station.js";
import { filled, labelled, textBox } from "./form.js";

const ORDERS = [["helm,telegraph", "Helm or telegraph"], ["helm", "Helm"], ["telegraph", "Telegraph"], ["crew", "Crew"], ["pumps", "Pumps"], ["jettison", "Jettison"]];
const REPORTS = [["master", "To the master"], ["log", "In the log"], ["mayday", "Mayday"]];
const FIGURES = [["", "None"], ["roll_period_s", "Roll period"], ["gm_m", "GM"]];
const KEY_LABELS = { at_least: "At least", at_most: "At most", at_least_nmi: "At least, nmi", toward_deg: "Toward, °", within_min: "Within, min", tolerance_pct: "Right to, %", within_nmi: "Within, nmi", by_min: "By, min" };

/** Its wording and its figures. Resolves to the new table, or to null. */
async function edited({ text, table }) {
  const { outputs, chart_outputs: onChart } = exercise.hello.variables;
  const unit = (key) => (table.kind === "limit" && key !== "text" ? `, ${{ ...outputs, ...onChart }[table.output].unit}` : "");
  const words = textBox(table.text, { maxlength: 300, placeholder: table.text ? "" : text });
  const boxes = Object.keys(KEY_LABELS).flatMap((key) => (key in table ? [[key, html("input", { type: "number", step: "any", value: table[key] })]] : []));
  const form = [labelled("Your own wording", words), boxes.map(([key, box]) => labelled(KEY_LABELS[key] + unit(key), box))];
  if (!(await confirmed("Change the objective", form, "Keep objective"))) return null;
  return filled({ ...table, text: words.value.trim(), ...Object.fromEntries(boxes.map(([key, box]) => [key, box.value && Number(box.value)])) });
}

function number(label, unit, value, table, takes) {
  const field = typedNumber(label, unit, value, takes);
  const read = () => (value === "" && !field.box.value.trim() ? {} : field.read() === null ? null : table(field.read()));
  return { node: labelled(label, field.node), read };
}

function choice(label, options, table) {
  const menu = select(label, options);
  return { node: labelled(label, menu), read: () => table(menu.value) };
}

const alerts = () => Object.entries(exercise.hello.alert_texts).filter(([name]) => !["host_stale", "sensor_lost", "recording_failed"].includes(name));
const namedEvents = () => exercise.hello.scenario.events.flatMap(({ table }) => (table.name ? [[table.name, `Event: ${table.name}`]] : []));
const limit = (output, side, unit, value, scale = 1) => [number("Limit", unit, value, (typed) => ({ kind: "limit", output, [side]: typed * scale }))];

const KINDS = {
  "No capsize": () => [{ read: () => ({ kind: "afloat" }) }],
  "GM never under": () => limit("gm_m", "at_least", "m", 0.35),
  "Ice never over": () => limit("ice_mass_kg", "at_most", "t", 20, 1000),
  "List never over": () => limit("list_deg", "at_most", "°", 5),
  "Distance made good": () => [
    number("At least", "nmi", 10, (miles) => ({ kind: "distance", at_least_nmi: miles })),
    number("Toward (optional)", "°", "", (degrees) => ({ toward_deg: degrees }), "points"),
  ],
  "An order in time": () => [
    choice("Order", ORDERS, (kinds) => ({ kind: "order", orders: kinds.split(",") })),
    number("Within", "min", 30, (minutes) => ({ within_min: minutes })),
    choice("After", [...namedEvents(), ...alerts()], (after) => ({ after })),
  ],
  "A report in time": () => [
    choice("Report", REPORTS, (to) => ({ kind: "report", to })),
    number("Within", "min", 30, (minutes) => ({ within_min: minutes })),
    choice("After", [["", "The start"], ...namedEvents(), ...alerts()], (after) => ({ after })),
    choice("With the figure", FIGURES, (output) => ({ output })),
  ],
  "Reach shelter or a place": () => [choice("Reach", [["", "Shelter"], ...exercise.hello.scenario.places.map((name) => [name, name])], (place) => ({ kind: "reach", place }))],
  "Avoid an alert": () => [choice("Alert", alerts(), (alert) => ({ kind: "no-alert", alert }))],
};

export function objectivesPage() {
  const [list, fields] = [html("div.event-list"), html("div.pair")];
  const tables = () => exercise.hello.scenario.objectives.map(({ table }) => table);
  const kind = select("Kind of objective", Object.keys(KINDS).map((label) => [label, label]), choose);
  let parts;
  function choose() {
    parts = KINDS[kind.value]();
    refill(fields, labelled("New objective", kind), parts.map((part) => part.node));
  }
  function add() {
    const values = parts.map((part) => part.read());
    if (!values.includes(null)) order("plan", { objectives: [...tables(), filled(Object.assign({}, ...values))] });
  }
  const remove = (index) => order("plan", { objectives: tables().filter((_, other) => other !== index) });
  async function edit(index) {
    const table = await edited(exercise.hello.scenario.objectives[index]);
    if (table) order("plan", { objectives: tables().with(index, table) });
  }
  const row = ({ text }, index) => html("div.line", {}, html("span.words", {}, text), button("Edit", () => edit(index), { "aria-label": `Edit: ${text}` }), button("×", () => remove(index), { "aria-label": `Remove: ${text}` }));
  function update() {
    const { objectives } = exercise.hello.scenario;
    refillOnChange(list, objectives, () => (objectives.length ? objectives.map(row) : html("p.empty", {}, "This scenario has no objectives")));
  }
  choose();
  return { node: html("div.form", {}, list, fields, html("div.line.end", {}, button("Add objective", add, { class: "primary" }))), update };
}
