// One input of the variable table as a control: its value in a seafarer's units, and its owner.

import { button, html, optionsOf, refillOnChange, select, setText } from "../dom.js";
import { clamp, compass, duration, fixed } from "../format.js";
import { notify, order } from "../orders.js";
import { exercise } from "../station.js";
import { quantity, unitHint } from "../units.js";

const SETTLE_MS = 1200; // a frame that left before an order must not pull the control back
const KEYS_REST_MS = 700;

const OWNER_NAMES = { trainee: "Trainee", host: "Host", scenario: "Scenario" };

/** Sets inputs: as the instructor's override, or on a trainee's page as an order. */
export const override = (inputs, rampS = 0) => (exercise.isTrainee ? order("order", { inputs }) : order("override", { inputs, ramp_s: rampS }));

const entry = (box, unit) => html("span.entry", {}, box, html("span.unit", {}, unit));

/** A box for a number with any unit. `read()` gives it in `unit`, or says what is wrong and gives null. */
export function typedNumber(label, unit, value, takes) {
  const box = html("input", { type: "text", autocomplete: "off", value, "aria-label": label, title: unitHint(unit, takes) });
  box.onfocus = () => box.select();
  function read() {
    const number = quantity(box.value, unit, takes);
    if (Number.isNaN(number)) notify(`${label} must be a number, in ${unit}. ${unitHint(unit, takes)}`, { refused: true });
    return Number.isNaN(number) ? null : number;
  }
  return { label, box, node: entry(box, unit), read };
}

/** Says who owns these inputs. If the instructor does, it is the button that releases them. */
export function ownerMark(names, label) {
  const node = html("span.owner");
  const release = () => order("release", { inputs: names });
  function update() {
    const owners = names.map((name) => exercise.state.owners[name]);
    const owner = ["instructor", "trainee", "host", "scenario"].find((each) => owners.includes(each));
    const attributes = { "aria-label": `Release ${label}`, title: "You have set this value. Click to release it." };
    node.dataset.owner = owner;
    if (exercise.isTrainee) setText(node, owner === "instructor" ? "Instructor" : "");
    else refillOnChange(node, owner, () => OWNER_NAMES[owner] ?? button("You ×", release, attributes));
  }
  return { node, update };
}

/**
 * `scale` turns the protocol's unit into the one shown. `range` is the slider's; the box takes
 * the variable's whole range. `inForce` names the output that says where an unset input stands.
 */
export function numberField(name, options) {
  const { label, unit, scale = 1, digits = 0, range, inForce, automatic, remark, rampS = () => 0 } = options;
  const variable = exercise.hello.variables.inputs[name];
  const [low, high] = [variable.low * scale, variable.high * scale];
  const [min, max] = range ?? (variable.compass ? [0, 359] : [low, high]);
  const takes = variable.compass ? "points" : options.takes;
  const { box, node: typed } = typedNumber(label, unit, "", takes);
  const slider = html("input", { type: "range", min, max, step: options.step ?? 10 ** -digits, "aria-label": `${label} slider` });
  const [note, owner] = [html("span.note"), ownerMark([name], label)];
  const auto = automatic && button("Auto", () => override({ [name]: null }), { class: "auto", title: automatic, "aria-label": `${label}: auto` });
  const title = html("span.label", { title: variable.meaning }, label, " ", note);
  const node = html("div.field", { "data-input": name }, title, owner.node, html("span.slide", {}, slider, auto), typed);
  const written = (value) => fixed(value, digits).padStart(variable.compass ? 3 : 0, "0");
  let heldUntilMs = 0;

  function send(text) {
    const value = quantity(text, unit, takes);
    // The ends of the range are shown rounded, and must be accepted as shown.
    if (value >= low - 0.5 * 10 ** -digits && value <= high + 0.5 * 10 ** -digits) {
      heldUntilMs = performance.now() + SETTLE_MS;
      box.value = written(value);
      override({ [name]: clamp(value / scale, variable.low, variable.high) }, rampS());
    } else {
      notify(`${label} must be a number from ${fixed(low, digits)} to ${fixed(high, digits)} ${unit}. ${unitHint(unit, takes)}`, { refused: true });
      heldUntilMs = 0;
      update();
    }
  }
  const hold = () => (heldUntilMs = Infinity);
  const letGo = () => heldUntilMs === Infinity && (heldUntilMs = performance.now() + SETTLE_MS);
  box.oninput = slider.onpointerdown = hold;
  box.onblur = slider.onpointerup = slider.onpointercancel = letGo;
  box.onchange = () => send(box.value);
  slider.oninput = () => (box.value = fixed(Number(slider.value), digits));
  // Arrow keys make one order when they rest, and a course goes on round north.
  let keyTimer = null;
  slider.onkeydown = (event) => {
    const way = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (!way) return;
    event.preventDefault();
    const next = Number(slider.value) + way * Number(slider.step);
    slider.value = variable.compass ? compass(next) : next;
    box.value = written(Number(slider.value));
    hold();
    clearTimeout(keyTimer);
    keyTimer = setTimeout(() => send(slider.value), KEYS_REST_MS);
  };
  slider.onchange = () => send(slider.value);

  function update() {
    const { inputs, outputs, ramps, time_s: timeS } = exercise.state;
    const value = options.value?.() ?? (inForce ? outputs[inForce] : inputs[name]) ?? 0;
    const shown = (each) => (variable.compass ? compass(Math.round(each)) : each * scale);
    const ramp = ramps?.[name];
    owner.update();
    if (auto) auto.setAttribute("aria-pressed", inputs[name] === null);
    setText(note, ramp ? `→ ${fixed(shown(ramp.to), digits)} in ${duration(ramp.ends_s - timeS)}` : (remark?.(value) ?? ""));
    if (performance.now() < heldUntilMs) return;
    const text = written(shown(value));
    slider.value = shown(value);
    if (box.value === text) return;
    box.value = text;
    if (document.activeElement === box) box.select(); // so that typing still replaces it
  }
  return { node, update };
}

/** `choices()` gives [value, label] pairs; an empty value unsets the input. */
export function choiceField(name, label, choices) {
  const menu = select(label, [], (value) => override({ [name]: value || null }));
  const owner = ownerMark([name], label);
  let shown;
  function update() {
    const value = exercise.state.inputs[name] ?? "";
    refillOnChange(menu, choices(), () => optionsOf(choices()));
    if (value !== shown || document.activeElement !== menu) menu.value = shown = value;
    owner.update();
  }
  return { node: html("div.line", { "data-input": name }, html("span.label", {}, label), owner.node, menu), update };
}

/** A tick box that follows `isOn()`, but for a moment after a click. */
export function tickBox(label, isOn, change) {
  let clickedMs = -Infinity;
  const box = html("input", { type: "checkbox" });
  box.onchange = () => {
    clickedMs = performance.now();
    change(box.checked);
  };
  function update() {
    if (performance.now() > clickedMs + SETTLE_MS) box.checked = isOn();
  }
  return { node: html("label.tick", {}, box, label), box, update };
}

export function flagField(name, label) {
  const tick = tickBox(label, () => exercise.state.inputs[name], (on) => override({ [name]: on }));
  const line = group("div.line", tick, ownerMark([name], label));
  line.node.dataset.input = name;
  return line;
}

/** Fields for the inputs of a group that have words in the variable table, and are not in `placed`. */
export function otherFields(wanted, placed, options = {}) {
  const fields = Object.entries(exercise.hello.variables.inputs)
    .filter(([name, { group, wording }]) => group === wanted && wording && !placed(name))
    .map(([name, { kind, wording, default: usual }]) => {
      const label = wording.label[0].toUpperCase() + wording.label.slice(1);
      if (kind === "boolean") return flagField(name, label);
      return kind === "real" && numberField(name, { ...wording, ...options, label, automatic: usual === null && "Unset it" });
    })
    .filter(Boolean);
  return fields.length ? [heading("More"), ...fields] : [];
}

export const heading = (text, ...extra) => html("h3", {}, text, extra);

/** Nodes and controls in one box, updated as one. */
export function group(selector, ...members) {
  const all = members.flat(Infinity).filter(Boolean);
  return {
    node: html(selector, {}, all.map((member) => (member instanceof Node ? member : member.node))),
    update: (frame) => all.forEach((member) => member.update?.(frame)),
  };
}

/** Controls that only some ships have a use for. */
export function onlyIf(isWanted, ...members) {
  const { node, update } = group("div.part", members);
  return { node, update: (frame) => (node.hidden = !isWanted()) || update(frame) };
}
