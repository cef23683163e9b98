const sweeps = data;
const FIXED = new Map(Object.entries({ rnap: BLUE, minus10: BLUE, minus35: "#56B4E9", repressor: RED, activator: "#009E73" }));
const OTHERS = ["#E69F00", "#CC79A7", "#222222", "#777777", "#009E73", RED];
const NAMES = new Map(Object.entries({ rnap: "RNAP", minus35: "−35", minus10: "−10" }));
let sweep, place, panels;

const shown = (value) => (typeof value === "number" ? String(+value.toPrecision(4)) : String(value));
const regionName = (name) => plain(NAMES.get(name) ?? name);

function pointAt(indices) {
  return indices.reduce((point, i, axis) => point * sweep.axes[axis].values.length + i, 0);
}

function drawFootprint() {
  byId("footprint").hidden = !sweep.footprints;
  if (!sweep.footprints) return;
  const point = pointAt(place), length = sweep.positions.length;
  const signed = Array.from(numbers(sweep, "footprints").subarray(point * length, (point + 1) * length));
  const regions = sweep.layouts[sweep.layout_of[point]].map(([name, ends]) => [regionName(name), ends]);
  plotFootprint("footprint", sweep.positions, signed, regions, "Mean information (bits)");
}

// The means of up to eight equal groups.
function trend(x, y) {
  const pairs = x.map((value, i) => [value, y[i]]).filter((pair) => pair.every(Number.isFinite)).sort(([a], [b]) => a - b);
  const distinct = [...new Set(pairs.map(([value]) => value))], count = Math.min(8, Math.floor(pairs.length / 8));
  const groups = distinct.length <= 8
    ? distinct.map((value) => pairs.filter(([own]) => own === value))
    : Array.from({ length: count }, (_, g) => pairs.slice((g * pairs.length) / count, ((g + 1) * pairs.length) / count));
  return { x: groups.map((group) => group[group.length >> 1][0]), y: groups.map((group) => group.reduce((sum, [, value]) => sum + value, 0) / group.length) };
}

// One plot for each axis: along it, with the other sliders held where they are.
// A sampled axis has one for each of its settings, with a dot for each sample.
function drawCurve(holder, { a, axis, sampled }) {
  const [, metric] = sweep.metrics[byId("metric").selectedIndex];
  const means = numbers(metric, "mean"), deviations = numbers(metric, "sd");
  const parts = metric.by_region ? sweep.regions : [metric.label];
  const points = axis.values.map((_, i) => pointAt(place.map((held, b) => (b === a ? i : held))));
  const x = axis.numeric ? axis.values : axis.values.map((value) => plain(shown(value)));
  const others = parts.filter((name) => !FIXED.has(name));
  const traces = parts.flatMap((name, r) => {
    const of = (values) => points.map((point) => values[point * parts.length + r]);
    const color = FIXED.get(name) ?? OTHERS[others.indexOf(name) % OTHERS.length];
    const size = x.map((_, i) => (i === (place[a] ?? 0) ? 11 : 4));
    if (sampled) {
      const dots = { x, y: of(means), name: regionName(name), legendgroup: name, showlegend: false, mode: "markers", marker: { color, size, opacity: 0.35, line: { width: 0 } } };
      return [dots, { ...trend(x, dots.y), name: dots.name, legendgroup: name, mode: "lines", line: { color }, hoverinfo: "skip" }];
    }
    return { x, y: of(means), name: regionName(name), mode: axis.numeric ? "lines+markers" : "markers", line: { color }, marker: { color, size, opacity: 1, line: { width: 0 } }, error_y: { array: of(deviations), color: color + "77", thickness: 1, width: 0 } };
  });
  const type = axis.log ? "log" : axis.numeric ? "linear" : "category";
  const across = { title: { text: plain(axis.label) }, type, ...(axis.log && { nticks: 6 }) };
  const up = { title: { text: plain(metric.label) }, exponentformat: "none" };
  Plotly.react(holder, traces.filter((trace) => trace.y.some(Number.isFinite)), layout(across, up, { showlegend: true }), CONFIG);
}

function draw() {
  drawFootprint();
  panels.forEach((panel, i) => drawCurve(byId("curves").children[i], panel));
  sweep.axes.forEach((axis, a) => {
    if (axis.settings) byId("sliders").children[a].lastChild.textContent = `${axis.values[place[a]]}: ${axis.settings.map((own) => `${own.label} ${shown(own.values[place[a]])}`).join(", ")}`;
  });
}

function slider(axis, a) {
  if (axis.settings) return element("label", {}, `${axis.label} (click a dot to choose another)`, element("output", {}));
  const output = element("output", { textContent: shown(axis.values[place[a]]) });
  const input = element("input", { type: "range", min: 0, max: axis.values.length - 1, value: place[a] });
  input.addEventListener("input", () => {
    place[a] = input.valueAsNumber;
    output.textContent = shown(axis.values[place[a]]);
    draw();
  });
  return element("label", {}, axis.label, output, input);
}

function choose() {
  sweep = sweeps[byId("sweep").selectedIndex];
  place = sweep.axes.map((axis) => (axis.numeric && !axis.settings ? Math.floor(axis.values.length / 2) : 0));
  const chosen = byId("metric").value;
  byId("metric").replaceChildren(...sweep.metrics.map(([name, { label }]) => element("option", { value: name, textContent: label, selected: name === chosen })));
  byId("sliders").replaceChildren(...sweep.axes.map(slider));
  [...byId("curves").children].forEach((holder) => Plotly.purge(holder));
  panels = sweep.axes.flatMap((axis, a) => axis.settings?.map((own) => ({ a, axis: own, sampled: true })) ?? [{ a, axis }]);
  if (!panels.length) panels = [{ a: 0, axis: { label: "", values: [""], numeric: false } }];
  byId("curves").replaceChildren(...panels.map(() => element("div", {})));
  byId("about").textContent = [
    sweep.replicates > 1 ? `Mean${panels.every(({ sampled }) => sampled) ? "" : " ± SD"} of ${sweep.replicates} replicates.` : "One replicate.",
    sweep.footprints ? "Orange: mutations raise expression; blue: they lower it." : "This sweep records no footprints.",
    sweep.thinned ? "The grid is thinned to fit this page; its cube holds every point." : "",
    sweep.credit,
  ].join(" ");
  draw();
  panels.forEach(({ a, sampled }, i) => sampled && byId("curves").children[i].on("plotly_click", ({ points }) => {
    place[a] = points[0].pointIndex;
    draw();
  }));
}

function show(view) {
  for (const button of document.querySelectorAll("nav button")) {
    const section = byId(button.dataset.view);
    section.hidden = button.dataset.view !== view;
    button.hidden = !section.children.length;
    button.setAttribute("aria-pressed", !section.hidden);
  }
}

for (const button of document.querySelectorAll("nav button")) {
  button.addEventListener("click", () => show(button.dataset.view));
}
for (const { name, title } of sweeps) {
  byId("sweep").append(element("option", { value: name, textContent: title }));
}
byId("sweep").addEventListener("change", choose);
byId("metric").addEventListener("change", draw);
// Open on the sweep that has the most to slide through.
const sizes = sweeps.map(({ axes }) => axes.reduce((points, axis) => points * axis.values.length, 1));
byId("sweep").selectedIndex = sizes.indexOf(Math.max(...sizes));
show("sweeps");
choose();
