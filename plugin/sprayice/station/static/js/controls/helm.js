// Conning her: by helm and telegraph, or by setting heading and speed outright.

import { button, html, setText } from "../dom.js";
import { KNOT_MS, bearing, fixed } from "../format.js";
import { trackChart } from "../panels/track.js";
import { exercise } from "../station.js";
import { flagField, group, heading, numberField, otherFields, override } from "./field.js";

const HELM = [["Port 20", -20], ["Midships", 0], ["Stbd 20", 20]];
const TELEGRAPH = [["Astern", -0.5], ["Stop", 0], ["Slow", 0.35], ["Half", 0.65], ["Full", 1]];

export const COURSE_FIELDS = {
  heading_deg: { label: "Heading", unit: "°" },
  speed_ms: { label: "Speed", unit: "kn", scale: 1 / KNOT_MS, digits: 1, step: 0.5, range: [0, 25] },
  helm_deg: { label: "Rudder", unit: "°", takes: "sides" },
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

function iceResistance() {
  const figure = html("span.figure");
  const update = () => setText(figure, `${fixed(exercise.state.outputs.ice_resistance_n / 1000)} kN`);
  return { node: html("div.line", {}, html("span.label", {}, "Ice resistance"), figure), update };
}

/** The outputs follow only at the next tick, so a value that rules is shown as it was given. */
function inForce(name, order, output) {
  const { inputs, outputs } = exercise.state;
  return inputs[order] === null ? inputs[name] : outputs[output];
}

const headingNow = () => inForce("heading_deg", "helm_deg", "ship_heading_deg");
const inUse = (name, words) => (value) => (exercise.state.inputs[name] === null ? "not in use" : words[Math.sign(value) + 1]);

export const rudderControls = () => [
  numberField("helm_deg", { ...COURSE_FIELDS.helm_deg, remark: inUse("helm_deg", ["to port", "midships", "to starboard"]) }),
  orderButtons("helm_deg", HELM),
  html("div.buttons", {}, button("Steady as she goes", () => override({ heading_deg: headingNow() }))),
];

export const telegraphControls = () => [
  numberField("telegraph", { ...COURSE_FIELDS.telegraph, remark: inUse("telegraph", ["astern", "stop", "ahead"]) }),
  orderButtons("telegraph", TELEGRAPH),
];

/** A trainee's heading is a course to steer: she turns to it. */
export function courseField() {
  const ordered = () => exercise.state.steering_to.heading_deg;
  const remark = () => (ordered() === undefined ? "" : `passing ${bearing(headingNow())}`);
  return numberField("heading_deg", { label: "Steer", unit: "°", value: () => ordered() ?? headingNow(), remark });
}

export function helmControls() {
  const turning = () => {
    const to = exercise.state.steering_to.heading_deg;
    return to === undefined ? "" : `turning to ${bearing(to)}`;
  };
  return group(
    "div.form",
    steeringNote(),
    heading("Helm and telegraph"),
    rudderControls(),
    telegraphControls(),
    heading("Set at once"),
    numberField("heading_deg", { ...COURSE_FIELDS.heading_deg, value: headingNow, remark: turning }),
    numberField("speed_ms", { ...COURSE_FIELDS.speed_ms, value: () => inForce("speed_ms", "telegraph", "ship_speed_ms") }),
    heading("In sea ice"),
    flagField("broken_channel", "Follow a broken channel"),
    iceResistance(),
    otherFields("ship", (name) => name in COURSE_FIELDS || name === "broken_channel"),
    heading("Track"),
    trackChart(),
  );
}
