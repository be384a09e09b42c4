/** @file Each value lives as long as its owner: the market, the contract, or one file. */

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

import { SAMPLE } from "../explorer/chain/sample.js";
import { ROOT, settled } from "./harness.js";
import {
  assertNear,
  back,
  drop,
  enter,
  example,
  give,
  press,
  priceOn,
  site,
  textOf,
} from "./visit.js";

const visit = site();

const CHAIN = "#view=chain&r=0.048&theta=0.048&beta=0&accuracy=fast";
const ONE_EXPIRY = SAMPLE.split("\n").slice(0, 10).join("\n");
const valueOf = (page, name) => page.inputValue(`#field-${name}`);

test("a curve brings its own short rate, typed or in a link", async (t) => {
  const page = await visit(t, "#x=100&sigma=0.2");
  await page.selectOption("#field-model", "hull_white");
  await enter(page, "curve", "1: 1%");
  assert.match(await textOf(page, "#point-quote .note"), /r\s=\s1%/);
  assertNear(await priceOn(page), 7.5723, 1.1e-3);

  const linked = await visit(t, "#x=100&sigma=0.2&model=hull_white&curve=1:0.01");
  assertNear(await priceOn(linked), 7.5723, 1.1e-3);
});

test("a chain's spot and date end with it, and with a reload", async (t) => {
  const page = await visit(t, CHAIN);
  const overrule = async () => {
    await drop(page, "quotes.csv", ONE_EXPIRY);
    await enter(page, "chain_spot", "100.1");
    await enter(page, "chain_date", "2027-01-14");
    assert.match(await textOf(page, "#solved-chain .note"), /100\.1 on 2027-01-14/);
  };
  await overrule();
  // They are still its own after a visit to another view, and a preset.
  await press(page, "Boundary", "tab");
  await press(page, "Five years");
  await back(page, 2);
  assert.match(await textOf(page, "#solved-chain .note"), /100\.1 on 2027-01-14/);

  await drop(page, "quotes.csv", ONE_EXPIRY);
  assert.match(await textOf(page, "#solved-chain .note"), /of 100 on 2027-01-15/);
  await overrule();
  await page.reload();
  await drop(page, "other.csv", ONE_EXPIRY);
  assert.match(await textOf(page, "#solved-chain .note"), /of 100 on 2027-01-15/);
});

test("what a link says of a file is in sight while it waits, and is taken once", async (t) => {
  const page = await visit(t, `${CHAIN}&chain_type=call&decimal=point`);
  assert.equal(
    await page.locator("#field-chain_type:visible, #field-chain_decimal:visible").count(),
    2,
  );
  await page.reload();
  await settled(page);
  assert.equal(
    await page.locator("#field-chain_type:visible, #field-chain_decimal:visible").count(),
    0,
  );
});

test("the decimals of one book are not those of the next", async (t) => {
  const page = await visit(t, "#view=book");
  await drop(page, "first.csv", "K;T;sigma;x\n1.085;0;0,4;1.000\n");
  await press(page, "Overrule");
  await press(page, "1,5", "radio");
  assert.match(await textOf(page, "#priced-book tbody"), /85\.0000/);
  await drop(page, "second.csv", "K,T,sigma,x\n1.085,0,0.4,1\n");
  assert.match(await textOf(page, "#priced-book tbody"), /1\.085\s.*0\.0850/s);
});

test("Back and presets never refit a calibration, and its card says what stands", async (t) => {
  const page = await visit(t, "#accuracy=fast");
  await drop(page, "yields.csv", example("history/yields.csv"));
  await enter(page, "fit_date", "2026-12-15");
  assert.equal(await valueOf(page, "valuation_date"), "2026-12-15");
  await enter(page, "mean_reversion", "0.25");
  await press(page, "Book", "tab");
  await back(page);
  assert.deepEqual(
    [await valueOf(page, "valuation_date"), await valueOf(page, "mean_reversion")],
    ["2026-12-15", "0.25"],
  );
  assert.match(await textOf(page, "#calibration-outcome"), /differ: mean reversion\./);

  await enter(page, "valuation_date", "2026-12-22");
  assert.match(await textOf(page, "#doubts"), /those of 2026-12-15, but .* 2026-12-22/);

  await press(page, "CIR");
  assert.equal(await valueOf(page, "model"), "cir");
  assert.doesNotMatch(await textOf(page, "#calibration-outcome"), /filled the panel/);
  await press(page, "Fill it again");
  assert.match(await textOf(page, "#calibration-outcome"), /filled the panel/);
  assert.equal(await valueOf(page, "valuation_date"), "2026-12-15");

  await drop(page, "yields.csv", example("history/yields.csv"));
  assert.equal(await valueOf(page, "fit_date"), "");
});

test("one stock's dividends are not lent quietly to another's chain", async (t) => {
  const page = await visit(t, "#accuracy=fast");
  const rates = { rate: 0.048, rate_volatility: 0 };
  const dividends = [{ date: "2027-03-19", amount: 1.5 }];
  await drop(page, "spy.json", JSON.stringify({ ...rates, dividends }));
  await drop(page, "chain.csv", example("chain.csv"));
  assert.match(
    await textOf(page, "#solved-chain .banner"),
    /name no stock, and this file is of XYZ/,
  );
  await press(page, "They are XYZ's");
  assert.equal(await page.locator("#solved-chain .banner").count(), 0);
  await drop(page, "chain.csv", example("chain.csv").replaceAll("XYZ", "ABC"));
  assert.match(await textOf(page, "#solved-chain .banner"), /are XYZ's, and this file is of ABC/);

  await drop(page, "rates.json", JSON.stringify(rates));
  assert.equal(await valueOf(page, "dividends"), "");
});

test("a file of a constant rate leaves nothing of the example's model", async (t) => {
  const page = await visit(t, "#option_type=call&x=100&sigma=0.2");
  await drop(page, "flat.json", '{"rate": 0.043, "rate_volatility": 0}');
  assert.equal(await valueOf(page, "mean_reversion"), "");
  await press(page, "Boundary", "tab");
  // Black and Scholes.
  assertNear(await priceOn(page), 10.0815, 1.1e-3);
});

test("the Chain box refuses what is no chain, and keeps the market", async (t) => {
  const page = await visit(t, CHAIN, { refusals: ["400", "422"] });
  await give(page, "chain", "yields.csv", example("history/yields.csv"));
  assert.match(await textOf(page, "#chain .refusal"), /This is not a chain: yields\.csv/);
  assert.equal(await valueOf(page, "model"), "vasicek");
  for (const name of ["smile.svg", "explorer.png"]) {
    await give(page, "chain", name, readFileSync(join(ROOT, "docs/images", name)));
    assert.match(await textOf(page, "#failure"), /this is not a chain/);
    assert.equal(await page.locator("[aria-invalid=true]").count(), 0);
  }
});

test("a file that has changed on disk must be chosen again", async (t) => {
  const page = await visit(t, CHAIN);
  const folder = mkdtempSync(join(tmpdir(), "stopline-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "quotes.csv");
  writeFileSync(path, ONE_EXPIRY);
  utimesSync(path, 1e9, 1e9);
  await page.locator("[data-takes=chain] input[type=file]").setInputFiles(path);
  await page.locator("#smile").waitFor();
  writeFileSync(path, SAMPLE.replace("15.25", "15.26"));
  await enter(page, "r", "0.05");
  assert.match(await textOf(page, "#failure"), /quotes\.csv has changed.*Choose it again/);
});

test("a derived volatility holds once it is typed, even to the digit", async (t) => {
  const page = await visit(t, "#price=25.7889");
  await enter(page, "volatility", await valueOf(page, "volatility"));
  assert.equal(await valueOf(page, "price"), "");
});
