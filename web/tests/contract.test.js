/** @file A contract as the market gives it: percentages, dates, dividends and a price. */

import assert from "node:assert/strict";
import { test } from "node:test";

import { settled } from "./harness.js";
import { assertNear, dataOf, enter, holdBack, press, priceOn, site, textOf } from "./visit.js";

const visit = site();

/** The paper's put at σ = 0.3, 0.4 and 0.5, from an independent solve. */
const [CALMER, PAPER, WILDER] = [19.8095, 22.66869, 25.7889];

test("a rate or a volatility may be a percentage, and an amount may not", async (t) => {
  const page = await visit(t, "#view=compare&values=40%25,50%25");
  await enter(page, "volatility", "30 %");
  await enter(page, "r", "4.78%");
  assertNear(await priceOn(page), CALMER, 2e-4);
  assert.equal(await page.getByRole("slider", { name: "Short rate r" }).inputValue(), "0.0478");
  assertNear((await dataOf(page, "compare-quotes"))[1].price, WILDER, 2e-4);

  await enter(page, "strike", "90%");
  assert.match(await textOf(page, "#field-strike-error"), /not a percentage/);
});

test("dates give the maturity, until the maturity itself is moved", async (t) => {
  const page = await visit(t, "#T=3");
  await page.clock.setFixedTime(new Date(2027, 1, 1, 12));
  await enter(page, "expiry", "1 Feb 2028");
  assert.equal(await page.inputValue("#field-valuation_date"), "2027-02-01");
  assert.equal(await page.inputValue("#field-maturity"), "1");
  assertNear(await priceOn(page), PAPER, 2e-4);
  assert.match(await textOf(page, "#point-quote .note"), /expiring 1 Feb 2028.*on 2027-02-01/);

  await enter(page, "maturity", "0");
  assert.equal(await page.inputValue("#field-expiry"), "");
  assert.equal(await textOf(page, "#price"), "17.8900");
});

test("a market price gives the volatility, and one under the payoff its reason", async (t) => {
  const page = await visit(t, "", { refusals: ["422"] });
  await enter(page, "price", String(WILDER));
  assert.equal(await textOf(page, "#implied"), "50.00%");
  assertNear(Number(await page.inputValue("#field-volatility")), 0.5, 2e-5);
  // The plots are of the implied volatility.
  assertNear((await dataOf(page, "boundary-by-time"))[0].boundary, 49.33, 0.025);

  await enter(page, "price", "17");
  assert.match(await textOf(page, "#field-price-error"), /payoff/);
  await enter(page, "volatility", "0.3");
  assert.equal(await page.inputValue("#field-price"), "");
  assertNear(await priceOn(page), CALMER, 2e-4);
});

test("a dividend is placed on the eve of its ex-date, and the map explains it", async (t) => {
  const dates = "valuation_date=2027-02-01&expiry=2027-08-01&dividends=2027-04-16:2";
  const page = await visit(t, `#model=hull_white&accuracy=fast&${dates}`);
  assert.match(
    await textOf(page, "#boundary-map .legend"),
    /Waiting for a dividend.*Dividend.*pillar/s,
  );
  assert.match(await textOf(page, "#boundary-map .remark"), /waits for the drop/);
  // The close of 15 April is 73 days on.
  const rows = await dataOf(page, "boundary-by-time");
  const after = rows.findIndex((row) => row.t > 73 / 365);
  assertNear(rows[after].t, 73 / 365, 1e-4);
  assert.ok(rows[after - 1].boundary < 5 && rows[after].boundary > 50);
});

test("the quote follows a slider while no surface comes", async (t) => {
  const page = await visit(t, "#dividends=0.5:1&accuracy=fast");
  const release = await holdBack(page, (url) => url.searchParams.get("engine") === "auto");
  const slider = page.getByRole("slider", { name: "Volatility σ", exact: true });
  const prices = [await priceOn(page)];
  for (const volatility of ["41%", "42%", "43%"]) {
    await slider.press("ArrowRight");
    await page.locator("#point-quote .note", { hasText: volatility }).waitFor();
    prices.push(await priceOn(page));
    assert.ok(prices.at(-1) > prices.at(-2) + 0.2, `${prices}`);
  }
  assert.match(await textOf(page, "#reason"), /more than the payoff/);

  release();
  await settled(page);
  assert.match(await textOf(page, "#reason"), /Exercise if|No stock price/);
  // Each engine promises 1e-4 of the strike at this accuracy.
  assertNear(await priceOn(page), prices.at(-1), 0.02);
});

test("a negative yield is quoted, and says why it has no plots", async (t) => {
  const page = await visit(t, "#option_type=call&x=100&r=0.05&theta=0.05&beta=0&sigma=0.2");
  await enter(page, "dividend_yield", "-2%");
  // Black and Scholes: this call is never exercised early.
  assertNear(await priceOn(page), 11.7746, 1.1e-3);
  assert.match(await textOf(page, "#no-surface"), /negative yield/);
  assert.equal(await page.locator("#failure:visible, #boundary-map:visible").count(), 0);
  await press(page, "The paper");
  assert.ok(await page.locator("#boundary-map").isVisible());
});

test("vega comes under a model that the point engine does not take", async (t) => {
  const page = await visit(t, "#model=cir&accuracy=fast&T=0.25&x=100&greeks=all");
  await page.locator("#greeks", { hasNotText: "…" }).waitFor();
  // At the money it is near x √(T / 2π), which is 0.1995 for 0.01.
  assert.match(await textOf(page, "#greeks"), /Vega\s+0\.19\d\d.*Rate vega/s);
});
