// Day and night. The colours themselves are in css/palette.css.

import { button } from "./dom.js";
import { remembered } from "./station.js";

const root = document.documentElement;

root.dataset.palette = remembered("palette") === "night" ? "night" : "day";

export const token = (name) => getComputedStyle(root).getPropertyValue(`--${name}`).trim();

/** A colour of the palette as red, green and blue from 0 to 1. */
export const rgb = (name) => [1, 3, 5].map((at) => parseInt(token(name).slice(at, at + 2), 16) / 255);

/** The thickness at which the colours --ice-0, --ice-1 ... stand. */
export const iceStopsCm = () => token("ice-stops-cm").split(" ").map(Number);

export function paletteSwitch() {
  const other = () => (root.dataset.palette === "day" ? "night" : "day");
  const label = () => (other() === "day" ? "Day" : "Night");
  const node = button(label(), toggle, { class: "palette", title: "Change the colours" });
  function toggle() {
    root.dataset.palette = other();
    remembered("palette", root.dataset.palette);
    node.textContent = label();
    dispatchEvent(new Event("palette"));
  }
  return node;
}
