// The plan of the exercise: its coming events, briefing and objectives, and saving it as a scenario.

import { button, html, setText, tabs } from "../dom.js";
import { clock } from "../format.js";
import { confirmed, dialog, notify, order } from "../orders.js";
import { address, exercise } from "../station.js";
import { seconds } from "../units.js";
import { eventsPage } from "./events.js";
import { labelled } from "./form.js";
import { objectivesPage } from "./objectives.js";

/** Each box is kept as soon as it is left, so what is on screen is what is saved. */
function briefingPage() {
  const { scenario, limits } = exercise.hello;
  const boxes = {
    title: html("input", { type: "text", maxlength: 200, value: scenario.title }),
    duration_s: html("input", { type: "text", value: clock(scenario.duration_s) }),
    aim: html("textarea", { rows: 3, maxlength: limits.text_length }, scenario.aim),
    briefing: html("textarea", { rows: 10, maxlength: limits.text_length }, scenario.briefing),
  };
  async function keep(key, box) {
    if (box.value === box.defaultValue) return;
    const [typed, before] = [box.value, box.defaultValue];
    const value = key === "duration_s" ? seconds(typed) : typed;
    box.defaultValue = typed;
    if (key === "duration_s" && !value) notify("Give the length as hours and minutes, such as 6:00.", { refused: true });
    else if (await order("plan", { [key]: value })) return;
    box.defaultValue = before;
    if (key !== "briefing") box.value = before; // A long text stays, so that it can be mended.
  }
  const keepAll = () => Promise.all(Object.entries(boxes).map((entry) => keep(...entry)));
  const print = html("a.button", { href: address("/briefing"), target: "_blank" }, "Open to print");
  const head = html("div.pair", {}, labelled("Title", boxes.title), labelled("Length, h:mm", boxes.duration_s));
  const texts = [labelled("Aim, for the instructor", boxes.aim), labelled("Briefing", boxes.briefing)];
  return { node: html("div.form", { onchange: keepAll }, head, texts, html("div.line.end", {}, html("span.label.note", {}, "Changes are kept as you make them."), print)), keep: keepAll };
}

const saved = []; // by this page, since its last hello

function savePage() {
  const { scenario, own_scenarios: own } = exercise.hello;
  const name = html("input", { type: "text", maxlength: 100, value: own.includes(scenario.name) ? scenario.name : `${scenario.name}-2` });
  async function download() {
    const reply = await order("export");
    if (!reply) return;
    const href = URL.createObjectURL(new Blob([reply.data], { type: "application/toml" }));
    html("a", { href, download: `${name.value.trim() || "scenario"}.toml` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    if (reply.notes.length) notify("The scenario is saved.", { remarks: reply.notes });
  }
  async function store() {
    const wanted = name.value.trim();
    const replace = exercise.hello.own_scenarios.concat(saved).some((each) => each.toLowerCase() === wanted.toLowerCase());
    if (replace && !(await confirmed(`Replace “${wanted}”?`, "The school's folder has a scenario of this name.", "Replace"))) return;
    const reply = await order("store", { name: name.value, replace });
    if (!reply) return;
    saved.push(reply.name);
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
    /** @type {[label: string, page: {node: Element, update?: () => void, keep?: () => void}][]} */
    const pages = [["Events", eventsPage()], ["Briefing", briefingPage()], ["Objectives", objectivesPage()], ["Save", savePage()]];
    const now = html("span.note");
    const head = html("header", {}, html("h2", {}, "Plan"), now, button("Close", () => box.close()));
    const box = dialog("plan", head, tabs(pages.map(([label, page]) => [label, page.node])));
    box.addEventListener("close", () => {
      open = null;
      for (const [, page] of pages) page.keep?.(); // Escape leaves a box with no change event.
    });
    open = () => {
      setText(now, `${exercise.state.paused ? "Paused" : "Running"} at ${clock(exercise.state.time_s)}`);
      for (const [, page] of pages) page.update?.();
    };
    open();
  }
  return { node: button("Plan", show, { title: "Coming events, briefing and objectives" }), update: () => open?.() };
}
