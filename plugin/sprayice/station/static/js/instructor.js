// The instructor's page: which panels it has, and where.

import { crewControls } from "./controls/crew.js";
import { exerciseControls } from "./controls/exercise.js";
import { helmControls } from "./controls/helm.js";
import { timeControls } from "./controls/time.js";
import { traineeControls } from "./controls/trainee.js";
import { weatherControls } from "./controls/weather.js";
import { weightControls } from "./controls/weights.js";
import { html, refill, tabs } from "./dom.js";
import { keepForecast } from "./forecast.js";
import { notices, order } from "./orders.js";
import { aheadPanel } from "./panels/ahead.js";
import { alertBanner, alertList } from "./panels/alerts.js";
import { classList } from "./panels/class.js";
import { gzPanel } from "./panels/gz.js";
import { imoPanel } from "./panels/imo.js";
import { logList } from "./panels/log.js";
import { polarPanel } from "./panels/polar.js";
import { railsPanel } from "./panels/rails.js";
import { TILES, tile } from "./panels/tiles.js";
import { topBar } from "./panels/top-bar.js";
import { planButton } from "./plan/plan.js";
import { shipView } from "./ship/view.js";
import { address, exercise, follow } from "./station.js";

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
  const controls = Object.entries({
    Weather: weatherControls,
    Helm: helmControls,
    Crew: crewControls,
    Weights: weightControls,
    Exercise: exerciseControls,
    Trainee: traineeControls,
  }).map(([label, make]) => [label, place(make())]);
  const events = [
    ["Alerts", place(alertList(acknowledge))],
    ["Log", place(logList())],
    ["Class", place(classList())],
  ];
  refill(bar.middle, place(timeControls()), place(alertBanner(acknowledge)));
  refill(bar.links, place(planButton()), html("a.button", { href: address("/debrief"), target: "_blank" }, "Debrief"));
  refill(
    main,
    html("section.card.controls", { "aria-label": "Controls" }, tabs(controls)),
    html("div.tiles", {}, Object.keys(TILES).map((name) => place(tile(name)))),
    place(shipView()),
    html("div.side", {}, place(railsPanel()), html("section.card.events", { "aria-label": "Alerts and log" }, tabs(events, exercise.hello.ships.length > 1 ? 2 : 0))),
    html("div.analysis", {}, [gzPanel(), imoPanel(forecast), aheadPanel(forecast), polarPanel(forecast)].map(place)),
  );
}

document.body.append(bar.node, main, notices);
follow((frame) => {
  bar.update();
  if (exercise.lost) return;
  if (!panels.length) build();
  for (const panel of panels) panel.update(frame);
});
