/** @file The paper's four studies: what each plots, and that it bears out the stated finding. */

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertNear, dataOf, enter, press, site, textOf } from "./visit.js";

const visit = site();

/** Opens a study, and holds it to prices and boundaries from an independent solve. */
async function study(t, name, prices, boundaries) {
  const page = await visit(t, "#view=compare");
  await press(page, name);
  assert.ok(await page.locator("#finding").isVisible());
  const quotes = await dataOf(page, "compare-quotes");
  assert.equal(quotes.length, 3);
  quotes.forEach((quote, index) => {
    assertNear(quote.price, prices[index], 1.5e-4);
    assertNear(quote.boundary, boundaries[index], 0.025);
  });
  return page;
}

/** A plot's data as arrays: the place on its axis, and then each curve's value. */
const curvesOf = async (page, card) => (await dataOf(page, card)).map(Object.values);

function assertEvery(rows, holds) {
  assert.ok(rows.length > 5);
  assert.deepEqual(
    rows.filter((row, index) => !holds(row, index)),
    [],
  );
}

test("slow reversion exercises later at low rates, and sooner at high ones", async (t) => {
  const page = await study(t, "Mean reversion", [22.673, 22.6639, 22.6568], [58.53, 58.52, 58.51]);
  const rows = await curvesOf(page, "compare-rate");
  const [low, high] = [rows.filter(([r]) => r > 0.005 && r < 0.04), rows.filter(([r]) => r > 0.06)];
  assertEvery(low, ([, slow, middle, fast]) => slow < middle && middle < fast);
  assertEvery(high, ([, slow, middle, fast]) => slow > middle && middle > fast);
});

test("higher correlation exercises sooner, and matters less near expiry", async (t) => {
  const page = await study(t, "Correlation", [22.7081, 22.6851, 22.6581], [57.24, 58.03, 58.82]);
  const rows = (await curvesOf(page, "compare-time")).filter(([time]) => time < 0.99);
  assertEvery(rows, ([, against, none, along]) => against < none && none < along);
  const gaps = rows.map(([, against, , along]) => along - against);
  assertEvery(gaps.slice(1), (gap, before) => gap < gaps[before]);
});

test("rate volatility matters little, but for the floor that it raises", async (t) => {
  const page = await study(
    t,
    "Rate volatility",
    [22.6737, 22.6687, 22.6657],
    [58.31, 58.53, 58.72],
  );
  const rows = await curvesOf(page, "compare-rate");
  const [calm, middle, wild] = [1, 2, 3].map((curve) => rows.find((row) => row[curve] > 0)[0]);
  assert.ok(calm < middle && middle < 0.005 && 0.005 < wild, `${[calm, middle, wild]}`);
});

test("a volatile stock is worth more and exercised later", async (t) => {
  const page = await study(t, "Stock volatility", [17.89, 19.8095, 25.7889], [92.68, 69.1, 49.33]);
  assert.match(await textOf(page, "#compare-quotes tbody"), /^σ = 0\.1\s+Exercise/);
  const rows = await curvesOf(page, "compare-spot");
  assertEvery(rows, ([, calm, middle, wild]) => calm <= middle && middle <= wild);
});

test("any parameter can be compared, and a bad value is laid to the list", async (t) => {
  const page = await visit(t, "#view=compare&vary=maturity&values=0.5,1,2", { refusals: ["422"] });
  assertNear((await dataOf(page, "compare-quotes"))[1].price, 22.66869, 1e-4);
  await enter(page, "values", "1, 99");
  assert.match(await textOf(page, "#field-values-error"), /^maturity.*99/);
  assert.ok(await page.locator("#field-maturity-error").isHidden());
});
