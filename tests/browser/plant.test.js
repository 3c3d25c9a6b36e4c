import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { collisions, file, open } from "./harness.js";

const plant = fileURLToPath(new URL("../../fixtures/cooling.xml", import.meta.url));

/** A fault tree of 40 trains, which is too tall for a page. */
function trains() {
  const numbers = [...Array(40).keys()];
  const gates = numbers.map((n) => `g${n} = "a${n} & (b${n} | c${n})"\n`);
  const top = numbers.map((n) => `g${n}`).join(" | ");
  return file("toml", `[gates]\ntop = "${top}"\n${gates.join("")}`);
}

test("a click opens a folded sheet, whose events can be failed", () =>
  open("html", ["report", trains(), "--q", "0.1"], async (page) => {
    assert.equal(await page.locator("#sheets details[open]").count(), 0);
    await page.locator("#diagram [data-sheet]").first().click();
    const events = page.locator("#sheets details[open] .part");
    assert.equal(await events.count(), 3);
    for (const event of await events.all()) {
      await event.click();
    }
    assert.equal(await page.locator("#unreliability").innerText(), "1");
  }));

test("no text of a plant's drawings covers another", async () => {
  for (const more of [[], ["--sequence", "contained"]]) {
    await open("svg", ["draw", plant, ...more], async (page) => {
      assert.deepEqual(await collisions(page), []);
    });
  }
});
