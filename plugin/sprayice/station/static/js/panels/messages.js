// What a trainee reads: the briefing, the messages, and their own orders.

import { button, card, html, refillOnChange } from "../dom.js";
import { clock } from "../format.js";
import { dialog } from "../orders.js";
import { address, exercise } from "../station.js";

export function showBriefing() {
  const { title, text, objectives } = exercise.hello.briefing;
  const marked = objectives.length > 0 && [html("h3", {}, "You will be marked on"), html("ol", {}, objectives.map((each) => html("li", {}, each)))];
  const print = html("a.button", { href: address("/briefing"), target: "_blank" }, "Open to print");
  const close = button("Understood", () => box.close(), { class: "primary", autofocus: true });
  /** @type {HTMLDialogElement} */
  const earlier = document.querySelector("dialog.briefing");
  earlier?.close();
  const box = dialog("briefing", html("h2", {}, title), html("div.pane", {}, html("p.prose", {}, text), marked), html("div.buttons", {}, print, close));
}

const from = (entry) => `${clock(entry.time_s)} · ${entry.kind === "message" ? entry.sender || "Message" : `${entry.kind === "report" ? "Report" : "Order"} by ${entry.by}`}`;

export function messagesPanel() {
  const list = html("div.pane.messages");
  const node = card("messages-card", "Messages and orders", null, list);
  const row = (entry) => html(`div.message.${entry.kind}-entry`, {}, html("div.note", {}, from(entry)), html("div.prose", {}, entry.text));
  function update() {
    node.hidden = !exercise.log.length;
    refillOnChange(list, [exercise.log.length, exercise.log.at(-1)], () => exercise.log.slice(-100).reverse().map(row));
  }
  return { node, update };
}

/** The newest message stands in the top bar until it has been read. */
export function messageBanner() {
  const node = html("div.message-banner", { role: "alert" });
  const read = new Set();
  const keyOf = (entry) => `${entry.time_s} ${entry.text}`;
  function open(unread) {
    for (const entry of unread) read.add(keyOf(entry));
    const texts = unread.map((entry) => [html("h3", {}, from(entry)), html("p.prose", {}, entry.text)]);
    const box = dialog("briefing", html("div.pane", {}, texts), html("div.buttons", {}, button("Close", () => box.close(), { class: "primary" })));
    update();
  }
  function update() {
    const messages = exercise.log.filter((entry) => entry.kind === "message");
    for (const key of read) if (!messages.some((entry) => keyOf(entry) === key)) read.delete(key); // a rewind took it back
    const unread = messages.filter((entry) => !read.has(keyOf(entry)));
    const last = unread.at(-1);
    const label = unread.length > 1 ? `Read all ${unread.length}` : "Read";
    refillOnChange(node, unread, () => last && [html("span.text", {}, `${last.sender || "Message"}: ${last.text}`), button(label, () => open(unread))]);
  }
  return { node, update };
}
