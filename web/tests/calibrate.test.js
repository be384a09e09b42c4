/** @file Filling the panel from public files, or from a saved calibration. */

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertNear, dataOf, drop, enter, press, priceOn, saved, site, textOf } from "./visit.js";
import { workbook } from "./workbook.js";

const visit = site();

const TENORS = ["1 Mo", "3 Mo", "6 Mo", "1 Yr", "2 Yr", "3 Yr", "5 Yr", "7 Yr", "10 Yr"];
/** The weekdays of 2026, of which the last is 31 December. */
const DAYS = Array.from({ length: 365 }, (_, day) => new Date(Date.UTC(2026, 0, 1 + day)))
  .filter((date) => date.getUTCDay() % 6 !== 0)
  .map((date) => date.toISOString().slice(0, 10));

/** A flat curve in percent, which moves 0.05 a day and ends at 4. */
const level = (day) => 4 + 0.05 * [0, 1, 2, 1, 0, -1][(DAYS.length - 1 - day) % 6];
const YIELDS = DAYS.map((date, day) => [date, ...TENORS.map(() => level(day).toFixed(2))]);
const csv = (header, rows) => [header, ...rows].join("\n");
const treasury = (rows) => csv(["Date", ...TENORS], rows.toReversed());

test("the Treasury's yields, in parts, fill the panel and draw the curve", async (t) => {
  const page = await visit(t, "#accuracy=fast");
  const [early, late] = [YIELDS.slice(0, 130), YIELDS.slice(130)].map(treasury);
  await drop(page, { "late.csv": late, "<b>early.csv": early });
  assert.match(await textOf(page, "#calibration-outcome"), /^late\.csv, <b>early\.csv filled/);
  assert.match(await textOf(page, "#calibration tbody"), /2026-01-0\d to 2026-12-31/);
  assert.equal(await page.inputValue("#field-model"), "hull_white");
  assert.equal(await page.inputValue("#field-valuation_date"), "2026-12-31");
  // 0.05% a day over 261 days, less a fiftieth for continuous compounding.
  assertNear(Number(await page.inputValue("#field-rate_volatility")), 0.00792, 1e-4);
  assert.match(await page.inputValue("#field-curve"), /^0\.083333: 0\.0399\d\d\n/);
  // Bonds at par with a coupon of 4%, paid twice a year.
  const curve = await dataOf(page, "zero-curve");
  assertNear(curve.find(({ time }) => time === 10).zero_rate, 2 * Math.log(1.02), 1e-6);

  const { text } = await saved(page, page.getByText("Download as JSON"));
  assert.equal(JSON.parse(text).parameters.curve.length, TENORS.length);

  // An edit is not undone by the calibration, and the quote is in the new market.
  await enter(page, "rate_volatility", "1%");
  await press(page, "Price an option in this market");
  assert.equal(await page.inputValue("#field-rate_volatility"), "1%");
  assert.match(await textOf(page, "#point-quote .note"), /on 2026-12-31, r\s=\s3\.99/);
});

test("a workbook's chosen sheet is read, and closes beside it give the correlation", async (t) => {
  const page = await visit(t, "", { refusals: ["422"] });
  const sheet = (shift) => [
    ["Date", ...TENORS],
    ...YIELDS.map(([date, ...row]) => [date, ...row.map((cell) => Number(cell) + shift)]),
  ];
  await drop(page, "yields.xlsx", workbook({ Low: sheet(0), High: sheet(2) }));
  await page.selectOption("[data-takes=yields] select", "High");
  // The stock falls whenever the rate rises.
  const closes = DAYS.map((date, day) => [date, 100 - 20 * level(day) + (day % 5) / 50]);
  await drop(page, "xyz.csv", csv(["Date", "Close"], closes));
  const curve = await dataOf(page, "zero-curve");
  assertNear(curve.at(-1).zero_rate, 2 * Math.log(1.03), 1e-6);
  assert.ok(Number(await page.inputValue("#field-correlation")) < -0.9);
});

test("a saved calibration fills the panel, and its model's curve is drawn", async (t) => {
  const page = await visit(t, "#model=cir&rho=0");
  const parameters = { rate: 0.0478, kappa: 0.3, long_run_rate: 0.05, beta: 0.01, rho: 0.5 };
  const warnings = [{ code: "any", message: "<i>a doubt</i>" }];
  await drop(page, "market.json", JSON.stringify({ parameters, estimates: {}, warnings, desk: 1 }));
  assert.match(await textOf(page, "#calibration"), /no field for: desk.*<i>a doubt<\/i>/s);
  // Vasicek's formula for a bond of ten years.
  const b = (1 - Math.exp(-3)) / 0.3;
  const logPrice = (0.05 - 1e-4 / 0.18) * (b - 10) - (1e-4 * b * b) / 1.2 - 0.0478 * b;
  assertNear((await dataOf(page, "zero-curve")).at(-1).zero_rate, -logPrice / 10, 1e-8);

  await press(page, "Boundary", "tab");
  assertNear(await priceOn(page), 22.66869, 1e-4);
});

test("a file that cannot be used is named once, and leaves the panel alone", async (t) => {
  const page = await visit(t, "", { refusals: ["422"] });
  await drop(page, "short.csv", treasury(YIELDS.slice(-3)));
  assert.equal((await textOf(page, "#failure")).match(/short\.csv/g).length, 1);
  await drop(page, "cut.json", '{"parameters": {"kappa": 1');
  assert.match(await textOf(page, "#failure"), /cut\.json: this is not JSON/);
  assert.equal(await page.inputValue("#field-mean_reversion"), "0.3");
});
