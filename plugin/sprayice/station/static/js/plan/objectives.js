// The criteria on which the debrief marks each trainee.

import { typedNumber } from "../controls/field.js";
import { button, html, refill, refillOnChange, select } from "../dom.js";
import { order } from "../orders.js";
import { exercise } from "../station.js";
import { filled, labelled } from "./form.js";

const ORDERS = [["helm,telegraph", "Helm or telegraph"], ["helm", "Helm"], ["telegraph", "Telegraph"], ["crew", "Crew"], ["pumps", "Pumps"], ["jettison", "Jettison"]];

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
  const row = ({ text }, index) => html("div.line", {}, html("span.words", {}, text), button("×", () => remove(index), { "aria-label": `Remove: ${text}` }));
  function update() {
    const { objectives } = exercise.hello.scenario;
    refillOnChange(list, objectives, () => (objectives.length ? objectives.map(row) : html("p.empty", {}, "This scenario has no objectives")));
  }
  choose();
  return { node: html("div.form", {}, list, fields, html("div.line.end", {}, button("Add objective", add, { class: "primary" }))), update };
}
