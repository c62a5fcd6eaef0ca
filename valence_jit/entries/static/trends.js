// For each verb, the share of each frame in each group, with its interval.
const CARDS = { sought: "Verb", unit: "verbs", atATime: 5, getText: ([verb]) => verb };
const PLOT = { left: 44, top: 8, height: 110, width: 720, labels: 120, leastStep: 16, longestLabel: 24 };
const areNumbers = data.groups.every((group) => Number.isFinite(Number(group)));
const plotWidth = areNumbers ? PLOT.width : Math.max(PLOT.width, PLOT.leastStep * data.groups.length);

function draw(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

// Years stand as far apart as they are.
const places = data.groups.map((group, i) => areNumbers ? Number(group) : i);
const firstPlace = places.reduce((a, b) => Math.min(a, b));
const span = places.reduce((a, b) => Math.max(a, b)) - firstPlace || 1;

function findX(group) {
  return PLOT.left + 20 + (plotWidth - 40) * (places[group] - firstPlace) / span;
}

function drawLabels() {
  const y = PLOT.top + PLOT.height + 14;
  const labels = [];
  let last = -Infinity;
  data.groups.forEach((name, group) => {
    const x = findX(group);
    if (areNumbers && Math.abs(x - last) < 40) return;
    last = x;
    const placing = areNumbers ? { "text-anchor": "middle" } : { "text-anchor": "end", transform: `rotate(-65 ${x} ${y})` };
    labels.push(draw("text", { x, y, ...placing }, name.slice(0, PLOT.longestLabel)));
  });
  return labels;
}

function drawPlot(verb, frame, points) {
  const highest = Math.ceil(10 * points.reduce((most, point) => Math.max(most, point[4]), 0.1)) / 10;
  const findY = (share) => PLOT.top + PLOT.height * (1 - share / highest);
  const size = { width: PLOT.left + plotWidth, height: PLOT.top + PLOT.height + (areNumbers ? 20 : PLOT.labels) };
  const plot = draw("svg", { ...size, role: "img", "aria-label": `${verb} ${frame} by ${data.column}` }, ...drawLabels());
  for (const share of [0, highest / 2, highest]) {
    const y = findY(share);
    plot.append(
      draw("line", { class: "grid", x1: PLOT.left, x2: size.width, y1: y, y2: y }),
      draw("text", { x: PLOT.left - 4, y: y + 4, "text-anchor": "end" }, `${formatNumber(100 * share)}%`));
  }
  for (const [group, count, total, low, high] of points) {
    const x = findX(group);
    const figures = `${formatNumber(100 * count / total)}% (${formatNumber(count)} of ${formatNumber(total)})`;
    plot.append(draw("g", {},
      draw("title", {}, `${data.groups[group]}: ${figures}`),
      draw("line", { class: "interval", x1: x, x2: x, y1: findY(low), y2: findY(high) }),
      draw("circle", { cx: x, cy: findY(count / total), r: 3.5 })));
  }
  return plot;
}

function makeCard([verb, frames]) {
  const plots = frames.map(([frame, p, points]) => make("div", { className: "plot" },
    make("div", { className: "top" }, makeNotation(frame), make("small", {}, `share of the clauses, with 95% intervals; ${formatP(p)}`)),
    drawPlot(verb, frame, points)));
  return make("section", { className: "schema" }, make("h2", {}, verb), ...plots);
}
