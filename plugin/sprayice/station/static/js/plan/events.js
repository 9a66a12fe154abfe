// The scenario's events on a timeline. Those still to come can be added, moved, changed and removed.

import { COURSE_FIELDS } from "../controls/helm.js";
import { typedNumber } from "../controls/field.js";
import { WEATHER_FIELDS } from "../controls/weather.js";
import { button, html, refill, refillOnChange, select } from "../dom.js";
import { clamp, clock, clockSeconds, fixed } from "../format.js";
import { notify, order } from "../orders.js";
import { exercise } from "../station.js";
import { seconds } from "../units.js";
import { filled, labelled, textBox } from "./form.js";

const FIELDS = { ...WEATHER_FIELDS, ...COURSE_FIELDS };
const MOST_SHOWN = 200;
const HOUR_STEPS = [1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, 24, 72, 168, 720, 2160];

const timeText = (timeS) => (timeS % 60 ? clockSeconds(timeS) : clock(timeS));
const move = ({ index, table }, toS) => order("plan", { index, event: { ...table, at_min: toS / 60 } });

function timeIn(box, what) {
  const timeS = seconds(box.value || "0");
  if (!(timeS >= 0)) notify(`Give ${what} as hours and minutes, such as 1:30, or as 90 min.`, { refused: true });
  return timeS >= 0 ? timeS : null;
}

function inputRow(name, value) {
  const { label = name, unit, scale = 1, digits = 0, takes } = FIELDS[name] ?? {};
  const variable = exercise.hello.variables.inputs[name];
  const shown = unit && typeof value === "number" ? fixed(value * scale, digits) : null;
  const field = shown !== null && typedNumber(label, unit, shown, variable.compass ? "points" : takes);
  const node = html("div.line", {}, html("span.label", {}, label), field ? field.node : html("span", {}, String(value)), button("×", () => node.remove(), { "aria-label": `Leave out ${label}` }));
  node.read = () => {
    if (!field || field.box.value === shown) return [name, value];
    const number = field.read();
    return number === null ? null : [name, number / scale];
  };
  return node;
}

function eventForm({ index, table, at_s: atS, ramp_s: rampS }, close) {
  const [at, over] = [textBox(timeText(atS)), textBox(rampS ? timeText(rampS) : "", { placeholder: "At once" })];
  const [name, sender, note] = [textBox(table.name), textBox(table.sender), textBox(table.note, { maxlength: 4000 })];
  const message = html("textarea", { rows: 2, maxlength: 4000 }, table.message);
  const rows = html("div.settings", {}, Object.entries(table.set ?? {}).map((entry) => inputRow(...entry)));
  const more = select("Add a change", [["", "Add a change…"], ...Object.entries(FIELDS).map(([key, { label }]) => [key, label])], (key) => {
    const { inputs, outputs } = exercise.state;
    rows.append(inputRow(key, inputs[key] ?? outputs[FIELDS[key].inForce] ?? 0));
    rows.lastChild.querySelector("input").focus();
    more.value = "";
  });
  async function keep() {
    const [startS, overS, settings] = [timeIn(at, "the time"), timeIn(over, "the length of the change"), [...rows.children].map((row) => row.read())];
    if ([startS, overS, ...settings].includes(null)) return;
    const words = { name: name.value.trim(), note: note.value.trim(), message: message.value.trim(), sender: sender.value.trim() };
    const event = filled({ ...table, overrides: null, ...words, at_min: startS / 60, ramp_min: overS / 60, set: Object.fromEntries(settings) });
    if (!(settings.length || event.message || event.note || event.name || event.ice || event.weight)) notify("An event needs a change, a message or a note.", { refused: true });
    else if (await order("plan", filled({ index, event }))) close();
  }
  return html(
    "div.form.editor",
    {},
    html("div.pair", {}, labelled("Time, h:mm", at), labelled("Change takes, h:mm", over), labelled("Weather or course", more)),
    rows,
    labelled("Message to the trainees", message),
    html("div.pair", {}, labelled("Message from", sender), labelled("Note for the log", note), labelled("Name, for an objective", name)),
    html("div.line.end", {}, button("Cancel", close), button("Keep event", keep, { class: "primary" })),
  );
}

/** Says which of an event's changes will not play, since someone else holds that input. */
function overruled({ table: { set = {}, overrides } }) {
  const BY = { instructor: "you have set it by hand; edit and keep the event to play it", host: "the bridge simulator sets it", trainee: "the trainee has ordered it" };
  const held = Object.keys(set).filter((name) => exercise.state.owners[name] in BY && !(overrides && exercise.state.owners[name] === "instructor"));
  return held.map((name) => `${FIELDS[name]?.label ?? name} will not change: ${BY[exercise.state.owners[name]]}.`).join(" ");
}

function marker(event, endS, isPast) {
  const node = html(event.table.message ? "button.marker.says" : "button.marker", { type: "button", disabled: isPast, title: event.text, "aria-label": `Event at ${timeText(event.at_s)}` });
  const place = (timeS) => {
    node.style.left = `${(100 * timeS) / endS}%`;
    node.dataset.time = timeText(timeS);
  };
  const stepS = endS > 7200 ? 300 : 60;
  let toS = event.at_s;
  place(toS);
  node.onpointerdown = (down) => {
    const width = node.parentNode.clientWidth;
    node.setPointerCapture(down.pointerId);
    node.onpointermove = ({ clientX }) => {
      if (Math.abs(clientX - down.clientX) < 4 && toS === event.at_s) return;
      const wantedS = event.at_s + ((clientX - down.clientX) / width) * endS;
      place((toS = clamp(Math.round(wantedS / stepS), Math.floor(exercise.state.time_s / stepS) + 1, Math.floor(endS / stepS)) * stepS));
    };
  };
  node.onlostpointercapture = async () => {
    node.onpointermove = null;
    if (toS !== event.at_s && !(await move(event, toS))) place((toS = event.at_s));
  };
  return node;
}

function strip(events, endS, nowS) {
  const stepS = 3600 * (HOUR_STEPS.find((hours) => hours * 3600 * 10 >= endS) ?? 8760);
  const placed = (node, fromS, lengthS) => {
    node.style.left = `${(100 * fromS) / endS}%`;
    if (lengthS) node.style.width = `${(100 * Math.min(lengthS, endS - fromS)) / endS}%`;
    return node;
  };
  return [
    Array.from({ length: Math.floor(endS / stepS) + 1 }, (_, index) => placed(html("span.hour", {}, clock(index * stepS)), index * stepS)),
    events.map((event) => event.ramp_s > 0 && placed(html("i.span"), event.at_s, event.ramp_s)),
    events.map((event) => marker(event, endS, event.at_s <= nowS)),
  ];
}

export function eventsPage() {
  const [marks, past, list, editor] = [html("div"), html("i.past"), html("div.event-list"), html("div")];
  const add = button("Add event", () => edit({ table: {}, at_s: (Math.floor(exercise.state.time_s / 600) + 2) * 600, ramp_s: 0 }));
  const overview = html("div.form", {}, list, html("div.line.end", {}, html("span.label.note", {}, "Drag an event along the line to move it."), add));
  function edit(event) {
    overview.hidden = Boolean(event);
    refill(editor, event && eventForm(event, () => edit(null)));
  }
  function row(event, isPast) {
    const time = textBox(timeText(event.at_s), { disabled: isPast, "aria-label": `Time of: ${event.text}` });
    time.onchange = async () => {
      const toS = timeIn(time, "the time");
      if (toS === null || !(await move(event, toS))) time.value = timeText(event.at_s);
    };
    const over = event.ramp_s > 0 && html("span.note", {}, ` · over ${timeText(event.ramp_s)}`);
    const actions = !isPast && [button("Edit", () => edit(event)), button("×", () => order("plan", { index: event.index }), { "aria-label": `Remove: ${event.text}` })];
    return html("div.line", { "data-past": isPast }, time, html("span.words", {}, event.text || event.table.name, over, !isPast && html("span.note.overruled", {}, overruled(event))), actions);
  }
  let known;
  function update() {
    const [{ scenario }, { time_s: nowS, epoch }] = [exercise.hello, exercise.state];
    const all = scenario.events.map((event, index) => ({ ...event, index }));
    const next = all.filter((event) => event.at_s <= nowS).length;
    const events = all.slice(Math.max(next - MOST_SHOWN / 10, 0), next + MOST_SHOWN);
    const endS = Math.max(scenario.duration_s, events.at(-1)?.at_s ?? 0, Math.ceil(nowS / 3600) * 3600);
    if (known !== JSON.stringify(all)) edit(null); // an open form would now change another event
    known = JSON.stringify(all);
    past.style.width = `${(100 * nowS) / endS}%`;
    refillOnChange(marks, [epoch, next, endS], () => strip(events, endS, nowS));
    refillOnChange(list, [epoch, next, events.map(overruled)], () => (events.length ? events.map((event) => row(event, event.at_s <= nowS)) : html("p.empty", {}, "This scenario has no events")));
  }
  return { node: html("div.form", {}, html("div.timeline", {}, past, marks), overview, editor), update };
}
