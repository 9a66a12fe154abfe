// The instructor's page: which panels it has, and where.

import { crewControls } from "./controls/crew.js";
import { exerciseControls } from "./controls/exercise.js";
import { helmControls } from "./controls/helm.js";
import { timeControls } from "./controls/time.js";
import { traineeControls } from "./controls/trainee.js";
import { weatherControls } from "./controls/weather.js";
import { weightControls } from "./controls/weights.js";
import { button, card, html, refill, tabs } from "./dom.js";
import { keepForecast } from "./forecast.js";
import { notices, order } from "./orders.js";
import { aheadPanel } from "./panels/ahead.js";
import { alertBanner, alertList } from "./panels/alerts.js";
import { classList } from "./panels/class.js";
import { gzPanel } from "./panels/gz.js";
import { imoPanel } from "./panels/imo.js";
import { logList } from "./panels/log.js";
import { hasChart, plotterPanel } from "./panels/plotter.js";
import { polarPanel } from "./panels/polar.js";
import { railsPanel } from "./panels/rails.js";
import { TILES, tile } from "./panels/tiles.js";
import { topBar } from "./panels/top-bar.js";
import { planButton } from "./plan/plan.js";
import { shipView } from "./ship/view.js";
import { address, exercise, follow, remembered } from "./station.js";

const main = html("main.instructor");
const bar = topBar(main);
const panels = [];

function place(panel) {
  panels.push(panel);
  return panel.node;
}

function build() {
  const acknowledge = (alerts, ship = exercise.state.ship) => order("acknowledge", { alerts, ship });
  const forecast = keepForecast(() => panels.forEach((panel) => panel.update({})));
  const classRows = place(classList());
  const controls = Object.entries({
    Weather: weatherControls,
    Helm: helmControls,
    Crew: crewControls,
    Weights: weightControls,
    Exercise: exerciseControls,
    Trainee: traineeControls,
  }).map(([label, make]) => [label, place(make())]);
  const events = [["Alerts", place(alertList(acknowledge))], ["Log", place(logList())], ["Class", classRows]];
  const kept = (name, pages, first) => tabs(pages, Number(remembered(name, undefined, "sessionStorage") ?? first), (index) => remembered(name, index, "sessionStorage"));
  refill(bar.middle, place(timeControls()), place(alertBanner(acknowledge)));
  refill(bar.links, place(planButton()), html("a.button", { href: address("/debrief"), target: "_blank" }, "Debrief"));
  const [ship, plotter] = [place(shipView()), place(plotterPanel())];
  const fold = button("Engineering", () => (main.toggleAttribute("data-engineering"), arrange()), { title: "Her figures, rails, GZ curve and look-ahead" });
  const [views, classCard] = [html("div.views-row", {}, ship, plotter), card("class-card", "Class", fold)];
  const [eventTabs, eventPanes] = kept("events", events, 0);
  refill(
    main,
    html("section.card.controls", { "aria-label": "Controls" }, kept("controls", controls, 0)),
    classCard,
    html("div.tiles", {}, Object.keys(TILES).map((name) => place(tile(name)))),
    views,
    html("div.side", {}, place(railsPanel()), html("section.card.events", { "aria-label": "Alerts and log" }, eventTabs, eventPanes)),
    html("div.analysis", {}, [gzPanel(), imoPanel(forecast), aheadPanel(forecast), polarPanel(forecast)].map(place)),
  );
  main.toggleAttribute("data-engineering", remembered("engineering", undefined, "sessionStorage") === "true");

  // With a class, its list and the plotter come first, and one ship's engineering is folded away.
  function arrange() {
    const [isClass, isOpen] = [exercise.hello.ships.length > 1, main.hasAttribute("data-engineering")];
    main.classList.toggle("with-class", isClass);
    fold.setAttribute("aria-pressed", remembered("engineering", isOpen, "sessionStorage") ?? isOpen);
    [classCard.hidden, eventTabs.lastChild.hidden, plotter.hidden] = [!isClass, isClass, !hasChart()];
    const home = isClass ? classCard : eventPanes.at(-1);
    if (classRows.parentNode !== home) home.append(classRows);
    if (isClass && !eventPanes.at(-1).hidden) eventTabs.firstChild.click();
  }
  panels.unshift({ update: ({ hello }) => hello && arrange() });
}

document.body.append(bar.node, main, notices);
follow((frame) => {
  bar.update();
  if (exercise.lost) return;
  if (!panels.length) build();
  for (const panel of panels) panel.update(frame);
});
