/** @file Styles of exercise, futures, term volatility, the perpetual put, and when to exercise. */

import assert from "node:assert/strict";
import { test } from "node:test";

import { settled } from "./harness.js";
import { assertNear, dataOf, enter, press, priceOn, site, textOf } from "./visit.js";

const visit = site();

const TEXTBOOK = "#x=100&r=0.05&theta=0.05&beta=0&sigma=0.2";
/** The promise at a strike of 100, and the rounding of both figures. */
const TOLERANCE = 1.1e-3;

async function choose(page, name, value) {
  await page.selectOption(`#field-${name}`, value);
  await settled(page);
}

test("each style, a future and a term structure have their textbook prices", async (t) => {
  const page = await visit(t, `${TEXTBOOK}&dividends=2:1`);
  const american = await priceOn(page);
  assert.match(await textOf(page, "#idle-dividends"), /1 falls outside its life/);
  await choose(page, "exercise_style", "bermudan");
  const bermudan = await priceOn(page);
  await choose(page, "exercise_style", "european");
  // Black and Scholes.
  assertNear(await priceOn(page), 5.5735, TOLERANCE);
  assert.ok(5.6 < bermudan && bermudan < american - 0.01);
  assert.match(await textOf(page, "#no-surface"), /not American/);

  // Only the variance to expiry counts.
  await enter(page, "volatility_curve", "6M: 25%\n1Y: 20%");
  assertNear(await priceOn(page), 5.5735, TOLERANCE);
  assert.equal(await page.inputValue("#field-volatility"), "");
  await enter(page, "volatility", "0.2");
  assert.equal(await page.inputValue("#field-volatility_curve"), "");

  await press(page, "Future", "radio");
  // Black's formula.
  assertNear(await priceOn(page), 7.5771, TOLERANCE);
  assert.ok(await page.locator("#field-dividends").isHidden());
  await press(page, "Value", "tab");
  const rows = await dataOf(page, "value-by-spot");
  assertNear(rows.find(({ x }) => x === 100).price, 7.5771, TOLERANCE);
  assert.equal(rows[0].european_price, undefined);
});

test("the perpetual put has one curve, and Merton's price at a constant rate", async (t) => {
  const page = await visit(t, "#T=perpetual&accuracy=fast");
  assertNear(await priceOn(page), 38.6515, 0.01);
  assert.equal(await page.locator("#boundary .card:visible").count(), 1);
  assert.equal(await page.locator("#field-maturity:visible, #field-t:visible").count(), 0);
  for (const view of ["Value", "Compare", "Hedge"]) {
    await press(page, view, "tab");
    assert.ok(await page.locator("#failure").isHidden(), view);
  }
  assert.match(await textOf(page, "#no-surface"), /perpetual put has none/);

  // The exponent is 2 r / σ² = 2.5, so the boundary is 100 × 2.5 / 3.5.
  const constant = await visit(t, `${TEXTBOOK}&exercise_style=perpetual&kappa=&theta=`);
  assertNear(await priceOn(constant), (100 / 3.5) * (2.5 / 3.5) ** 2.5, TOLERANCE);
});

test("with dates, the quote says when to exercise, and the boundary stands against them", async (t) => {
  // The ex-date is a Monday, so the holder must decide on the Friday.
  const dates = "valuation_date=2027-02-01&expiry=2027-03-19&dividends=2027-03-08:3";
  const page = await visit(t, `${TEXTBOOK}&option_type=call&accuracy=fast&${dates}`);
  const [, spot] = /close of 5 Mar 27, exercise if the stock is above ([\d.]+)\./.exec(
    await textOf(page, "#decision"),
  );
  // There the call of 14 days on the spot less 3 is worth the payoff, by Black and Scholes.
  assertNear(Number(spot), 100.718, 0.2);

  const map = page.locator("#boundary-map .u-over");
  const { width, height } = await map.boundingBox();
  await map.hover({ position: { x: (32 / 46) * width + 2, y: height / 2 } });
  assert.match(await textOf(page, "#boundary-map .readout"), /5 Mar 27/);
  await enter(page, "x", "130");
  await map.click({ position: { x: (32 / 46) * width + 2, y: height / 2 } });
  await settled(page);
  assert.equal(await textOf(page, "#verdict"), "Exercise now");
});

test("an option with no surface has its expiry's maturity, and its cost of waiting", async (t) => {
  const page = await visit(t, `${TEXTBOOK}&x=60&q=-0.01&valuation_date=2027-02-01`);
  await enter(page, "expiry", "2027-04-15");
  assert.equal(await page.inputValue("#field-maturity"), "0.2");
  // A day's interest on the strike, and a day's borrow on the stock.
  const [, cost] = /costs ([\d.]+)\./.exec(await textOf(page, "#decision"));
  assertNear(Number(cost), (0.05 * 100 + 0.01 * 60) / 365, 1e-3);
});
