/** @file A portfolio on the page. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { ROOT } from "./harness.js";
import {
  assertNear,
  back,
  dataOf,
  drop,
  enter,
  example,
  press,
  saved,
  site,
  textOf,
} from "./visit.js";

const visit = site();

const MARKET = "#view=risk&r=0.048&theta=0.048&beta=0&accuracy=fast";
const data = (name) => readFileSync(join(ROOT, "tests/data/positions", name), "utf8");
const totalOn = async (page, name) =>
  Number((await textOf(page, `#total-${name}`)).replace("−", "-").replaceAll(",", ""));

test("a portfolio has the totals, key rates and scenarios of an independent valuation", async (t) => {
  const expected = JSON.parse(data("expected.json"));
  const page = await visit(
    t,
    "#view=risk&spot_shifts=-8%25,0,6%25&volatility_shifts=-3%25,0,5%25",
    { refusals: ["422"] },
  );
  const market = JSON.parse(data("market.json"));
  await drop(page, {
    "market.json": data("market.json"),
    "held.json": JSON.stringify(expected.rows),
  });
  await page.locator("#onward").click();
  await enter(page, "risk_spot", String(market.spot));
  await enter(page, "risk_date", market.valuation_date);

  assertNear(await totalOn(page, "value"), expected.totals.value, 2);
  assertNear(await totalOn(page, "delta"), expected.totals.delta, 0.2);
  assert.match(await textOf(page, "#alerts tbody"), /^Expect assignment\s+SPY 15 Sep 23 445 call/);
  assert.match(await textOf(page, "#portfolio-hedge tbody"), /^Sell\s+SPY shares\s+235/);
  const bars = await dataOf(page, "key-rates");
  for (const { time, dv01 } of expected.key_rates) {
    assertNear(bars.find((bar) => bar.time === time).dv01, dv01, 0.03);
  }
  const scenarios = await dataOf(page, "scenarios");
  const moved = expected.scenarios.filter((each) => !each.rate_shift && !each.days_ahead);
  assert.ok(moved.length > 1);
  for (const { spot_shift, volatility_shift, profit } of moved) {
    const own = scenarios.find(
      (it) => it.spot_shift === spot_shift && it.volatility_shift === volatility_shift,
    );
    assertNear(own.profit, profit, 3);
  }
});

test("the sample is marked by Chain's smile, and its alerts come first", async (t) => {
  const page = await visit(t, MARKET);
  await press(page, "Try a sample");
  assert.deepEqual(await page.locator("#risk h2").allInnerTexts(), [
    ...["Alerts", "Totals", "Hedge", "DV01 by pillar"],
    ...["Profit against the stock and its volatility", "Positions"],
  ]);
  assert.match(await textOf(page, "#alerts .note"), /XYZ's smile of 2027-01-15, from sample\.csv/);
  assert.match(await textOf(page, "#alerts tbody"), /Exercise now\s+XYZ 16 Jul 27 140 put/);
  // The sum of the file's own prices, each of which is rounded to a cent.
  assertNear(await totalOn(page, "value"), 66_226, 15);

  await press(page, "Chain", "tab");
  await press(page, "Remove");
  await back(page);
  assert.match(await textOf(page, "#alerts .note"), /implied from the file's marks/);
});

test("a smile marks no other stock, and what was said of one export ends with it", async (t) => {
  const page = await visit(t, MARKET);
  await drop(page, { "xyz.csv": example("positions.csv"), "chain.csv": example("chain.csv") });
  await enter(page, "risk_spot", "103");
  assert.match(await textOf(page, "#alerts .note"), /XYZ at 103\. .* XYZ's smile/);
  await drop(page, "abc.csv", example("positions.csv").replaceAll("XYZ", "ABC"));
  assert.match(
    await textOf(page, "#alerts .note"),
    /ABC at 102\.4\. .*marks\. The smile on the page is XYZ's/,
  );
  assertNear(await totalOn(page, "value"), 50_932, 5);
});

test("a position that is left out is counted beside each sum, and its name stays text", async (t) => {
  const page = await visit(t, MARKET);
  const bond = "=<b>Bond</b>,US TREASURY,1000,$98.00,$980.00\n";
  await drop(page, "held.csv", example("positions.csv").replace("Cash &", `${bond}Cash &`));
  assert.match(await textOf(page, "#left-out"), /1 position\s+=<b>Bond<\/b>, line 8/);
  for (const card of ["totals", "portfolio-hedge", "key-rates", "scenarios"]) {
    assert.match(await textOf(page, `#${card} > .note`), /^Without 1 of the 6 positions/);
  }
  const { text } = await saved(page, page.locator("#positions header button").last());
  assert.match(text, /\n'=<b>Bond/);
});
