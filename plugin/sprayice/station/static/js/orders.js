// Orders: sent one at a time, so that they arrive as given, and never failing silently.

import { button, html } from "./dom.js";
import { request } from "./station.js";

const NOTICE_MS = 5000;
const READING_MS_A_LETTER = 60;
/** @type {Promise<any>} */
let queue = Promise.resolve();

export const notices = html("div.notices", { role: "status" });
// The weather readers name the options of the command line. Here they are fields.
const FIELD_NAMES = { from: "“From”", to: "“To”", at: "“Place”" };
const onThisPage = (text) => text.replace(/--(from|to|at)\b/g, (_, option) => FIELD_NAMES[option]);
const topmost = () => [...document.querySelectorAll("dialog[open]")].at(-1) ?? document.body;

/** A notice leaves when there has been time to read it. One with remarks stays until it is closed. */
export function notify(text, { refused = false, remarks = [] } = {}) {
  const lines = [text, ...remarks].map((line) => html("p", {}, onThisPage(line)));
  const notice = html(refused ? "div.notice.refused" : "div.notice", {}, html("div", {}, lines));
  notice.append(button("Close", () => notice.remove()));
  notices.replaceChildren(notice);
  topmost().append(notices); // an open dialog would cover it
  const leave = () => (notice.matches(":hover") ? setTimeout(leave, NOTICE_MS) : notice.remove());
  if (!remarks.length) setTimeout(leave, NOTICE_MS + READING_MS_A_LETTER * text.length);
}

/** Resolves to the reply, or to null if the order was refused. */
export function order(op, fields) {
  queue = queue
    .then(() => {
      notices.querySelector(".refused")?.remove();
      return request(op, fields);
    })
    .catch((error) => {
      notify(`Not done: ${error.message}`, { refused: true });
      return null;
    });
  return queue;
}

/** Opens a dialog, which is removed when it closes. */
export function dialog(name, ...content) {
  const box = html(`dialog.${name}`, {}, content);
  box.addEventListener("close", () => {
    box.remove();
    topmost().append(notices);
  });
  document.body.append(box);
  box.showModal();
  return box;
}

/** Resolves to whether the instructor agreed. `detail` is text, or the fields of a form. */
export function confirmed(question, detail, verb) {
  return new Promise((resolve) => {
    const answers = [button("Cancel", () => box.close()), button(verb, () => box.close("yes"), { class: "primary" })];
    const box = dialog("question", html("h2", {}, question), html("div.form.detail", {}, detail), html("div.buttons", {}, answers));
    box.addEventListener("close", () => resolve(box.returnValue === "yes"));
  });
}
