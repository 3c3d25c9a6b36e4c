// Makes the report answer "what if these fail?". Every number comes from a binary decision diagram
// (BDD) that is embedded in the page. A BDD is a list of independent modules, the system's last.

/**
 * @typedef {object} Module One module's diagram. Nodes 0 and 1 are "fails" and "works".
 * @property {[number, number][]} levels From the bottom up: a variable, or ~m for module m, with
 *   its count of nodes.
 * @property {number[]} children Two for each later node: 0, 1, or 1 more than how far back the
 *   child is.
 * @property {number} root
 *
 * @typedef {[p: number, q: number]} Probability The chances of working and of having failed.
 *
 * @typedef {object} Case The system with some of its tied components failed.
 * @property {number[]} down
 * @property {Module[] | null} bdd A BDD over independent variables, unless `structure` serves.
 * @property {number[]} sources Each variable's column.
 * @property {Probability[][]} columns One probability for each stop of the slider, or one for all.
 *
 * @typedef {object} Data
 * @property {string[]} names
 * @property {(boolean | null)[]} forced
 * @property {boolean} coherent
 * @property {Module[] | null} structure The BDD over the components.
 * @property {number[]} tied Components whose failure changes how others age.
 * @property {Case[]} cases
 * @property {{ text: string, share: number }[]} stops
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} selector */
const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const slider = /** @type {HTMLInputElement | null} */ (document.querySelector("#slider"));
const parts = all(":is(#diagram, #sheets) [data-part]");
/** @type {Set<number>} */
const failed = new Set();
/** @type {HTMLElement | undefined} The set that stays lit when nothing is pointed at. */
let pinned;

/**
 * Evaluates a BDD from its terminals up. `leaf` gives a variable's value, and `decide` a node's
 * from those of its input and its two children.
 * @template T
 * @param {Module[]} bdd
 * @param {[T, T]} terminals
 * @param {(variable: number) => T} leaf
 * @param {(input: T, low: T, high: T) => T} decide
 */
function fold(bdd, terminals, leaf, decide) {
  /** @type {T[]} */
  const modules = [];
  for (const { levels, children, root } of bdd) {
    const values = [...terminals];
    const child = (/** @type {number} */ code) =>
      values[code < 2 ? code : values.length + 1 - code];
    for (const [input, count] of levels) {
      const own = input < 0 ? modules[~input] : leaf(input);
      for (let left = count; left > 0; left--) {
        const at = 2 * (values.length - 2);
        values.push(decide(own, child(children[at]), child(children[at + 1])));
      }
    }
    modules.push(values[root]);
  }
  return modules.at(-1) ?? terminals[1];
}

/** @type {[Probability, Probability]} Sure to have failed, and sure to work. */
const CERTAIN = [
  [0, 1],
  [1, 0],
];

/**
 * R and Q, each summed by itself so that neither loses digits.
 * @param {Module[]} bdd
 * @param {(variable: number) => Probability} of
 * @returns {Probability}
 */
function chance(bdd, of) {
  return fold(bdd, CERTAIN, of, ([p, q], low, high) => [
    p * high[0] + q * low[0],
    p * high[1] + q * low[1],
  ]);
}

/**
 * A smallest path set among the working components, or a smallest cut set among the failed ones.
 * @param {Module[]} bdd
 * @param {boolean} works
 */
function witness(bdd, works) {
  /** @typedef {{ size: number, member?: number, halves?: Witness[] }} Witness */
  /** @type {Witness[]} */
  const [none, empty] = [{ size: Infinity }, { size: 0 }];
  const leaf = (/** @type {number} */ member) =>
    failed.has(member) === works ? none : { size: 1, member };
  const pending = [
    fold(bdd, works ? [none, empty] : [empty, none], leaf, (input, low, high) => {
      const [taken, spared] = works ? [high, low] : [low, high];
      const size = input.size + taken.size;
      return size < spared.size ? { size, halves: [input, taken] } : spared;
    }),
  ];
  for (const piece of pending) pending.push(...(piece.halves ?? []));
  return pending.flatMap((piece) => piece.member ?? []).sort((a, b) => a - b);
}

/** Ten digits, or as many as it takes not to look like 1. @param {number} value */
function probability(value) {
  let digits = 10;
  while (digits < 17 && Number(value.toPrecision(digits)) === 1) digits++;
  const rounded = Number(Math.min(value, 1).toPrecision(digits));
  return rounded > 0 && rounded < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** @param {number[]} members */
function listed(members) {
  const names = members.slice(0, 24).map((member) => data.names[member]);
  return (
    names.join(", ") +
    (members.length > names.length ? ` and ${members.length - names.length} more` : "")
  );
}

/** @param {HTMLElement | undefined} element */
const membersOf = (element) => (element?.dataset.set?.match(/\d+/g) ?? []).map(Number);

/** @param {HTMLElement | undefined} set */
function light(set) {
  const members = new Set(membersOf(set));
  for (const part of parts) part.classList.toggle("lit", members.has(Number(part.dataset.part)));
}

/** @param {Module[]} structure */
function showState(structure) {
  const works = chance(structure, (variable) => CERTAIN[failed.has(variable) ? 0 : 1])[0] === 1;
  const verdict = works ? "the system works" : "the system has failed";
  const state = failed.size > 0 ? `Without ${listed([...failed])}` : "With nothing failed";
  byId("verdict").textContent = `${works ? "✓" : "✗"} ${state}, ${verdict}.`;
  byId("verdict").className = works ? "works" : "fails";
  const members = data.coherent && failed.size > 0 ? witness(structure, works) : [];
  const kind = works ? "A shortest surviving path" : "A smallest failed cut";
  Object.assign(byId("witness"), {
    hidden: members.length === 0,
    textContent: `${kind}: {${listed(members)}}`,
  });
  byId("witness").dataset.set = members.join(" ");
}

function showChance() {
  const stop = Number(slider?.value ?? 0);
  if (slider) {
    const { text, share } = data.stops[stop];
    byId("stop").textContent = text;
    slider.setAttribute("aria-valuetext", text);
    const plot = /** @type {SVGSVGElement | null} */ (document.querySelector("#curve .plot"))
      ?.viewBox.baseVal;
    if (plot)
      cursor.setAttribute(
        "d",
        `M${plot.x + 2 + share * (plot.width - 4)} ${plot.y}v${plot.height}`,
      );
  }
  const down = data.tied.filter((component) => failed.has(component));
  const known = data.cases.find((one) => one.down.join() === down.join());
  const bdd = known?.bdd ?? data.structure;
  byId("chance").hidden = !known;
  byId("unknown").hidden = Boolean(known) || data.cases.length === 0;
  if (!known || !bdd) return;
  const [p, q] = chance(bdd, (variable) => {
    const column = known.columns[known.sources[variable]];
    return failed.has(variable) ? CERTAIN[0] : (column[stop] ?? column[0]);
  });
  byId("reliability").textContent = probability(p);
  byId("unreliability").textContent = probability(q);
}

function show() {
  for (const part of parts) {
    const component = Number(part.dataset.part);
    if (data.forced[component] === null) part.classList.toggle("down", failed.has(component));
  }
  for (const button of all("[data-part][role=button]")) {
    button.setAttribute("aria-pressed", String(failed.has(Number(button.dataset.part))));
  }
  for (const row of all("#paths tbody tr")) {
    const broken = membersOf(row).some((member) => failed.has(member));
    row.classList.toggle("broken", broken);
    row.children[1].textContent = failed.size === 0 ? "" : broken ? "broken" : "survives";
  }
  for (const row of all("#cuts tbody tr")) {
    const left = membersOf(row).filter((member) => !failed.has(member)).length;
    row.classList.toggle("fails", left === 0);
    row.children[1].textContent =
      left === membersOf(row).length ? "" : left === 0 ? "failed" : `${left} to go`;
  }
  byId("repair").hidden = failed.size === 0;
  if (data.structure) showState(data.structure);
  showChance();
  light(pinned);
}

/**
 * Makes elements buttons that share one tab stop. The arrow keys move among them.
 * @param {HTMLElement[]} buttons
 * @param {(button: HTMLElement) => void} press
 */
function operate(buttons, press) {
  buttons.forEach((button, index) => {
    button.setAttribute("role", "button");
    button.tabIndex = index === 0 ? 0 : -1;
    button.addEventListener("keydown", (event) => {
      const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, Enter: 0, " ": 0 }[
        event.key
      ];
      if (step === undefined) return;
      event.preventDefault();
      if (step === 0) return press(button);
      const next = buttons[(index + step + buttons.length) % buttons.length];
      for (const other of buttons) other.tabIndex = other === next ? 0 : -1;
      next.closest("details")?.toggleAttribute("open", true);
      next.focus();
    });
  });
}

/** @param {HTMLElement} part */
function toggle(part) {
  const component = Number(part.dataset.part);
  if (data.forced[component] !== null) return;
  if (!failed.delete(component)) failed.add(component);
  show();
}

/** @param {HTMLElement} inside */
function pin(inside) {
  const set = /** @type {HTMLElement} */ (inside.closest("[data-set]"));
  pinned?.classList.remove("pinned");
  pinned = pinned === set ? undefined : set;
  pinned?.classList.add("pinned");
  light(pinned);
}

const cursor = document.createElementNS("http://www.w3.org/2000/svg", "path");
cursor.classList.add("cursor");
document.querySelector("#curve .plot")?.append(cursor);

for (const set of all("[data-set]")) {
  for (const event of ["pointerenter", "focusin"]) set.addEventListener(event, () => light(set));
  for (const event of ["pointerleave", "focusout"])
    set.addEventListener(event, () => light(pinned));
  set.addEventListener("click", () => pin(set));
}
for (const table of ["#paths", "#cuts"]) operate(all(`${table} .set`), pin);
for (const part of parts) part.addEventListener("click", () => toggle(part));
const onePartEach = new Map(parts.map((part) => [Number(part.dataset.part), part]));
const free = data.forced.flatMap(
  (forced, component) => (forced === null && onePartEach.get(component)) || [],
);
operate(free, toggle);
slider?.addEventListener("input", showChance);
byId("repair").addEventListener("click", () => {
  failed.clear();
  show();
  free.find((part) => part.tabIndex === 0)?.focus({ preventScroll: true });
});
for (const element of all(".scripted")) element.hidden = false;
show();

for (const transfer of all("[data-sheet]")) {
  transfer.addEventListener("click", () => {
    const sheet = document.getElementById(`sheet-${transfer.dataset.sheet}`)?.closest("details");
    sheet?.toggleAttribute("open", true);
    sheet?.scrollIntoView({ block: "start" });
  });
}
