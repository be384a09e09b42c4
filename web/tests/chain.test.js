/** @file An option chain on the page. The sample's own comment says what it was priced at. */

import assert from "node:assert/strict";
import { test } from "node:test";

import { SAMPLE } from "../explorer/chain/sample.js";
import { settled } from "./harness.js";
import {
  assertNear,
  dataOf,
  drop,
  enter,
  example,
  press,
  priceOn,
  rowsOf,
  saved,
  site,
  textOf,
} from "./visit.js";

const visit = site();

/** The sample's market. */
const MARKET = "#view=chain&r=0.048&theta=0.048&beta=0&accuracy=fast";
const YEARS = [35, 91, 182, 371].map((days) => days / 365);
const [LEVELS, YIELDS] = [
  [0.3, 0.28, 0.27, 0.26],
  [0.03, 0.025, 0.02, 0.015],
];

function trueVolatility(expiry, strike) {
  const k = Math.log(strike / 100) / Math.sqrt(YEARS[expiry]);
  return LEVELS[expiry] - 0.08 * k + 0.1 * k * k;
}

/** Black and Scholes give this call 10.4506 at a spot of 100, a year, 5% and a volatility of 20%. */
const TEXTBOOK = "#view=chain&r=0.05&theta=0.05&beta=0&accuracy=fast";

test("a chain gives back its smiles, its term structure and its borrow", async (t) => {
  const page = await visit(t, MARKET);
  await press(page, "Try a sample");
  assert.match(await textOf(page, "#chain-outcome"), /68 contracts, 4 expiries/);
  // Three puts are quoted at their payoff, which any low volatility gives.
  assert.match(await textOf(page, "#statuses"), /^65 ok\s+3 undetermined$/);
  assert.match(await textOf(page, "#solved-chain .notices"), /spot 100.*2027-01-15/);

  // Half a cent in each of two prices is this much yield.
  const borrows = await dataOf(page, "implied-borrow");
  YIELDS.forEach((each, i) => assertNear(borrows[i].dividend_yield, each, 1e-4 / YEARS[i]));

  const terms = await dataOf(page, "term-structure");
  for (const [i, level] of LEVELS.entries()) {
    // Delta is one half where d₁ is about 0.
    const money = 100 * Math.exp((0.048 - YIELDS[i] + level ** 2 / 2) * YEARS[i]);
    for (const type of ["put", "call"]) assertNear(terms[i][type], trueVolatility(i, money), 2e-3);
  }

  await page.getByRole("radio", { name: "16 Jul 27" }).click();
  assert.match(await textOf(page, "#smile .legend"), /Puts.*Calls/s);
  const smile = (await dataOf(page, "smile")).filter(({ strike }) => Math.abs(strike - 100) <= 10);
  assert.equal(smile.length, 6);
  for (const { strike, bid_volatility, implied_volatility, ask_volatility } of smile) {
    assertNear(implied_volatility, trueVolatility(2, strike), 1e-3);
    assert.ok(bid_volatility < implied_volatility && implied_volatility < ask_volatility);
  }
  await page.getByRole("radio", { name: "16 Jul 27" }).press("ArrowRight");
  assert.match(await textOf(page, "#smile .note"), /21 Jan 28/);

  const { name, text } = await saved(page, page.locator("#chain").getByText("Download the result"));
  assert.deepEqual([name, text[0], rowsOf(text).length], ["sample-volatilities.csv", "\ufeff", 68]);

  // A spot that is 1% too high passes for a yield of 0.01 / T.
  assert.doesNotMatch(await textOf(page, "#implied-borrow"), /fades/);
  await enter(page, "chain_spot", "101");
  assert.match(await textOf(page, "#implied-borrow"), /fades so fast/);
  await page.fill("#field-chain_spot", "");

  // A yield of 1.5% that is left out parts calls from puts by about q T x / vega.
  await press(page, "Given yield", "radio");
  assert.ok(await page.locator("#implied-borrow").isHidden());
  const { put, call } = (await dataOf(page, "term-structure"))[3];
  assertNear(put - call, 0.035, 0.007);
});

test("a stale quote deep in the money is shown only among all the strikes", async (t) => {
  const page = await visit(t, `${MARKET}&borrow=`);
  const lines = SAMPLE.split("\n").slice(0, 10);
  await drop(page, "stale.csv", [...lines, "2027-02-19,52,53,50,0,0"].join("\n"));
  const lowest = async () => Math.min(...(await dataOf(page, "smile")).map((row) => row.strike));
  assert.equal(await lowest(), 85);
  await press(page, "All", "radio");
  assert.equal(await lowest(), 50);
});

test("all that a file lacks is asked for at once, and not kept for the next", async (t) => {
  const page = await visit(t, TEXTBOOK, { refusals: ["422"] });
  const asked = () =>
    page.locator("[aria-invalid=true]:visible").evaluateAll((all) => all.map((e) => e.id));
  const lacking = ["spot", "date", "type", "expiry"].map((name) => `field-chain_${name}`);
  await drop(page, "calls.csv", "strike,bid,ask\n100,10.40,10.50\n");
  assert.deepEqual(await asked(), lacking);

  await enter(page, "chain_spot", "100");
  await enter(page, "chain_date", "2027-02-01");
  await enter(page, "chain_expiry", "2028-02-01");
  await page.locator("#field-chain_type").getByText("Call").click();
  await settled(page);
  assertNear((await dataOf(page, "contracts"))[0].implied_volatility, 0.2, 2e-4);
  assert.match(await textOf(page, "#implied-borrow"), /No expiry shows its borrow/);

  await drop(page, "others.csv", "strike,bid,ask\n50,1,2\n");
  assert.deepEqual(await asked(), lacking);
  assert.ok(await page.locator("#smile").isHidden());
});

test("columns can be named, and rows with no volatility are counted and explained", async (t) => {
  const known = "chain_spot=100&chain_date=2027-02-01&chain_column=bid=Pay,%20ask=Want";
  const page = await visit(t, `${TEXTBOOK}&${known}`);
  const rows = ["call,100,10.40,10.50", "put,150,40,41", "call,300,0,0.05", "call,<b>,1,2"];
  const lines = rows.map((row) => `2028-02-01,${row}\n`).join("");
  await drop(page, "odd.csv", `expiry,type,strike,Pay,Want\n${lines}`);
  assert.match(await textOf(page, "#statuses"), /1 ok\s+1 below minimum\s+1 no quote\s+1 invalid/);
  assert.match(await textOf(page, "#solved-chain .banner"), /line 5.*<b>/);
  assert.match(await textOf(page, "#contracts tbody"), /10\.45.*20\.00%/s);
});

test("a market dropped with a chain fills the panel first, and must be of its day", async (t) => {
  const page = await visit(t, "#accuracy=fast");
  const chain = SAMPLE.split("\n").slice(0, 10).join("\n");
  await drop(page, "xyz.csv", chain);
  assert.match(await textOf(page, "#solved-chain .banner"), /no market's/);

  const market = '{"rate": 0.048, "long_run_rate": 0.048, "rate_volatility": 0}';
  await drop(page, { "xyz.csv": chain, "market.json": market });
  await press(page, "Solve xyz.csv in this market");
  assert.match(await textOf(page, "#solved-chain .note"), /r\s=\s4\.8%.*β\s=\s0%/);
  assert.equal(await page.locator("#solved-chain .banner").count(), 0);

  await drop(page, "older.json", '{"valuation_date": "2026-12-01"}');
  await press(page, "Chain", "tab");
  assert.match(await textOf(page, "#solved-chain .banner"), /2026-12-01, but .* 2027-01-15/);
});

test("the fitted smile has a density, marks a rich quote, and opens a contract", async (t) => {
  const page = await visit(t, MARKET);
  await drop(page, "xyz.csv", SAMPLE.replace("2027-07-16,21.91,22.49", "2027-07-16,22.91,23.49"));
  await page.getByRole("radio", { name: "16 Jul 27" }).click();
  for (const { strike, smile_volatility } of await dataOf(page, "smile")) {
    assertNear(smile_volatility, trueVolatility(2, strike), 5e-3);
  }
  assert.equal(await textOf(page, "#edges"), "1 rich");
  // Its bid is 0.71 above the mid that it had.
  assert.match(await textOf(page, "#contracts tr:has(.rich)"), /^80 call.*rich by 0\.7[01]/s);
  assert.match(await textOf(page, "#smile .legend"), /Fitted smile.*Rich/s);
  const density = await dataOf(page, "density");
  const areas = density.slice(1).map((at, i) => at.density * (at.spot - density[i].spot));
  assertNear(
    areas.reduce((a, b) => a + b),
    1,
    0.02,
  );

  await press(page, "110 put");
  assert.match(
    await textOf(page, "#point-quote .note"),
    /American put, K\s=\s110, expiring 2027-07-16/,
  );
  assertNear(await priceOn(page), 12.83, 0.02);
  // The borrow was the contract's, and the panel's yield is as it was.
  await press(page, "Chain", "tab");
  assert.match(await textOf(page, "#solved-chain .note"), /q\s=\s0%/);
});

test("the random rate is worth what Merton's formula says to a call", async (t) => {
  const page = await visit(t, "#view=chain&r=0.048&theta=0.048&kappa=0&beta=0.02&rho=0.5");
  await press(page, "Try a sample");
  // The rate adds ρ σ β T² + β² T³ / 3 to the variance, and this call's vega is 38.5.
  const [years, volatility] = [YEARS[3], 0.25];
  const added = 0.5 * volatility * 0.02 * years ** 2 + (0.02 ** 2 * years ** 3) / 3;
  const expected = (38.5 * added) / (2 * volatility * years);
  assertNear((await dataOf(page, "rate-premium"))[3].call, expected, 0.02);
});

test("a vendor's JSON is a chain, and one with no spot has it implied", async (t) => {
  const page = await visit(t, MARKET.replace("view=chain", ""), { refusals: ["422"] });
  const lines = example("chain.csv").trim().split("\n").slice(3);
  const results = lines.flatMap((line) => {
    const [expiration_date, , callBid, callAsk, strike, , ...put] = line.split(",");
    return Object.entries({ call: [callBid, callAsk], put }).map(([contract_type, [bid, ask]]) => ({
      details: { contract_type, expiration_date, strike_price: Number(strike) },
      last_quote: { bid: Number(bid), ask: Number(ask) },
    }));
  });
  await drop(page, "snapshot.json", JSON.stringify({ status: "OK", results }));
  assert.equal(await textOf(page, "#failure p"), "Fill in Quoted on.");
  await enter(page, "chain_date", "2027-01-15");
  const [, spot] = /stock price of ([\d.]+)/.exec(await textOf(page, "#solved-chain .note"));
  assertNear(Number(spot), 102.4, 0.1);
});

test("a file of several days draws one, and says so", async (t) => {
  const page = await visit(t, MARKET, { refusals: ["422"] });
  const rows = SAMPLE.split("\n").slice(3, 10);
  const of = (day, some) => some.map((row) => `${day},100,${row}`);
  const header = `quote_date,underlying_price,${SAMPLE.split("\n")[2]}`;
  await drop(
    page,
    "days.csv",
    [header, ...of("2027-01-15", rows), ...of("2027-01-22", rows.slice(1, 5))].join("\n"),
  );
  assert.match(
    await textOf(page, "#solved-chain .banner"),
    /several stocks or days.* on 2027-01-15/,
  );
  const { implied_volatility } = (await dataOf(page, "smile")).find(({ strike }) => strike === 100);
  assertNear(implied_volatility, LEVELS[0], 2e-3);
});

test("options on a future have a smile and no borrow, and open as what they are", async (t) => {
  const page = await visit(t, MARKET);
  // Black's prices at a future of 100, 20% and a year, discounted at 4.8%.
  const quotes = [
    "put,90,3.42",
    "put,95,5.26",
    "put,100,7.59",
    "call,100,7.59",
    "call,105,5.63",
    "call,110,4.09",
  ];
  const rows = quotes.map((row) => `FOP,European,2027-01-15,2028-01-15,100,${row}`);
  const header = "instrument,style,quote_date,expiry,underlying_price,type,strike,mid";
  await drop(page, "futures.csv", [header, ...rows].join("\n"));
  assert.ok(await page.locator("#implied-borrow").isHidden());
  await press(page, "105 call");
  assert.match(
    await textOf(page, "#point-quote .note"),
    /^European call on a future.*σ\s=\s(20\.0|19\.9)/,
  );
  assertNear(await priceOn(page), 5.63, 0.02);
});
