// The plan of the exercise: its coming events, briefing and objectives, and saving it as a scenario.

import { button, html, setText, tabs } from "../dom.js";
import { clock } from "../format.js";
import { dialog, notify, order } from "../orders.js";
import { address, exercise } from "../station.js";
import { seconds } from "../units.js";
import { eventsPage } from "./events.js";
import { labelled } from "./form.js";
import { objectivesPage } from "./objectives.js";

function briefingPage() {
  const { scenario, limits } = exercise.hello;
  const title = html("input", { type: "text", maxlength: 200, value: scenario.title });
  const length = html("input", { type: "text", value: clock(scenario.duration_s) });
  const text = html("textarea", { rows: 12, maxlength: limits.text_length }, scenario.briefing);
  async function keep() {
    const timed = length.value === length.defaultValue ? {} : { duration_s: seconds(length.value) };
    if (!(timed.duration_s ?? 1)) notify("Give the length as hours and minutes, such as 6:00.", { refused: true });
    else if (await order("plan", { title: title.value, briefing: text.value, ...timed })) notify("The trainees have the new briefing.");
  }
  const print = html("a.button", { href: address("/briefing"), target: "_blank" }, "Open to print");
  const head = html("div.pair", {}, labelled("Title", title), labelled("Length, h:mm", length));
  return { node: html("div.form", {}, head, labelled("Briefing", text), html("div.line.end", {}, print, button("Keep briefing", keep, { class: "primary" }))) };
}

function savePage() {
  const name = html("input", { type: "text", maxlength: 100, value: `${exercise.hello.scenario.name}-2` });
  async function download() {
    const reply = await order("export");
    if (!reply) return;
    const href = URL.createObjectURL(new Blob([reply.data], { type: "application/toml" }));
    html("a", { href, download: `${name.value.trim() || "scenario"}.toml` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    if (reply.notes.length) notify("The scenario is saved.", { remarks: reply.notes });
  }
  async function store() {
    const reply = await order("store", { name: name.value });
    if (!reply) return;
    notify(`Saved as “${reply.name}”. It is now in the list of scenarios.`, { remarks: reply.notes });
    dispatchEvent(new CustomEvent("stored", { detail: reply.name }));
  }
  const about = "The file has this plan and all your changes: the weather, your messages, and your own orders, ice and weights for this ship. It does not have the trainees' orders.";
  const buttons = [button("Download scenario", download), exercise.hello.has_library && button("Save in the school's folder", store, { class: "primary" })];
  return { node: html("div.form", {}, html("p.help", {}, about), labelled("Name of the scenario", name), html("div.line.end", {}, buttons)) };
}

export function planButton() {
  let open = null;
  function show() {
    /** @type {[label: string, page: {node: Element, update?: () => void}][]} */
    const pages = [["Events", eventsPage()], ["Briefing", briefingPage()], ["Objectives", objectivesPage()], ["Save", savePage()]];
    const now = html("span.note");
    const head = html("header", {}, html("h2", {}, "Plan"), now, button("Close", () => box.close()));
    const box = dialog("plan", head, tabs(pages.map(([label, page]) => [label, page.node])));
    box.addEventListener("close", () => (open = null));
    open = () => {
      setText(now, `${exercise.state.paused ? "Paused" : "Running"} at ${clock(exercise.state.time_s)}`);
      for (const [, page] of pages) page.update?.();
    };
    open();
  }
  return { node: button("Plan", show, { title: "Coming events, briefing and objectives" }), update: () => open?.() };
}
