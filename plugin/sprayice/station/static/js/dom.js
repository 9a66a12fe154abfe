// Building the page. Strings only ever become text nodes, so no name or note can be markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...present(children));
  return node;
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** `html("div.row.wide", {title: "x"}, child, ...)` */
export function html(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  return fill(document.createElement(tag), { class: classes.join(" ") || null, ...attributes }, children);
}

export function svg(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  return fill(node, { class: classes.join(" ") || null, ...attributes }, children);
}

export function refill(node, ...children) {
  node.replaceChildren(...present(children));
}

/** Refills only when `key` changes, so that a tick never takes a button from under the mouse. */
export function refillOnChange(node, key, build) {
  const text = JSON.stringify(key);
  if (node.filledFor !== text) refill(node, build());
  node.filledFor = text;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export const button = (label, onclick, attributes = {}) =>
  html("button", { type: "button", onclick, ...attributes }, label);

/** `options` is a list of [value, label]. */
export const optionsOf = (options) => options.map(([value, label]) => html("option", { value }, label));

export const select = (label, options, onchange) =>
  html("select", { "aria-label": label, onchange: (event) => onchange?.(event.target.value) }, optionsOf(options));

export const card = (name, title, extra, ...body) =>
  html(`section.card.${name}`, { "aria-label": title }, html("header", {}, html("h2", {}, title), extra), body);

export function tabs(pages, first = 0, onShow = (_index) => {}) {
  const buttons = pages.map(([label], index) => button(label, () => show(index), { role: "tab" }));
  const panes = pages.map(([, node]) => html("div.pane", { role: "tabpanel", tabindex: 0 }, node));
  function show(chosen) {
    buttons.forEach((each, index) => each.setAttribute("aria-selected", index === chosen));
    panes.forEach((each, index) => (each.hidden = index !== chosen));
    onShow(chosen);
  }
  show(first);
  return [html("div.tabs", { role: "tablist" }, buttons), panes];
}

/** An SVG that fills its box. `draw(width, height, rem)` runs again whenever the box changes. */
export function drawing(name) {
  const picture = svg("svg");
  const node = html(`div.drawing.${name}`, {}, picture);
  let draw, box;
  function paint() {
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    if (draw && box?.width) refill(picture, draw(box.width, box.height, rem));
  }
  new ResizeObserver(([entry]) => {
    box = entry.contentRect;
    paint();
  }).observe(node);
  return {
    node,
    show(next) {
      draw = next;
      paint();
    },
  };
}

export const linear = (from, to, start, end) => (value) => start + ((value - from) / (to - from || 1)) * (end - start);

export const pathThrough = (points) => `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;
