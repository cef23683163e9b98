const { promoters, conditions, positions } = data;
const MEASURES = { explained_variance: "Explained variance", variants: "Variants", reads: "Reads", barcode_spread: "Barcode spread", replicate_agreement: "Agreement of replicates (Spearman)" };
const MARGIN = { l: 110, r: 90, t: 25, b: 50 };
const MOST_ROWS = 2000;
const minus = (text) => String(text).replaceAll("-", "−");
const fixed = (value) => (value === null ? "" : minus(value.toFixed(2)));
const span = (row) => minus(row.start < row.end ? `${row.start} to ${row.end}` : `${row.start}`);
const role = (row) => (row.kind === "rnap" ? "RNAP" : `${row.kind.replace("_", " ")} ${minus(row.mutation ?? "")}`.trim());
const kind = (row) => (!row.factor ? role(row) : row.kind === "unknown" ? row.factor : `${row.factor} (${role(row)})`);
const isPiece = (site, named) => site.promoter === named.promoter && `+${site.factor}+`.includes(`+${named.factor}+`) && site.start <= named.end && site.end >= named.start;
const interval = (value, low, high) => `${fixed(value)} (${fixed(low)} to ${fixed(high)})`;
const chance = (p) => (p <= 1e-300 ? "< 1e−300" : minus(p.toPrecision(2)));
// Names go on an axis by number, so that one which looks like a number or a date stays text.
const named = (names) => ({ tickvals: names.map((_, i) => i), ticktext: names.map((name) => plain(name.length > 24 ? name.slice(0, 23) + "…" : name)), showgrid: false, rangemode: "normal" });

function fill(id, headings, rows, empty) {
  const line = (tag, cells) => element("tr", {}, ...cells.map((text) => element(tag, { textContent: text })));
  const parts = [element("thead", {}, line("th", headings)), element("tbody", {}, ...rows.map((cells) => line("td", cells)))];
  byId(id).replaceChildren(...(rows.length ? parts : [element("tbody", {}, line("td", [empty]))]));
}

function along(key, p, c) {
  const start = (p * conditions.length + c) * positions.length;
  return Array.from(numbers(data, key).subarray(start, start + positions.length));
}

function drawQuality() {
  const key = byId("measure").value, cells = conditions.map(() => promoters.map(() => []));
  const crosses = { type: "scatter", mode: "markers", x: [], y: [], marker: { symbol: "x-thin", size: 9, line: { color: RED, width: 2 } }, hoverinfo: "skip" };
  for (const row of data.quality) {
    const p = promoters.indexOf(row.promoter), c = conditions.indexOf(row.condition);
    if (!row.usable) crosses.x.push(p), crosses.y.push(c);
    else if (row[key] !== null) cells[c][p].push(row[key]);
  }
  const z = cells.map((row) => row.map((values) => (values.length ? values.reduce((a, b) => a + b) / values.length : null)));
  const known = z.map((row) => row.filter((value) => value !== null)).flatMap((row) => [Math.min(0, ...row), Math.max(0, ...row)]);
  const text = conditions.map((c) => promoters.map((p) => `${plain(p)}, ${plain(c)}`));
  const map = { type: "heatmap", z, text, colorscale: "Viridis", zmin: Math.min(0, ...known), zmax: Math.max(1e-9, ...known), texttemplate: promoters.length <= 24 ? (["variants", "reads"].includes(key) ? "%{z:.2~s}" : "%{z:.2f}") : "", xgap: 1, ygap: 1, hoverongaps: false, colorbar: { thickness: 12 }, hovertemplate: "%{text}: %{z:.3g}<extra></extra>" };
  const size = { margin: MARGIN, height: 120 + 20 * Math.max(conditions.length, 4), showlegend: false };
  Plotly.react("quality", [map, crosses], layout({ ...named(promoters), range: [-0.5, promoters.length - 0.5] }, { ...named(conditions), range: [conditions.length - 0.5, -0.5] }, size), CONFIG);
}

function drawPromoter() {
  const p = byId("promoter").selectedIndex, c = byId("condition").selectedIndex;
  const [sites, changed] = [data.sites, data.differences].map((rows) => rows.filter((row) => row.promoter === promoters[p]));
  const box = (color, width) => (row) => {
    const y = conditions.indexOf(row.condition);
    return { type: "rect", x0: row.start - 0.5, x1: row.end + 0.5, y0: y - 0.45, y1: y + 0.45, line: { color, width } };
  };
  // On a white edge, a box shows over dark cells too; but in a narrow one the edge would hide them.
  const boxes = (rows, width) => [...rows.filter((row) => row.end - row.start > 1).map(box("#fff", width + 2)), ...rows.map(box("#222", width))];
  const map = { type: "heatmap", x: positions, z: conditions.map((_, i) => along("z", p, i)), zmin: -6, zmax: 6, colorscale: [[0, BLUE], [0.5, "#fff"], [1, RED]], hoverongaps: false, colorbar: { thickness: 12, title: { text: "z" } }, hovertemplate: "%{x}: z = %{z:.1f}<extra></extra>" };
  const size = { margin: MARGIN, height: 90 + 22 * Math.max(conditions.length, 4), plot_bgcolor: "#e4e4e4", shapes: [...boxes(sites, 0.8), ...boxes(changed, 2.5)] };
  const labels = named(conditions);
  labels.ticktext[c] = `<b>${labels.ticktext[c]}</b>`;
  Plotly.react("heatmap", [map], layout({ ...positionAxis(positions), showgrid: false }, { ...labels, range: [conditions.length - 0.5, -0.5] }, size), CONFIG);

  const own = sites.filter((row) => row.condition === conditions[c]), signed = along("footprints", p, c);
  const regions = [
    ...data.factors.filter((named) => own.some((row) => isPiece(row, named))).map((named) => [plain(named.factor), [named.start, named.end]]),
    ...own.filter((row) => !row.factor).map((row) => [String(row.rank), [row.start, row.end]]),
  ];
  plotFootprint("footprint", positions, signed, regions, "Information (bits)", { margin: MARGIN });
  const untested = data.quality.find((row) => row.promoter === promoters[p] && row.condition === conditions[c] && row.untested)?.untested;
  byId("untested").textContent = untested ? `Untested here, as hardly any variant is mutated: ${minus(untested)}.` : "";
  const rows = own.map((row) => [row.rank, span(row), row.bases, kind(row), interval(row.effect, row.effect_low, row.effect_high), minus(row.z.toFixed(1)), chance(row.p_value)]);
  const none = signed.some(Number.isFinite) ? "No site is significant here." : "This promoter has no usable table in this condition.";
  fill("sites", ["Rank", "Site", "Bases", "Kind", "Effect", "z here", "p of the site"], rows, none);
  byId("logos").hidden = !data.logos[p];
  if (data.logos[p]) byId("logos").src = `data:image/png;base64,${data.logos[p]}`;
}

function show(promoter, condition) {
  byId("promoter").selectedIndex = promoter;
  byId("condition").selectedIndex = condition;
  drawPromoter();
}

function goTo(promoter, condition) {
  show(promoter, condition);
  byId("one").scrollIntoView();
}

byId("title").textContent = data.title;
byId("reference").textContent = conditions[0];
byId("summary").textContent = data.summary;
const offered = Object.entries(MEASURES).filter(([key]) => data.quality.some((row) => row[key] !== null));
byId("measure").append(...offered.map(([value, textContent]) => element("option", { value, textContent })));
for (const [id, names] of [["promoter", promoters], ["condition", conditions]]) {
  byId(id).append(...names.map((textContent) => element("option", { textContent })));
  byId(id).addEventListener("change", drawPromoter);
}
byId("measure").addEventListener("change", drawQuality);
const unused = data.quality.filter((row) => !row.usable);
fill("unused", ["Promoter", "Condition", "Table of no use", "Why"], unused.map((row) => [row.promoter, row.condition, row.file, row.reason]), "Every table was used.");
const warned = data.quality.filter((row) => row.usable && row.warnings);
fill("warned", ["Promoter", "Condition", "Table", "Warning"], warned.map((row) => [row.promoter, row.condition, row.file, row.warnings]), "No table has a warning.");

const largest = [...data.differences].sort((a, b) => Math.abs(b.difference) - Math.abs(a.difference)).slice(0, MOST_ROWS);
const mutations = new Map(data.sites.map((row) => [`${row.start} ${row.promoter}`, row.mutation]));
const lines = largest.map((row) => [row.promoter, row.condition, span(row), kind({ ...row, mutation: mutations.get(`${row.start} ${row.promoter}`) }), fixed(row.effect), fixed(row.reference_effect), interval(row.difference, row.difference_low, row.difference_high), chance(row.p_value)]);
if (largest.length < data.differences.length) lines.push(["The rest are in differences.csv."]);
fill("all", ["Promoter", "Condition", "Site", "Kind", "Effect", "In the reference", "Difference", "p"], lines, "There is none.");
const place = (row) => [promoters.indexOf(row.promoter), conditions.indexOf(row.condition)];
largest.forEach((row, i) => byId("all").tBodies[0].rows[i].addEventListener("click", () => goTo(...place(row))));

byId("naming").hidden = !data.named;
const namedLines = data.factors.map((row) => [row.promoter, row.factor, span(row), row.bases, row.direction === "repressor" ? "raise expression" : "lower expression", chance(row.p_value), row.runners_up]);
fill("factors", ["Promoter", "Factor", "Site", "Bases", "Mutations", "p", "Runners-up"], namedLines, "No site earned a name.");
data.factors.forEach((named, i) => byId("factors").tBodies[0].rows[i].addEventListener("click", () => {
  const [clearest] = data.sites.filter((row) => isPiece(row, named)).sort((a, b) => Math.abs(b.z) - Math.abs(a.z));
  goTo(...place(clearest));
}));

drawQuality();
byId("quality").on("plotly_click", ({ points: [cell] }) => goTo(cell.x, cell.y));
const first = largest[0] ?? data.sites[0];
show(...(first ? place(first) : [0, 0]));
byId("heatmap").on("plotly_click", ({ points: [cell] }) => show(byId("promoter").selectedIndex, cell.y));
