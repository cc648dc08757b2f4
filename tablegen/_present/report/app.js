// The menus, and the answer for what they choose. The choice is kept in the address.

const { designs, patterns, meanings } = JSON.parse(document.getElementById("data").textContent);
const RATES = ["p0", "p1", "alpha", "beta"];
const CUSTOMARY = { p0: 0.2, p1: 0.4, alpha: 0.05, beta: 0.2 };
const spelt = (value) => String(value ?? "none");

function unpack(packed) {
  const [pattern, ...numbers] = packed.split(" ");
  return patterns[pattern].replace(/#/g, () => numbers.shift());
}

function shown(name, value) {
  if (value == null) return "–";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (name.startsWith("attained")) return value < 1e-3 ? value.toExponential(2) : value.toFixed(4);
  if (/^(weight|pet)/.test(name)) return value.toFixed(3);
  return name.startsWith("en") ? value.toFixed(2) : String(value);
}

function rowsOf(design, scenario) {
  const named = (names, values) => Object.fromEntries(names.map((name, i) => [name, values[i]]));
  const inputs = named(design.inputs, scenario.values);
  return scenario.rows.map((values) => ({ ...inputs, ...named(design.columns, values) }));
}

function menu(name, options, chosen) {
  const select = make("select", { name, id: name },
    options.map(([value, label]) => make("option", { value }, label)));
  select.value = chosen;
  return make("label", { title: meanings[name] }, name, select);
}

// Each menu offers what the earlier ones leave, and keeps the value nearest to the one wanted.
function choose(wanted) {
  const design = designs.find((d) => d.name === wanted.get("design"))
    ?? designs.find((d) => d.name === "simon") ?? designs[0];
  const menus = [menu("design", designs.map((d) => [d.name, d.title]), design.name)];
  let left = design.scenarios;
  design.inputs.forEach((name, i) => {
    const values = [...new Set(left.map((s) => s.values[i]))].sort((a, b) => a - b);
    const aim = wanted.get(name) ?? spelt(CUSTOMARY[name]);
    const gap = (value) => (spelt(value) === aim ? -1 : Math.abs(value - aim) || 0);
    const best = values.reduce((a, b) => (gap(b) < gap(a) ? b : a));
    left = left.filter((s) => s.values[i] === best);
    const routine = best == null || name === "widen" || name === "screen_fraction";
    if (values.length > 1 || !routine) {
      menus.push(menu(name, values.map((v) => [spelt(v), spelt(v)]), spelt(best)));
    }
  });
  return { design, scenario: left[0], menus };
}

function table(head, lines) {
  return make("div", { class: "scroll" }, make("table", {},
    make("thead", {}, make("tr", {}, head.map((text) => make("th", { scope: "col" }, text)))),
    make("tbody", {}, lines.map(([label, ...cells]) => make("tr", {},
      make("th", { scope: "row" }, label), cells.map((text) => make("td", {}, text)))))));
}

const breakable = (name) =>
  make("span", {}, name.split(/(?<=_)/).flatMap((part) => [part, make("wbr", {})]));

// A boundary's general meaning ends with its toxicity reading, in brackets.
function meaning(design, name, row) {
  const text = design.meanings[name] ?? meanings[name];
  const both = text.match(/^(.*?) (at|above) (.*) \((.*)\)\.$/);
  if (!both) return text;
  const [, start, word, responses, toxicities] = both;
  if (row.p0 < row.p1) return `${start} ${word} ${responses}.`;
  return `${start} ${word === "at" ? "at " : ""}${toxicities}.`;
}

function sideBySide(design, rows) {
  const names = [...design.columns.slice(4), ...design.columns.slice(1, 4)]
    .filter((name) => rows.some((row) => row[name] != null));
  return table(["", ...rows.map((row) => row.criterion)], names.map((name) => [
    [breakable(name), make("small", {}, meaning(design, name, rows[0]))], ...rows.map((row) => shown(name, row[name]))]));
}

// Only designs with the same inputs can be compared.
function rivals(design, scenario) {
  const set = (d, s) => d.inputs.map((name, i) => [name, s.values[i]])
    .filter(([, value]) => value != null).join();
  const lines = designs.flatMap((other) => other.scenarios
    .filter((s) => RATES.every((_, i) => s.values[i] === scenario.values[i]))
    .filter((s) => set(other, s) === set(design, scenario))
    .flatMap((s) => rowsOf(other, s))
    .filter((row) => row.criterion === "minimax" || row.criterion === "optimal")
    .map((row) => [other.name, row.criterion, ...["n", "en0", "en1"].map((k) => shown(k, row[k]))]));
  return lines.some(([name]) => name !== design.name)
    ? [make("h2", {}, "Other designs for these inputs"), table(["design", "criterion", "n", "en0", "en1"], lines)]
    : [];
}

function show(wanted = new URLSearchParams(location.hash.slice(1))) {
  const { design, scenario, menus } = choose(wanted);
  const focused = document.activeElement.id, rows = rowsOf(design, scenario);
  document.getElementById("choices").replaceChildren(...menus);
  document.getElementById(focused)?.focus();
  const given = design.inputs.map((name, i) => [name, scenario.values[i]]).filter(([, v]) => v != null);
  const rules = scenario.rules.map(([title, words]) =>
    make("article", {}, make("h3", {}, unpack(title)), make("p", {}, unpack(words))));
  document.getElementById("answer").replaceChildren(
    make("h2", {}, design.title),
    make("p", { class: "source" }, `${given.map((pair) => pair.join(" = ")).join(", ")}. ${design.citation}.`),
    ...scenario.notes.map((note) => make("p", { class: "note" }, unpack(note))),
    ...(rows.length ? [
      sideBySide(design, rows),
      make("h2", {}, "In words"), make("div", { class: "cards" }, rules),
      make("h2", {}, "Plots"), ...charts(rows),
      ...rivals(design, scenario),
    ] : []));
}

document.getElementById("choices").addEventListener("change", (event) => {
  const choice = new URLSearchParams(new FormData(event.currentTarget));
  try {
    history.replaceState(null, "", `#${choice}`);
  } catch {
    // A preview pane may bar this; the page works without it.
  }
  show(choice);
});
window.addEventListener("hashchange", () => show());
show();
