// Conning her: by autopilot, helm and telegraph, or by setting heading and speed outright.

import { button, html, setText } from "../dom.js";
import { KNOT_MS, bearing, fixed, knots } from "../format.js";
import { trackChart } from "../panels/track.js";
import { exercise } from "../station.js";
import { flagField, group, heading, numberField, otherFields, override } from "./field.js";

const HELM = [["Port 20", -20], ["Midships", 0], ["Stbd 20", 20]];
const TELEGRAPH = [["Astern", -0.5], ["Stop", 0], ["Slow", 0.35], ["Half", 0.65], ["Full", 1]];
const FAILURES = { engine_failed: "The engine has failed", steering_failed: "The steering has failed" };

export const COURSE_FIELDS = {
  heading_deg: { label: "Heading", unit: "°" },
  speed_ms: { label: "Speed", unit: "kn", scale: 1 / KNOT_MS, digits: 1, step: 0.5, range: [0, 25] },
  helm_deg: { label: "Helm", unit: "°", takes: "sides" },
  autopilot_deg: { label: "Steer", unit: "°" },
  telegraph: { label: "Telegraph", unit: "%", scale: 100, step: 5 },
};

function orderButtons(name, orders) {
  const buttons = orders.map(([label, value]) => button(label, () => override({ [name]: value })));
  const update = () => buttons.forEach((each, index) => each.setAttribute("aria-pressed", exercise.state.inputs[name] === orders[index][1]));
  return { node: html("div.buttons", {}, buttons), update };
}

function steeringNote() {
  const node = html("p.help");
  const TEXTS = {
    host: "The bridge simulator steers. Your order here replaces its orders until you release it.",
    trainee: "The trainee steers. Your order here replaces their orders until you release it.",
    instructor: "You steer. Click “You ×” to give the steering back.",
    scenario: "The ship follows the scenario until someone gives an order.",
  };
  return { node, update: () => setText(node, TEXTS[exercise.state.owners.heading_deg]) };
}

function reading(label, text) {
  const figure = html("span.figure");
  return { node: html("div.line", {}, html("span.label", {}, label), figure), update: () => setText(figure, text(exercise.state.outputs)) };
}

/** The outputs follow only at the next tick, so a value that rules is shown as it was given. */
function inForce(name, orders, output) {
  const { inputs, outputs } = exercise.state;
  return orders.every((order) => inputs[order] === null) ? inputs[name] : outputs[output];
}

const headingNow = () => inForce("heading_deg", ["helm_deg", "autopilot_deg"], "ship_heading_deg");
const inUse = (name, words, unused) => (value) => (exercise.state.inputs[name] === null ? unused() : words[Math.sign(value) + 1]);
const rudderText = ({ rudder_deg: degrees }) => (Math.abs(degrees) < 0.5 ? "midships" : `${degrees > 0 ? "starboard" : "port"} ${fixed(Math.abs(degrees))}°`);

export function rudderControls() {
  const unused = () => (exercise.state.inputs.autopilot_deg === null ? "the heading is set" : "the autopilot steers");
  return [
    numberField("helm_deg", { ...COURSE_FIELDS.helm_deg, remark: inUse("helm_deg", ["to port", "midships", "to starboard"], unused) }),
    orderButtons("helm_deg", HELM),
    html("div.buttons", {}, button("Steady as she goes", () => override({ autopilot_deg: headingNow() }))),
    reading("Rudder", rudderText),
  ];
}

export function telegraphControls() {
  const unused = () => `speed set: ${knots(exercise.state.inputs.speed_ms)}`;
  return [numberField("telegraph", { ...COURSE_FIELDS.telegraph, remark: inUse("telegraph", ["astern", "stop", "ahead"], unused) }), orderButtons("telegraph", TELEGRAPH)];
}

export function courseField() {
  const remark = () => (exercise.state.steering_to.heading_deg === undefined ? "" : `heading ${bearing(headingNow())}`);
  return numberField("autopilot_deg", { ...COURSE_FIELDS.autopilot_deg, value: () => exercise.state.inputs.autopilot_deg ?? headingNow(), remark });
}

export function helmControls() {
  const turning = () => {
    const to = exercise.state.steering_to.heading_deg;
    return to === undefined ? "" : `turning to ${bearing(to)}`;
  };
  return group(
    "div.form",
    steeringNote(),
    heading("Autopilot, helm and telegraph"),
    courseField(),
    rudderControls(),
    telegraphControls(),
    heading("Failures"),
    Object.entries(FAILURES).map(([name, label]) => flagField(name, label)),
    heading("Set at once"),
    html("p.help", {}, "The ship keeps these exactly. Wind and sea cannot then turn or stop her."),
    numberField("heading_deg", { ...COURSE_FIELDS.heading_deg, value: headingNow, remark: turning }),
    numberField("speed_ms", { ...COURSE_FIELDS.speed_ms, value: () => inForce("speed_ms", ["telegraph"], "ship_speed_ms") }),
    heading("In sea ice"),
    flagField("broken_channel", "Follow a broken channel"),
    reading("Ice resistance", (outputs) => `${fixed(outputs.ice_resistance_n / 1000)} kN`),
    otherFields("ship", (name) => name in COURSE_FIELDS || name in FAILURES || name === "broken_channel"),
    heading("Track"),
    trackChart(),
  );
}
