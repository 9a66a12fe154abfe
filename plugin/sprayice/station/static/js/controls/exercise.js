// The exercise as a whole: its scenario, files, ice to start with, and points to rewind to.

import { button, html, optionsOf, refillOnChange, select, setText } from "../dom.js";
import { clock, clockSeconds } from "../format.js";
import { confirmed, notify, order } from "../orders.js";
import { labelled, textBox } from "../plan/form.js";
import { address, exercise } from "../station.js";
import { group, heading, typedNumber } from "./field.js";

const START = { name: "Start", time_s: 0 };
const SAILING = "/sailing"; // no file has this name
const ICE_FROM = [[0, "From ahead"], [-45, "Port bow"], [45, "Stbd bow"], [-90, "Port beam"], [90, "Stbd beam"]];

const mayStartAgain = (name) =>
  exercise.state.time_s === 0 ||
  confirmed(`Load ${name}?`, "This ends the present exercise, with its log, attempts and saved points. If it is not being recorded, open the debrief first.", "Load");

const base64Of = (file) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split("base64,")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });

function fileButton(label, op, attributes, load) {
  const picker = html("input", { type: "file", hidden: true, "data-op": op, ...attributes });
  picker.onchange = async () => {
    const { message_bytes: mostBytes, name_length: longest } = exercise.hello.limits;
    const names = [...picker.files].map((file) => file.name).join(", ");
    try {
      const size = [...picker.files].reduce((sum, file) => sum + file.size, 0);
      if (size >= mostBytes) throw new Error(`that is more than ${mostBytes / 2 ** 20} MB`);
      const files = await Promise.all([...picker.files].map(async (file) => [file.name.slice(-longest), await base64Of(file)]));
      const reply = files.length && (await load(files));
      if (reply) notify(`Loaded ${names}`, { remarks: reply.notes });
    } catch (error) {
      notify(`Cannot read ${names}: ${error.message}`, { refused: true });
    }
    picker.value = ""; // so that the same file can be chosen again, once it is mended
  };
  return [button(label, () => picker.click()), picker];
}

/** A window of time and a place, for files that hold more than one storm, and how to read an unknown table. */
function weatherFiles() {
  const boxes = { from: textBox("", { placeholder: "2025-01-14 06:00" }), to: textBox("", { placeholder: "2025-01-15, or 36h" }), at: textBox("", { placeholder: "73N 25E" }), encoding: textBox("", { placeholder: "cp1251" }) };
  const columns = textBox("", { placeholder: "Zeit=time; FF=wind speed (m/s)", maxlength: 1000 });
  const part = html("details", {}, html("summary.note", {}, "Use only a part of the weather files, or explain their columns"), html("div.form", {}, labelled("From, UTC", boxes.from), labelled("To, UTC", boxes.to), labelled("Place", boxes.at), labelled("Columns", columns), labelled("Encoding", boxes.encoding)));
  const chosen = () => Object.fromEntries(Object.entries(boxes).filter(([, box]) => part.open && box.value.trim()).map(([key, box]) => [key, box.value]));
  async function load(files) {
    notify("Reading the weather…");
    const told = part.open ? columns.value.split(";").filter((text) => text.trim()) : [];
    const reply = await order("load_weather", { files: Object.fromEntries(files), ...chosen(), columns: told });
    part.open ||= !reply; // a refusal often asks for a place or a time
    return reply;
  }
  return [fileButton("Weather files…", "load_weather", { multiple: true }, load), part];
}

const MENU = [["lesson", "Lessons with marks"], ["demonstration", "Demonstrations"]];

function scenario() {
  const [aim, weather, menu, design] = [html("p.help.aim"), html("p.help"), select("Scenario", []), select("Ship to sail", [])];
  const copies = html("input.count", { type: "text", inputmode: "numeric", "aria-label": "Number of ships", title: "How many: one for each trainee" });
  const loading = select("Loading condition", []);
  const chosen = (key, { value, hidden }) => value && !hidden && { [key]: value };
  const fleet = () => ({ ...chosen("loading", loading), ...(design.value !== SAILING && { copies: Number(copies.value) || 0, ...chosen("design", design) }) });
  // Only the conditions of the ship that is sailing are known here.
  menu.onchange = design.onchange = () => {
    const { ship, scenario: now } = exercise.hello;
    copies.disabled = design.value === SAILING;
    loading.hidden = ship.loadings.length < 2 || !(copies.disabled || (!design.value && menu.value === now.name));
  };
  async function load() {
    const name = menu.value;
    if (!name) menu.focus();
    else if (await mayStartAgain(name)) order("load", { scenario: name, ...fleet() });
  }
  const loadFile = async ([[name, data]]) => (await mayStartAgain(name)) && order("load", { name, data, ...fleet() });
  const [weatherButton, weatherPart] = weatherFiles();
  addEventListener("stored", (/** @type {CustomEvent} */ { detail: name }) => menu.querySelector(`[value='${CSS.escape(name)}']`) || menu.append(...optionsOf([[name, name]])));
  function update(frame) {
    if (!frame.hello) return;
    const { scenario: now, scenarios, scenario_titles: titles, scenario_kinds: kinds, designs, ships, keeps_fleet: keeps } = frame.hello;
    const isTwice = (name) => scenarios.some((other) => other !== name && titles[other] === titles[name]);
    setText(aim, now.aim ?? "");
    setText(weather, now.weather ? `Weather from ${now.weather}` : "");
    const ofKind = (kind) => scenarios.filter((name) => kinds[name] === kind).map((name) => [name, isTwice(name) ? `${titles[name]} (${name})` : titles[name]]);
    refillOnChange(menu, [titles, kinds], () => [optionsOf([["", "Choose a scenario…"]]), MENU.map(([kind, label]) => html("optgroup", { label }, optionsOf(ofKind(kind))))]);
    refillOnChange(design, [designs, keeps], () => optionsOf([["", "The scenario's ship"], ...(keeps ? [[SAILING, "The ships now sailing"]] : []), ...designs.map((name) => [name, name])]));
    menu.value = MENU.some(([kind]) => kind === kinds[now.name]) ? now.name : "";
    design.value = keeps && !ships.every(({ name }) => name.startsWith(`${now.ship}-`)) ? SAILING : "";
    refillOnChange(loading, frame.hello.ship.loadings, () => optionsOf([["", "The scenario's loading"], ...frame.hello.ship.loadings.map((name) => [name, name])]));
    loading.value = "";
    copies.value = ships.length;
    design.onchange();
  }
  const choice = [menu, loading, html("div.line.fill", {}, design, html("span.note", {}, "×"), copies, button("Load", load))];
  return { node: html("div.form", {}, aim, choice, html("div.buttons", {}, fileButton("Scenario file…", "load", {}, loadFile), weatherButton), weatherPart, weather), update };
}

function addIce() {
  const mass = typedNumber("Ice to add", "t", 10);
  const from = select("Side of the ice", ICE_FROM);
  function add() {
    const tonnes = mass.read();
    if (tonnes > 0) order("add_ice", { mass_kg: tonnes * 1000, wind_off_bow_deg: Number(from.value) });
    else if (tonnes !== null) notify("The ice to add must be a number of tonnes above 0.", { refused: true });
  }
  return html("div.line.fill", {}, mass.node, from, button("Add ice", add));
}

async function rewind({ name, time_s: timeS }) {
  const detail = `Every ship goes back to ${clock(timeS)}. This attempt is kept for the debrief, but cannot be continued.`;
  if (await confirmed(`Rewind to “${name}”?`, detail, "Rewind")) order("rewind", { name });
}

function points() {
  const maxlength = exercise.hello.limits.name_length;
  const name = html("input", { type: "text", placeholder: "Name (optional)", maxlength, "aria-label": "Name of the point" });
  const list = html("div.points");
  async function save() {
    if (await order("save", { name: name.value.trim() || `Saved at ${clockSeconds(exercise.state.time_s)}` })) name.value = "";
  }
  name.onkeydown = (event) => event.key === "Enter" && save();
  const row = (point) =>
    html(
      "div.line",
      {},
      html("span.note", {}, clock(point.time_s)),
      html("span.label", { title: point.name }, point.name),
      button("Rewind", () => rewind(point), { "aria-label": `Rewind to ${point.name}` }),
      point !== START && button("×", () => order("forget", { name: point.name }), { "aria-label": `Delete ${point.name}`, title: "Delete this point" }),
    );
  const attempt = ({ number, time_s: timeS }) =>
    html("div.line", {}, html("span.note", {}, clock(timeS)), html("span.label", {}, `Attempt ${number}`), html("a.button", { href: address("/debrief", { attempt: number }), target: "_blank", "aria-label": `Debrief of attempt ${number}` }, "Debrief"));
  function update() {
    const [{ points: saved }, { attempts }] = [exercise.state, exercise.hello];
    const all = saved.some((point) => point.name === START.name) ? saved : [START, ...saved];
    refillOnChange(list, [all, attempts], () => [all.map(row), attempts.map(attempt)]);
  }
  return { node: html("div.form", {}, html("div.line.fill", {}, name, button("Save point", save)), list), update };
}

export function exerciseControls() {
  const download = (label, path, file, query) => html("a.button", { href: address(path, query), download: file }, label);
  const files = [["Debrief", "/debrief", "debrief.html"], ["Private debrief", "/debrief", "debrief.html", { private: 1 }], ["Marks CSV", "/marks.csv", "marks.csv"], ["Trends CSV", "/trends.csv", "trends.csv"], ["Log CSV", "/log.csv", "log.csv"]];
  return group(
    "div.form",
    heading("Scenario"),
    scenario(),
    heading("Save and rewind"),
    points(),
    heading("Add ice at once"),
    addIce(),
    heading("Download"),
    html("div.buttons.downloads", {}, files.map((file) => download(...file))),
  );
}
