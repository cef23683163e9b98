const sweeps = data;
const FIXED = new Map(Object.entries({ rnap: BLUE, minus10: BLUE, minus35: "#56B4E9", repressor: RED, activator: "#009E73" }));
const OTHERS = ["#E69F00", "#CC79A7", "#222222", "#777777", "#009E73", RED];
const NAMES = new Map(Object.entries({ rnap: "RNAP", minus35: "−35", minus10: "−10" }));
let sweep, place;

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

// One plot for each axis: along it, with the other sliders held where they are.
function drawCurve(holder, a) {
  const axis = sweep.axes[a] ?? { label: "", values: [""], numeric: false };
  const [, metric] = sweep.metrics[byId("metric").selectedIndex];
  const means = numbers(metric, "mean"), deviations = numbers(metric, "sd");
  const parts = metric.by_region ? sweep.regions : [metric.label];
  const points = axis.values.map((_, i) => pointAt(place.map((held, b) => (b === a ? i : held))));
  const x = axis.numeric ? axis.values : axis.values.map((value) => plain(shown(value)));
  const others = parts.filter((name) => !FIXED.has(name));
  const traces = parts.map((name, r) => {
    const of = (values) => points.map((point) => values[point * parts.length + r]);
    const color = FIXED.get(name) ?? OTHERS[others.indexOf(name) % OTHERS.length];
    const size = x.map((_, i) => (i === (place[a] ?? 0) ? 11 : 4));
    return { x, y: of(means), name: regionName(name), mode: axis.numeric ? "lines+markers" : "markers", line: { color }, marker: { color, size, opacity: 1, line: { width: 0 } }, error_y: { array: of(deviations), color: color + "77", thickness: 1, width: 0 } };
  });
  const type = axis.log ? "log" : axis.numeric ? "linear" : "category";
  const across = { title: { text: plain(axis.label) }, type, ...(axis.log && { nticks: 6 }) };
  const up = { title: { text: plain(metric.label) }, exponentformat: "none" };
  Plotly.react(holder, traces.filter((trace) => trace.y.some(Number.isFinite)), layout(across, up, { showlegend: true }), CONFIG);
}

function draw() {
  drawFootprint();
  [...byId("curves").children].forEach(drawCurve);
}

function slider(axis, a) {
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
  place = sweep.axes.map((axis) => (axis.numeric ? Math.floor(axis.values.length / 2) : 0));
  const chosen = byId("metric").value;
  byId("metric").replaceChildren(...sweep.metrics.map(([name, { label }]) => element("option", { value: name, textContent: label, selected: name === chosen })));
  byId("sliders").replaceChildren(...sweep.axes.map(slider));
  [...byId("curves").children].forEach((holder) => Plotly.purge(holder));
  byId("curves").replaceChildren(...Array.from({ length: place.length || 1 }, () => element("div", {})));
  byId("about").textContent = [
    sweep.replicates > 1 ? `Mean ± SD of ${sweep.replicates} replicates.` : "One replicate.",
    sweep.footprints ? "Orange: mutations raise expression; blue: they lower it." : "This sweep records no footprints.",
    sweep.thinned ? "The grid is thinned to fit this page; its cube holds every point." : "",
    sweep.credit,
  ].join(" ");
  draw();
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
