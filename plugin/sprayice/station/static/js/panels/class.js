// A class at a glance: one row a ship, with her gravest alert.

import { html, refillOnChange, setText } from "../dom.js";
import { bearing, fixed, knots } from "../format.js";
import { alertIcon } from "../icons.js";
import { exercise, goTo } from "../station.js";

const SIGNS = { met: "✓", missed: "✗", open: "·", so_far: "○" };

export const whose = ({ ship, watch }) => (watch ? `${watch.name} · ${ship}` : ship);

function sign({ result, so_far: soFar, text, detail }) {
  const shown = soFar ? "so_far" : result;
  return html("span", { "data-result": shown, title: `${text}: ${detail}${soFar ? " so far" : ""}` }, SIGNS[shown]);
}

function shipRow(ship) {
  const [name, marks, figures, alert] = ["span.label", "span.marks", "span.note", "span.gravest"].map((each) => html(each));
  const node = html("button.class-row", { type: "button", "data-ship": ship, onclick: () => goTo({ ship }) }, name, marks, figures, alert);
  node.show = (row) => {
    const now = row.outputs;
    node.setAttribute("aria-current", ship === exercise.state.ship);
    node.dataset.level = row.alert?.level ?? "";
    setText(name, whose(row));
    setText(figures, now.capsized ? "" : `GM ${fixed(now.gm_m, 2)} m · ice ${fixed(now.ice_mass_kg / 1000, 1)} t · ${bearing(now.ship_heading_deg)} ${knots(now.ship_speed_ms)}`);
    refillOnChange(marks, row.marks, () => row.marks.map(sign));
    refillOnChange(alert, row.alert, () => row.alert && [alertIcon(row.alert.level), row.alert.text]);
  };
  return node;
}

export function classList() {
  const node = html("div.class");
  function update({ fleet }) {
    if (!fleet) return;
    const ships = fleet.map((row) => row.ship);
    refillOnChange(node, ships, () => ships.map(shipRow));
    fleet.forEach((row, index) => node.children[index].show(row));
  }
  return { node, update };
}
