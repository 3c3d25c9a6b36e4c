import assert from "node:assert/strict";
import { test } from "node:test";
import { collisions, file, fixture, open, pathcut } from "./harness.js";

const report = (args, use, options) => open("html", ["report", ...args], use, options);
const text = (page, selector) => page.locator(selector).innerText();
const lit = (page) =>
  page.$$eval(".lit > title", (titles) =>
    [...new Set(titles.map((t) => t.textContent.split(",")[0]))].sort(),
  );

/** A component's box, or its link if it has no box. */
const part = (page, name) =>
  page
    .locator(".part:not(.solution *)", {
      has: page.locator("title", { hasText: new RegExp(`^${name}(,|$)`) }),
    })
    .last();

/** The page must show what the command computes, to the ten digits shown. */
async function agrees(page, args, down) {
  const want = JSON.parse(
    pathcut("reliability", "--json", ...args, ...down.flatMap((name) => ["--down", name])),
  );
  for (const key of ["reliability", "unreliability"]) {
    const got = Number(await text(page, `#${key}`));
    assert.ok(
      Math.abs(got - want[key]) <= 1e-9 * want[key],
      `${key} without ${down}: ${got} is not ${want[key]}`,
    );
  }
}

/** Fails the components one after another, and compares at each step. */
const failInTurn = (args, names) =>
  report(args, async (page) => {
    await agrees(page, args, []);
    for (const [index, name] of names.entries()) {
      await part(page, name).click();
      await agrees(page, args, names.slice(0, index + 1));
    }
  });

const bridge = [fixture("bridge"), "--p", "0.9"];

test("a click gives the numbers of --down", async () => {
  await failInTurn(bridge, ["C", "A", "E"]);
  await failInTurn([fixture("bypass"), "--up", "B2"], ["A2", "C"]);
  await failInTurn([fixture("race-car"), "--time", "437.5"], ["FRB", "BLB"]);
  await failInTurn(["-e", "atleast(2, A, B, C, D)", "--q", "1e-9"], ["B"]);
});

test("a click on a link of a network does too", async () => {
  const grid = Array.from(
    { length: 25 },
    (_, v) => (v % 5 < 4 ? `${v} ${v + 1}\n` : "") + (v < 20 ? `${v} ${v + 5}\n` : ""),
  );
  await failInTurn(
    [file("edges", grid.join("")), "--source", "0", "--sink", "24", "--p", "0.9"],
    ["0-1", "12-17"],
  );
});

test("dependent components give dependent numbers", async () => {
  await failInTurn([fixture("resin-plant"), "--time", "3.1"], ["A", "B"]);
  const plant = file(
    "toml",
    `system.formula = "(P1 | P2 | P3) & (V | W)"
    standby = [{ members = ["P1", "P2", "P3"], switch = 0.9 }]
    common_cause = [{ members = ["V", "W"], beta = 0.1 }]`,
  );
  await failInTurn([plant, "--rate", "0.01", "--time", "50"], ["V", "P2", "P1"]);
});

test("the page gives no number for a dependent case that it lacks", () => {
  const names = ["A", "B", "C", "D", "E", "F"];
  const plant = file(
    "toml",
    `system.formula = "${names.join("|")}"\nstandby = [{ members = ${JSON.stringify(names)} }]`,
  );
  return report([plant, "--rate", "0.01", "--time", "50"], async (page) => {
    for (const name of names.slice(2)) await part(page, name).click();
    assert.ok(await page.isHidden("#reliability"));
    assert.match(await text(page, "#unknown"), /--down/);
    assert.match(await text(page, "#verdict"), /works/);
  });
});

test("the page says whether the system works, and which paths survive", () =>
  report(bridge, async (page) => {
    const survivors = () =>
      page.locator("#paths tr", { hasText: "survives" }).locator(".set").allInnerTexts();
    for (const name of ["A", "E"]) await part(page, name).click();
    assert.match(await text(page, "#verdict"), /Without A, E, the system works/);
    assert.equal((await survivors()).length, 1);
    await page.hover("#witness");
    assert.deepEqual(await lit(page), ["B", "C", "D"]);
    await part(page, "B").click();
    assert.match(await text(page, "#verdict"), /has failed/);
    assert.match(await text(page, "#witness"), /cut: \{A, B\}/);
    assert.deepEqual(await survivors(), []);
    await page.click("#repair");
    assert.equal(await text(page, "#reliability"), "0.97848");
  }));

test("pointing at a set lights it up", () =>
  report(bridge, async (page) => {
    for (const set of await page.locator(".set").all()) {
      await set.hover();
      assert.deepEqual(await lit(page), (await set.innerText()).match(/\w/g).sort());
    }
    await page.hover("h1");
    assert.deepEqual(await lit(page), []);
  }));

test("the slider moves time, or p where there are no data", async () => {
  for (const [model, flag] of [
    ["race-car", "--time"],
    ["resin-plant", "--time"],
    ["bridge", "--p"],
  ]) {
    await report([fixture(model)], async (page) => {
      await page.locator("#slider").fill("37");
      await agrees(page, [fixture(model), flag, (await text(page, "#stop")).split(" ")[0]], []);
    });
  }
});

test("the keyboard does it all", () =>
  report([fixture("bypass")], async (page) => {
    while (!(await page.evaluate(() => document.activeElement.matches(".part"))))
      await page.keyboard.press("Tab");
    for (const key of ["ArrowRight", "Enter"]) await page.keyboard.press(key);
    await agrees(page, [fixture("bypass")], ["A2"]);
    assert.equal(await page.getAttribute(":focus", "aria-pressed"), "true");
    while (!(await page.evaluate(() => document.activeElement.matches(".set"))))
      await page.keyboard.press("Tab");
    assert.deepEqual(await lit(page), ["A1", "B1"]);
  }));

test("without scripts it is a whole static page", () =>
  report(
    bridge,
    async (page) => {
      assert.match(await text(page, ".answers"), /0\.9785\b/);
      for (const selector of ["#diagram", "#cuts", "#bounds", "#importance", "#solution math"]) {
        assert.ok(await page.locator(selector).first().isVisible(), selector);
      }
      assert.ok(await page.isHidden("#panel"));
    },
    { javaScriptEnabled: false },
  ));

test("it fits a phone, turns dark, and prints light", () =>
  report(
    [fixture("race-car"), "--time", "400"],
    async (page) => {
      const ink = () =>
        page.$eval(".part text", (label) => Number(getComputedStyle(label).fill.match(/\d+/)[0]));
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
      assert.ok((await ink()) > 200);
      await page.emulateMedia({ media: "print" });
      assert.ok((await ink()) < 50);
      assert.ok(await page.$eval("#diagram", (figure) => figure.scrollWidth <= figure.clientWidth));
    },
    { viewport: { width: 360, height: 700 }, colorScheme: "dark" },
  ));

test("names stay text", () => {
  const name = `</script><!--<img src=x>"&amp;`;
  const quoted = JSON.stringify(name);
  const model = file(
    "toml",
    `title = ${quoted}\nunit = ${quoted}\nsystem.paths = [[${quoted}], ["B"]]`,
  );
  return report([model, "--rate", "0.1", "--time", "1"], async (page) => {
    await page.locator(".part").first().click();
    assert.equal(await page.title(), name);
    assert.ok((await text(page, "#verdict")).includes(name));
    assert.equal(await page.locator("img").count(), 0);
  });
});

test("no label covers another", async () => {
  for (const model of [
    "bridge",
    "bypass",
    "car",
    "computer",
    "race-car",
    "resin-plant",
    "six-pack",
  ]) {
    await report([fixture(model)], async (page) =>
      assert.deepEqual(await collisions(page), [], model),
    );
  }
  const wide = [
    "draw",
    "-e",
    "WWWWWWWWWWWW & (冷却ポンプ | Насос_охлаждения) & atleast(2, a, b, c)",
    "--p",
    "0.9",
  ];
  for (const flags of [
    ["--shade", "birnbaum"],
    ["--view", "tree"],
  ]) {
    await open("svg", [...wide, ...flags], async (page) =>
      assert.deepEqual(await collisions(page), []),
    );
  }
});
