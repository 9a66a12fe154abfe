// A trainee's own controls: taking the watch on a ship, and the orders that the instructor allows.

import { button, html, optionsOf, refillOnChange, select, tabs } from "../dom.js";
import { order } from "../orders.js";
import { exercise, goTo, remembered, seat } from "../station.js";
import { group, heading } from "./field.js";
import { handsOrders, jettisonOrders } from "./hands.js";
import { courseField, rudderControls, telegraphControls } from "./helm.js";
import { reportControls } from "./reports.js";
import { pumpControls } from "./weights.js";

export function signOnCard() {
  const name = html("input", { type: "text", maxlength: 100, "aria-label": "Your name", placeholder: "Your name" });
  const ships = select("Your ship", []);
  async function signOn() {
    if (!name.value.trim()) name.focus();
    else if (await order("sign_on", { name: name.value, ship: ships.value })) {
      remembered("seat", JSON.stringify({ name: name.value.trim(), ship: ships.value, seat }));
      goTo({ ship: ships.value, seat });
    }
  }
  // Offered, and not done unasked, since two trainees may share one browser.
  const last = JSON.parse(remembered("seat") ?? "{}");
  const resume = button(`Go on as ${last.name}`, () => goTo({ ship: last.ship, seat: last.seat }), { class: "primary", hidden: true });
  name.onkeydown = (event) => event.key === "Enter" && signOn();
  function update({ berths }) {
    if (!berths) return;
    const own = berths.find((berth) => berth.is_own);
    if (own && own.ship !== exercise.state.ship) goTo({ ship: own.ship, seat }); // a new scenario has renamed her
    const free = berths.filter((berth) => !berth.is_taken).map(({ ship }) => ship);
    const chosen = [ships.value, exercise.state.ship, free[0]].find((ship) => free.includes(ship));
    refillOnChange(ships, free, () => optionsOf(free.length ? free.map((ship) => [ship, ship]) : [["", "Every ship is taken"]]));
    if (ships.value !== (chosen ?? "")) ships.value = chosen ?? "";
    take.disabled = !free.length;
    resume.hidden = last.seat === seat || !berths.some((berth) => berth.is_taken && berth.name === last.name);
  }
  const take = button("Take the watch", signOn, { class: "primary" });
  const form = html("div.form", {}, html("h2", {}, "Your ship"), resume, html("p.help", {}, "Your orders are logged under your name."), name, ships, take);
  return { node: html("section.card.orders.sign-on", { "aria-label": "Take the watch" }, form), update };
}

/** What she is doing to those aboard. With the alerts on show, their list says it. */
function felt() {
  const node = html("div.felt", { role: "status" });
  function update() {
    const { alerts, trainee: shown } = exercise.state;
    const texts = shown.includes("alerts") ? [] : alerts.map(({ text, level }) => [text, level]);
    refillOnChange(node, texts, () => texts.map(([text, level]) => html("p", { "data-level": level }, text)));
  }
  return { node, update };
}

export function ordersCard() {
  const may = (kind, make) => (exercise.state.trainee_orders.includes(kind) ? [make()].flat() : []);
  const pages = [
    ["Helm", ...may("helm", () => [heading("Course"), courseField(), heading("Hand steering"), ...rudderControls()]), ...may("telegraph", () => [heading("Engine"), ...telegraphControls()])],
    ["Crew", ...may("crew", handsOrders)],
    ["Weights", ...may("jettison", jettisonOrders), ...may("pumps", pumpControls)],
    ["Report", ...reportControls()],
  ]
    .filter((page) => page.length > 1)
    .map(([label, ...members]) => [label, group("div.form", members)]);
  const signs = felt();
  const node = html("section.card.orders", { "aria-label": "Orders" }, signs.node, tabs(pages.map(([label, page]) => [label, page.node])));
  return { node, update: (frame) => [signs, ...pages.map(([, page]) => page)].forEach((part) => part.update(frame)) };
}
