// Orders to the crew, and where the ice is for them to work on.

import { button, html, refill } from "../dom.js";
import { fixed } from "../format.js";
import { meter } from "../panels/imo.js";
import { equipmentList } from "../panels/outfit.js";
import { exercise } from "../station.js";
import { choiceField, flagField, group, heading, numberField, onlyIf, otherFields, override } from "./field.js";

const WORKING_PARTY_KG_H = 2000;
const PLACED = /^(deice|heat|clear|close|jettison|pump|bilge|extra)_/; // here, or with the weights
export const SIDES = [["both", "Both sides"], ["port", "Port"], ["starboard", "Starboard"]];
export const parts = () => [["", "All parts"], ...exercise.hello.ship.parts.map((part) => [part, part])];

function iceByPart() {
  const node = html("div.rows.parts");
  function update() {
    const now = exercise.state.outputs;
    const row = ([label, kg]) =>
      html("div", {}, html("span", { title: label }, label), meter(kg / (now.ice_mass_kg || 1)), html("span.figure", {}, `${fixed(kg / 1000, 1)} t`));
    const byPart = exercise.hello.ship.parts.map((part, index) => [part, now.part_ice_kg[index]]);
    refill(node, [["Port side", now.ice_port_kg], ["Starboard side", now.ice_starboard_kg], ...byPart].map(row));
  }
  return { node, update };
}

function crewOrders() {
  const hasPorts = () => exercise.hello.ship.well_part !== null;
  const turnOut = () => override({ deice_rate_kg_h: WORKING_PARTY_KG_H, ...(hasPorts() && { clear_ports: true }) });
  const standDown = () => override({ deice_rate_kg_h: 0, ...(hasPorts() && { clear_ports: false }) });
  const title = `Knock off ${WORKING_PARTY_KG_H / 1000} t an hour, and keep any freeing ports clear`;
  return [
    html("div.buttons", {}, button("Start de-icing", turnOut, { title }), button("Stand down", standDown)),
    heading("Knock ice off"),
    numberField("deice_rate_kg_h", { label: "De-icing rate", unit: "t/h", scale: 1e-3, digits: 1, range: [0, 10] }),
    choiceField("deice_part", "Work on", parts),
    choiceField("deice_side", "Side", () => SIDES),
    onlyIf(hasPorts, flagField("clear_ports", "Keep freeing ports clear")),
    onlyIf(() => exercise.hello.ship.has_closable_openings, flagField("close_openings", "Shut doors and hatches")),
    heading("Heat"),
    numberField("heat_power_w", { label: "Heating power", unit: "kW", scale: 1e-3, digits: 1, step: 1, range: [0, 200] }),
    choiceField("heat_part", "Heated part", parts),
  ];
}

export function crewControls() {
  const equipment = onlyIf(() => exercise.hello.ship.equipment.length > 0, heading("Equipment"), equipmentList());
  return group("div.form", crewOrders(), otherFields("crew", (name) => PLACED.test(name)), equipment, heading("Where the ice is"), iceByPart());
}
