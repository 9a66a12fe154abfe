// The bridge's inclinometer. It shows her heel, in which wind, sea and list cannot be told apart.

import { html, setText, svg } from "../dom.js";
import { clamp, fixed } from "../format.js";
import { exercise } from "../station.js";

const REMEMBERED_FRAMES = 60;
const SCALE_DEG = 45;
const turned = (degrees) => `rotate(${-clamp(degrees, -SCALE_DEG, SCALE_DEG)})`;
const sided = (degrees) => `${fixed(Math.abs(degrees))}°${Math.abs(degrees) < 0.5 ? "" : degrees > 0 ? " stbd" : " port"}`;

export function inclinometerPanel() {
  const marks = Array.from({ length: 19 }, (_, index) => 5 * index - SCALE_DEG).map((degrees) => [
    svg("line.tick", { y1: 50, y2: degrees % 10 ? 53 : 56, transform: turned(degrees) }),
    degrees % 20 === 0 && svg("text", { y: 66, transform: turned(degrees) }, String(Math.abs(degrees))),
  ]);
  const [needle, port, starboard] = [svg("line.needle", { y2: 52 }), svg("line.reach", { y1: 40, y2: 50 }), svg("line.reach", { y1: 40, y2: 50 })];
  const dial = svg("svg.inclinometer", { viewBox: "-52 14 104 56", role: "img", "aria-label": "Inclinometer dial" }, marks, port, starboard, needle);
  const note = html("div.note", { "data-output": "roll_samples_deg" });
  let [frames, shownS] = [[], -1];
  function update() {
    const { time_s: timeS, rate, outputs } = exercise.state;
    if (timeS === shownS) return;
    const samples = [...outputs.roll_samples_deg];
    frames = [...(timeS < shownS ? [] : frames.slice(1 - REMEMBERED_FRAMES)), samples];
    shownS = timeS;
    const [low, high] = [Math.min(...frames.flat()), Math.max(...frames.flat())];
    const swing = samples.map((degrees) => ({ transform: turned(degrees).replace(")", "deg)") }));
    needle.style.transform = swing.at(-1).transform;
    if (rate === 1) needle.animate(swing, 1000);
    port.setAttribute("transform", turned(low));
    starboard.setAttribute("transform", turned(high));
    setText(note, sided(low) === sided(high) ? sided(low) : `${sided(low)} to ${sided(high)}`);
  }
  return { node: html("section.card.tile", { "aria-label": "Inclinometer" }, html("h2", {}, "Inclinometer"), dial, note), update };
}
