// Zooms and moves the map, and finds on it what a row of a table names.

/** The most by which the map is enlarged, and the step of a button or a key. */
const CLOSEST = 200;
const STEP = 2;
/** What a row names is enlarged to this share of the view, but by no more than so much. */
const FILLED = 0.4;
const CLOSEST_FIND = 8;
/** A map of so few vertices needs no enlarging. */
const FEW_VERTICES = 120;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

const map = /** @type {SVGSVGElement} */ (byId("map").firstElementChild);
const { width, height } = map.viewBox.baseVal;
const isCrowded = map.querySelector(".crowded") !== null;
const isLarge = map.querySelectorAll("circle").length > FEW_VERTICES;
/** The middle of the view, in the map's own coordinates. */
let view = { x: width / 2, y: height / 2, zoom: 1 };

/** @type {(value: number, least: number, most: number) => number} */
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** @type {(x: number, y: number, wanted: number) => void} */
function look(x, y, wanted) {
  const zoom = clamp(wanted, 1, CLOSEST);
  const [w, h] = [width / zoom, height / zoom];
  view = { x: clamp(x, w / 2, width - w / 2), y: clamp(y, h / 2, height - h / 2), zoom };
  map.setAttribute("viewBox", `${view.x - w / 2} ${view.y - h / 2} ${w} ${h}`);
  map.classList.toggle("zoomed", zoom > 1);
  map.style.setProperty("--shrink", `${1 / zoom}`);
  // The dots of a crowded map grow a little as they get room.
  map.style.setProperty("--mark", `${(isCrowded ? Math.min(zoom ** 0.5, 3) : 1) / zoom}`);
}

/** A point of the window, in the map's own coordinates. @type {(x: number, y: number) => DOMPoint} */
const onMap = (x, y) => new DOMPoint(x, y).matrixTransform(map.getScreenCTM()?.inverse());

/** Zooms so that one point stays where it is. @type {(by: number, at?: { x: number, y: number }) => void} */
function enlarge(by, at = view) {
  const zoom = clamp(view.zoom * by, 1, CLOSEST);
  const share = view.zoom / zoom;
  look(at.x + (view.x - at.x) * share, at.y + (view.y - at.y) * share, zoom);
}

/** @param {HTMLElement} row */
function find(row) {
  for (const earlier of document.querySelectorAll(".pinned, .found")) {
    earlier.classList.remove("pinned", "found");
  }
  row.classList.add("pinned");
  const names = (row.dataset.show ?? "").split(" ");
  const shapes = [...map.querySelectorAll(names.map((name) => `[data-is~="${name}"]`).join())];
  if (shapes.length === 0) return;
  const corners = shapes.flatMap((shape) => {
    const { left, top, right, bottom } = shape.getBoundingClientRect();
    shape.classList.add("found");
    return [onMap(left, top), onMap(right, bottom)];
  });
  const [xs, ys] = [corners.map(({ x }) => x), corners.map(({ y }) => y)];
  const [left, right] = [Math.min(...xs), Math.max(...xs)];
  const [top, bottom] = [Math.min(...ys), Math.max(...ys)];
  const zoom = FILLED * Math.min(width / (right - left), height / (bottom - top));
  look((left + right) / 2, (top + bottom) / 2, Math.min(zoom, isLarge ? CLOSEST_FIND : 1));
  tell(shapes[0]);
  map.scrollIntoView({ block: "nearest" });
}

/** @param {EventTarget | null} shape */
function tell(shape) {
  const title = shape instanceof Element && shape !== map && shape.querySelector("title");
  if (title) byId("pointed").textContent = title.textContent;
}

byId("tools").hidden = false;
byId("zoom-in").addEventListener("click", () => enlarge(STEP));
byId("zoom-out").addEventListener("click", () => enlarge(1 / STEP));
byId("whole").addEventListener("click", () => enlarge(0));

map.addEventListener("wheel", (event) => {
  // A reader who scrolls down the page passes over the whole map.
  if (view.zoom === 1 && event.deltaY > 0) return;
  event.preventDefault();
  enlarge(STEP ** clamp(-event.deltaY / 200, -1, 1), onMap(event.clientX, event.clientY));
});

/** The point of the map that the pointer holds. @type {DOMPoint | null} */
let held = null;
map.addEventListener("pointerdown", (event) => {
  held = onMap(event.clientX, event.clientY);
});
map.addEventListener("pointerover", (event) => tell(event.target));
addEventListener("pointermove", (event) => {
  if (event.buttons === 0) held = null;
  if (held === null) return;
  const at = onMap(event.clientX, event.clientY);
  look(view.x + held.x - at.x, view.y + held.y - at.y, view.zoom);
});

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
map.tabIndex = 0;
map.addEventListener("keydown", (event) => {
  if (!(event.key in ARROWS) || view.zoom === 1) return;
  event.preventDefault();
  const [x, y] = ARROWS[event.key].map((way) => way / (5 * view.zoom));
  look(view.x + x * width, view.y + y * height, view.zoom);
});

for (const row of /** @type {NodeListOf<HTMLElement>} */ (
  document.querySelectorAll("[data-show]")
)) {
  row.tabIndex = 0;
  row.addEventListener("click", () => find(row));
  row.addEventListener("keydown", (event) => event.key === "Enter" && find(row));
}
