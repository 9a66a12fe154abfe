// The trainee's page. It lays out whichever instruments and orders the station sends it.

import { aloneBar } from "./controls/alone.js";
import { ordersCard, signOnCard } from "./controls/bridge.js";
import { button, card, html, refill } from "./dom.js";
import { notices } from "./orders.js";
import { alertList } from "./panels/alerts.js";
import { barometerPanel } from "./panels/barometer.js";
import { conditionsPanel } from "./panels/conditions.js";
import { gzPanel } from "./panels/gz.js";
import { imoPanel } from "./panels/imo.js";
import { inclinometerPanel } from "./panels/inclinometer.js";
import { messageBanner, messagesPanel, showBriefing } from "./panels/messages.js";
import { equipmentPanel, tanksPanel } from "./panels/outfit.js";
import { plotterPanel } from "./panels/plotter.js";
import { railsPanel } from "./panels/rails.js";
import { stopwatchPanel } from "./panels/stopwatch.js";
import { TILES, tile } from "./panels/tiles.js";
import { topBar } from "./panels/top-bar.js";
import { shipView } from "./ship/view.js";
import { exercise, follow } from "./station.js";

function alertsPanel() {
  const list = alertList();
  return { ...list, node: card("events", "Alerts", null, html("div.pane", {}, list.node)) };
}

const VIEWS = { bridge: () => shipView({ fromBridge: true }), ship: shipView, track: plotterPanel };
const INSTRUMENTS = {
  ...Object.fromEntries(Object.keys(TILES).map((name) => [name, () => tile(name)])),
  list: inclinometerPanel,
  stopwatch: stopwatchPanel,
  barometer: barometerPanel,
  weather: conditionsPanel,
  alerts: alertsPanel,
  equipment: equipmentPanel,
  rails: railsPanel,
  gz: gzPanel,
  imo: imoPanel,
  tanks: tanksPanel,
};

const main = html("main.trainee");
const bar = topBar(main);
const [banner, messages, briefing] = [messageBanner(), messagesPanel(), button("Briefing", showBriefing, { hidden: true })];
const [alone, made] = [aloneBar(), {}];
let orders, laidOut, briefed;

function layOut() {
  const { trainee: shown, trainee_orders: kinds, seated } = exercise.state;
  function group(selector, makers) {
    const names = Object.keys(makers).filter((name) => shown.includes(name));
    return names.length > 0 && html(selector, {}, names.map((name) => (made[name] ??= makers[name]()).node));
  }
  orders = kinds.length > 0 && (seated ? ordersCard() : signOnCard());
  const instruments = group(shown.length > 9 ? "div.instruments.many" : "div.instruments", INSTRUMENTS);
  refill(
    main,
    html("div.desk", {}, orders.node, messages.node),
    group("div.view", VIEWS),
    instruments,
    !shown.length && html("p.empty", {}, "The instructor is showing no instruments."),
  );
}

function brief() {
  const text = JSON.stringify(exercise.hello.briefing);
  briefing.hidden = !exercise.hello.briefing;
  // It opens by itself before the start, but never over a running exercise.
  if (text !== briefed && !briefing.hidden && exercise.state.time_s === 0 && !exercise.state.seated) showBriefing();
  briefed = text;
}

exercise.isTrainee = true;
refill(bar.middle, banner.node);
refill(bar.links, briefing);
document.body.append(bar.node, alone.node, main, notices);
follow((frame) => {
  bar.update();
  if (exercise.lost) return;
  const { trainee: shown, trainee_orders: kinds, seated } = exercise.state;
  const layout = JSON.stringify([shown, kinds, seated]);
  if (layout !== laidOut) layOut();
  laidOut = layout;
  if (frame.hello) brief();
  for (const panel of [alone, banner, messages, orders, ...shown.map((name) => made[name])]) panel.update?.(frame);
});
