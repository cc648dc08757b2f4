// Elements, and line charts as SVG. Text is only ever set as text.

const COLOURS = { minimax: "#c25400", optimal: "#0072b2", admissible: "#7d8694" };
const colourOf = (row) => COLOURS[row.criterion] ?? "#00805d";

function make(tag, attributes, ...children) {
  const drawn = ["svg", "line", "polyline", "circle", "text"].includes(tag);
  const node = drawn
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat());
  return node;
}

const spaced = (low, high, count) =>
  Array.from({ length: count }, (_, i) => low + ((high - low) * i) / (count - 1));

function scale(values, from, to, leastStep) {
  let low = Math.min(...values), high = Math.max(...values);
  if (high - low < 1e-9) [low, high] = [low - (leastStep || 0.5), high + (leastStep || 0.5)];
  const rough = (high - low) / 5, unit = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(leastStep, unit * [1, 2, 5, 10].find((k) => k * unit >= rough));
  const first = Math.floor(low / step + 1e-9), last = Math.ceil(high / step - 1e-9);
  const place = (value) => from + ((to - from) * (value / step - first)) / (last - first);
  const ticks = spaced(first, last, last - first + 1).map((k) => +(k * step).toPrecision(10));
  return { place, ticks };
}

// A series is { points, colour, dashed?, dots? }. Marks are dotted lines at given x or y.
function chart({ title, across, series, xMarks = [], yMarks = [], wholeX = false }) {
  const all = series.flatMap((s) => s.points);
  const [left, right, top, bottom] = [46, 345, 10, 205];
  const x = scale([...all.map((p) => p[0]), ...xMarks], left, right, wholeX ? 1 : 0);
  const y = scale([...all.map((p) => p[1]), ...yMarks], bottom, top, 0);
  const grid = { stroke: "#e3e7ed" }, mark = { stroke: "#1c2430", "stroke-dasharray": "2 3" };
  const upright = (v, style) =>
    make("line", { x1: x.place(v), x2: x.place(v), y1: top, y2: bottom, ...style });
  const level = (v, style) =>
    make("line", { x1: left, x2: right, y1: y.place(v), y2: y.place(v), ...style });
  const text = (at, down, anchor, words) =>
    make("text", { x: at, y: down, "text-anchor": anchor }, String(words));
  const draw = ({ points, colour, dashed, dots }) =>
    dots
      ? make("circle", { cx: x.place(points[0][0]), cy: y.place(points[0][1]), r: dots, fill: colour })
      : make("polyline", {
        points: points.map(([a, b]) => `${x.place(a)},${y.place(b)}`).join(" "),
        fill: "none",
        stroke: colour,
        "stroke-width": colour === COLOURS.admissible ? 1 : 2,
        "stroke-dasharray": dashed ? "5 3" : "none",
      });
  const svg = make("svg", { viewBox: "0 0 360 245", role: "img", "aria-label": title },
    x.ticks.flatMap((v) => [upright(v, grid), text(x.place(v), bottom + 16, "middle", v)]),
    y.ticks.flatMap((v) => [level(v, grid), text(left - 5, y.place(v) + 4, "end", v)]),
    xMarks.map((v) => upright(v, mark)),
    yMarks.map((v) => level(v, mark)),
    series.map(draw),
    text((left + right) / 2, bottom + 35, "middle", across));
  return make("figure", {}, make("figcaption", {}, title), svg);
}

function hullChart(rows) {
  const hull = rows.filter((row) => row.weight_lo != null), point = (row) => [row.n, row.en0];
  const dots = hull.map((row) => (
    { points: [point(row)], colour: colourOf(row), dots: row.criterion === "minimax" ? 6 : 4 }));
  const series = [{ points: hull.map(point), colour: COLOURS.admissible }, ...dots];
  return hull.length
    ? [chart({ title: "Expected size, en0", across: "most patients, n", series, wholeX: true })]
    : [];
}

function curveCharts(rows) {
  const { p0, p1, p0_2, tox_acceptable, n1 } = rows[0];
  const low = Math.min(p0, p1), high = Math.max(p0, p1);
  const rates = spaced(Math.max(0, 2 * low - high), Math.min(1, 2 * high - low), 31);
  const curves = rows.map((row) => rates.map((p) => behaviour(row, p)));
  const held = p0_2 ? ` (second rate ${p0_2})` : tox_acceptable ? ` (toxicity ${tox_acceptable})` : "";
  const across = `true ${p0 > p1 ? "toxicity" : "response"} rate${held}`;
  const panels = [["success", "Chance of success"], ...(n1 ? [["en", "Expected patients"]] : [])];
  return panels.map(([key, title]) => chart({
    title,
    across,
    xMarks: [p0, p1],
    series: rows.map((row, i) => (
      { colour: colourOf(row), points: rates.map((p, j) => [p, curves[i][j][key]]) })),
  }));
}

function pi11Charts(rows) {
  const s = rows[0];
  if (s.t == null) return [];
  const errors = (x, y, error, dashed) => rows.map((row) => ({
    colour: colourOf(row),
    dashed,
    points: spaced(Math.max(0, x + y - 1), Math.min(x, y), 13)
      .map((both) => [both, error(eitherEndpoint(row, x, y, both).success)]),
  }));
  const across = "pi11, the rate of responding on both", miss = (success) => 1 - success;
  return [
    chart({ title: "Type I error", across, yMarks: [s.alpha], series: errors(s.p0, s.p0_2, Number) }),
    chart({
      title: "Type II error (dashed: second endpoint)",
      across,
      yMarks: [s.beta, s.beta_2],
      series: [...errors(s.p1, s.p0_2, miss), ...errors(s.p0, s.p1_2, miss, true)],
    }),
  ];
}

function charts(rows) {
  const minorFirst = [...rows].sort((a, b) => (b.criterion === "admissible") - (a.criterion === "admissible"));
  const legend = [...new Map(rows.map((row) => [row.criterion, row])).values()]
    .map((row) => make("span", { style: `color: ${colourOf(row)}` }, `● ${row.criterion}`));
  const figures = [rows[0].n1 ? hullChart(rows) : [], curveCharts(minorFirst), pi11Charts(minorFirst)];
  return [make("p", { class: "legend" }, legend), make("div", { class: "cards" }, figures.flat())];
}
