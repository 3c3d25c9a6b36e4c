import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { collisions, file, open } from "./harness.js";

const town = [fileURLToPath(new URL("../../fixtures/town.inp", import.meta.url)), "--p", "0.99"];

/** A comb of 3,000 vertices, whose weakest load is the far end of its last tooth. */
function comb() {
  const vertices = [...Array(3000).keys()];
  const links = vertices.slice(1).map((v) => `${v < 60 ? v - 1 : v - 60} ${v}\n`);
  const places = vertices.map((v) => `${v},${v % 60},${Math.floor(v / 60)}\n`);
  const table = file("csv", `id,x,y\n${places.join("")}`);
  return [file("txt", links.join("")), "--source", "0", "--p", "0.999", "--vertices", table];
}

const box = (page, selector) =>
  page.$eval(selector, (shape) => shape.getBoundingClientRect().toJSON());
const middle = ({ x, y, width, height }) => [x + width / 2, y + height / 2];
const near = (a, b) => assert.ok(Math.hypot(a[0] - b[0], a[1] - b[1]) < 2, `${a} is not ${b}`);
const viewWidth = (page) => page.$eval("#map > svg", (map) => map.viewBox.baseVal.width);

test("the wheel zooms about the pointer, and a drag moves the map", () =>
  open("html", ["report", ...town], async (page) => {
    const dot = '[data-is="v2"]';
    const before = await box(page, dot);
    const whole = await viewWidth(page);
    const [x, y] = middle(before);
    await page.mouse.move(x, y);
    await page.mouse.wheel(0, -200);
    await page.waitForSelector(".zoomed");
    assert.match(await page.locator("#pointed").innerText(), /^Station: unreliability/);
    assert.ok(Math.abs((await viewWidth(page)) - whole / 2) < 0.1);
    near(middle(await box(page, dot)), [x, y]);
    assert.ok(Math.abs((await box(page, dot)).width - before.width) < 1);

    await page.mouse.down();
    await page.mouse.move(x + 40, y + 20);
    await page.mouse.up();
    near(middle(await box(page, dot)), [x + 40, y + 20]);
    await page.click("#whole");
    assert.equal(await viewWidth(page), whole);
  }));

test("a row finds its load among thousands", () =>
  open("html", ["report", ...comb()], async (page) => {
    const whole = await viewWidth(page);
    await page.locator("#loads tbody tr").first().press("Enter");
    assert.match(await page.locator(".found > title").textContent(), /^2999:/);
    assert.ok((await viewWidth(page)) < whole / 4);
    const [x, y] = middle(await box(page, ".found"));
    const frame = await box(page, "#map");
    assert.ok(frame.left < x && x < frame.right && frame.top < y && y < frame.bottom);
  }));

test("no name on a map covers another", async () => {
  for (const args of [town, comb()]) {
    await open("svg", ["draw", ...args], async (page) => {
      assert.deepEqual(await collisions(page), []);
    });
  }
});
