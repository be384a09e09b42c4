/** @file The plots, their data and their commands. */

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { test } from "node:test";

import { settled } from "./harness.js";
import { assertNear, dataOf, enter, press, reference, site, textOf } from "./visit.js";

// A call that failed to name its surface would be refused.
const visit = site({ STOPLINE_UNNAMED_SURFACE: "refuse" });

/** The colour of the map at a time and rate, for the paper's put in the wide window. */
const colourAt = (page, t, r) =>
  page.locator("#boundary-map .plot").evaluate(
    (plot, [across, down]) => {
      const canvas = plot.querySelector("canvas");
      const { offsetLeft, offsetTop, offsetWidth, offsetHeight } = plot.querySelector(".u-over");
      const [x, y] = [offsetLeft + across * offsetWidth, offsetTop + down * offsetHeight];
      const copy = new OffscreenCanvas(1, 1).getContext("2d");
      copy.drawImage(canvas, -Math.round(x), -Math.round(y));
      return [...copy.getImageData(0, 0, 1, 1).data].slice(0, 3);
    },
    [t, (0.12 - r) / 0.14],
  );

test("the map is drawn, with a sharp edge at the floor", async (t) => {
  const page = await visit(t);
  const never = [0xec, 0xee, 0xf2];
  // The floor is 0.30% at t = 0, and a little lower here. A pixel is about 0.04%.
  assert.deepEqual(await colourAt(page, 0.03, 0.002), never);
  assert.notDeepEqual(await colourAt(page, 0.03, 0.004), never);
  const lightness = async (...place) => (await colourAt(page, ...place)).reduce((a, b) => a + b);
  assert.ok((await lightness(0.05, 0.03)) > (await lightness(0.5, 0.09)) + 50);

  const section = await dataOf(page, "boundary-by-rate");
  const rise = section.findIndex(({ boundary }) => boundary > 0);
  assertNear(section[rise].r, 0.003, 3e-4);
  assert.ok(section[rise].r - section[rise - 1].r < 2.5e-4);
  const expected = reference("paper").boundary;
  assertNear(section.find(({ r }) => r === 0.1).boundary, expected[1].boundary, 0.02);
  assertNear((await dataOf(page, "boundary-by-time"))[0].boundary, expected[0].boundary, 0.02);
});

test("a click on the map moves the current point", async (t) => {
  const page = await visit(t);
  const map = page.locator("#boundary-map .u-over");
  const { width, height } = await map.boundingBox();
  await map.click({ position: { x: 0.63 * width, y: height / 7 } });
  await settled(page);
  assertNear(Number(await page.inputValue("#field-t")), 0.63, 0.005);
  assertNear(Number(await page.inputValue("#field-r")), 0.1, 0.001);
  assert.match(await textOf(page, "#reason"), /falls to 7[23]\./);
});

test("each value curve passes through the point, above the payoff and the European", async (t) => {
  const page = await visit(t, "#view=value");
  const points = { spot: ["x", 82.11], rate: ["r", 0.0478], time: ["t", 0] };
  for (const [card, [axis, place]] of Object.entries(points)) {
    const rows = await dataOf(page, `value-by-${card}`);
    assertNear(rows.find((row) => row[axis] === place).price, 22.66869, 1e-4);
    assert.ok(rows.length > 40);
    assert.ok(rows.every((row) => row.price >= Math.max(row.payoff, row.european_price)));
  }
});

test("the histograms hold every path, and the bond narrows the error", async (t) => {
  const market = "T=5&sigma=0.15&rho=0&kappa=0.1&theta=0.03&beta=0.025&r=0.02&x=95";
  const page = await visit(t, `#view=hedge&${market}&paths=200`, { refusals: ["422"] });
  const rows = await dataOf(page, "hedge-histogram");
  for (const name of ["shares_and_bonds", "shares_only"]) {
    const bins = rows.filter(({ hedge }) => hedge === name);
    assert.equal(
      bins.reduce((sum, { paths }) => sum + paths, 0),
      200,
    );
  }
  const [both, shares] = await dataOf(page, "hedge-errors");
  assert.ok(both.standard_deviation < shares.standard_deviation / 2);

  await enter(page, "paths", "many");
  assert.match(await textOf(page, "#field-paths-error"), /many/);
});

test("the commands that the cards show run in a shell", async (t) => {
  const page = await visit(t, "#view=value");
  const answerTo = async (card) => {
    await page.locator(`#${card} button`, { hasText: "curl" }).click();
    const options = { env: { PATH: process.env.PATH }, stdio: "pipe" };
    const commands = (await textOf(page, `#${card} pre`)).split("\n");
    return commands.map((command) => JSON.parse(execSync(command, options)))[0];
  };
  assertNear((await answerTo("point-quote")).price, 22.66869, 1e-4);
  assertNear((await answerTo("value-by-time")).rows[0].price, 22.66869, 1e-4);
  await press(page, "Boundary", "tab");
  assertNear((await answerTo("boundary-by-time")).boundary[0][0], 58.525, 0.02);
  await press(page, "Hedge", "tab");
  assertNear((await answerTo("hedge-errors")).price, 22.66869, 1e-4);
});

test("every preset and every model is accepted and drawn", async (t) => {
  const page = await visit(t);
  const assertDrawn = async (what) =>
    assert.equal(await page.locator("#failure:visible, .pending:visible").count(), 0, what);
  const presets = await page.locator("#presets button").allInnerTexts();
  assert.ok(presets.length >= 4);
  for (const preset of presets) {
    await press(page, preset);
    await assertDrawn(preset);
  }
  await press(page, "The paper");
  await press(page, "Fast", "radio");
  for (const model of ["cir", "hull_white", "tabulated"]) {
    await page.selectOption("#field-model", model);
    await settled(page);
    await assertDrawn(model);
  }
});

test("a warning that holds only away from the current point is shown with the plots", async (t) => {
  const page = await visit(t);
  assert.ok(await page.locator("#warnings").isHidden());
  const warnings = [{ code: "tolerance_not_met", message: "the error is large" }];
  await page.route("**/boundary?*", async (route) => {
    const answer = await (await route.fetch()).json();
    await route.fulfill({ json: { ...answer, warnings } });
  });
  await enter(page, "volatility", "0.3");
  assert.equal(await textOf(page, "#warnings"), "In these plots: the error is large.");
  await press(page, "Value", "tab");
  assert.ok(await page.locator("#warnings").isHidden());
});

test("an option that expires now, or is never exercised early, says so", async (t) => {
  const page = await visit(t, "#T=0");
  assert.match(await textOf(page, "#boundary-map .message"), /expires now/);
  for (const view of ["Value", "Compare", "Hedge", "Boundary"]) {
    await press(page, view, "tab");
    assert.ok(await page.locator("#failure").isHidden(), view);
  }
  // A call without dividends, under a rate that cannot be negative.
  await page.goto(new URL("#model=cir&option_type=call&accuracy=fast", page.url()).href);
  await page.locator("#boundary-map .message", { hasText: "never optimal" }).waitFor();
  assert.match(await textOf(page, "#boundary-map .remark"), /no dividend.*negative rate/);
});
