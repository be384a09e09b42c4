// Calls every operation through openapi-fetch, with the types that openapi-typescript generates.
// Run by .ci/clients, as `use_client.js URL KEY`. The expected values are the paper's example's.

import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import type { paths } from "./generated/api.js";

const [baseUrl, key] = process.argv.slice(2);
const client = createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${key}` } });
const PRICE = 22.6687;

function answer<T>({ data, error }: { data?: T; error?: unknown }): T {
  assert(data !== undefined, JSON.stringify(error));
  return data;
}

function assertNear(got: number | null | undefined, expected: number, within: number): void {
  assert(Math.abs((got ?? NaN) - expected) <= within, `${got}, not ${expected}`);
}

const paper = { K: 100, T: 1, sigma: 0.4, rho: 0.5, kappa: 0.3, theta: 0.05, beta: 0.01 };
const { surface_id } = answer(await client.POST("/boundary", { body: paper }));
const point = { surface_id, r: 0.0478, x: 82.11 };

{
  const query = { surface_id, t: [0, 1], r: [point.r, 0.1] };
  const grid = answer(await client.GET("/boundary", { params: { query } }));
  assert(typeof grid === "object");
  assertNear(grid.boundary?.[0]?.[0], 58.52, 0.03);
  assert.deepEqual(grid.boundary?.[1], [100, 100]);
}

{
  const quote = answer(await client.GET("/price", { params: { query: point } }));
  assertNear(quote.price, PRICE, 2e-4);
  const rows = [{ label: "A-1" }, { label: 2, x: -1 }];
  const book = answer(await client.POST("/price", { body: { ...point, rows } }));
  assert(typeof book === "object" && "rows" in book);
  const [good, bad] = book.rows;
  assert(good && "price" in good && bad && "error" in bad);
  assert.deepEqual([good.label, good.price], ["A-1", quote.price]);
  assert.deepEqual([bad.label, bad.error.errors[0]?.field], [2, "x"]);

  // @ts-expect-error A row has a type, so a wrong one is caught before it is sent.
  const mistaken = answer(await client.POST("/price", { body: { ...point, rows: [{ x: true }] } }));
  assert(typeof mistaken === "object" && "failed" in mistaken && mistaken.failed === 1);

  const { error } = await client.GET("/price", { params: { query: { ...point, r: 4.78 } } });
  assert.equal(error?.errors[0]?.field, "r");

  const table = await client.POST("/price", {
    params: { query: point },
    headers: { "Content-Type": "text/csv" },
    body: "trade,x\nA-1,82.11\n",
    bodySerializer: (body) => body,
    parseAs: "text",
  });
  assert.match(answer(table), /A-1,.*22\.668/);
}

{
  const query = { ...point, price: PRICE };
  const found = answer(await client.GET("/implied-volatility", { params: { query } }));
  assertNear(found.implied_volatility, 0.4, 1e-4);
  const body = { ...query, rows: [{ label: "A-1" }] };
  const book = answer(await client.POST("/implied-volatility", { body }));
  assert(typeof book === "object" && "rows" in book);
  const [row] = book.rows;
  assert(row && "implied_volatility" in row);
  assert.deepEqual([row.label, row.implied_volatility], ["A-1", found.implied_volatility]);
}

{
  const body = { ...point, paths: 5, steps: 2 };
  const report = answer(await client.POST("/hedge-simulation", { body }));
  assertNear(report.price, PRICE, 2e-4);
  assert.equal(report.sample_paths.length, 5);
}

{
  // The last day's par yields are all 4%, paid twice a year.
  const yields = Array.from({ length: 31 }, (_, day) => {
    const [date, par] = [`2027-01-${`${day + 1}`.padStart(2, "0")}`, 4 + ((30 - day) % 3) / 100];
    return { date, "1 Yr": par, "2 Yr": par, "5 Yr": par };
  });
  const fit = answer(await client.POST("/calibration", { body: { yields } }));
  assertNear(fit.parameters.curve?.at(-1)?.zero_rate, 2 * Math.log(1.02), 1e-4);

  const lines = [Object.keys(yields[0] ?? {}), ...yields.map((row) => Object.values(row))];
  const form = new FormData();
  form.append("yields", new Blob([lines.join("\n")]), "yields.csv");
  const byForm = await client.POST("/calibration", { body: {}, bodySerializer: () => form });
  assert.deepEqual(answer(byForm), fit);

  // The answer's parameters have a type that a request takes.
  const body = { ...fit.parameters, K: 100, T: 0, sigma: 0.4, x: 90 };
  const quote = answer(await client.POST("/price", { body }));
  assert(typeof quote === "object" && "price" in quote && quote.price === 10);
}

{
  // Black and Scholes's call is worth 10.4506 at a volatility of 0.2.
  const market = { valuation_date: "2027-01-15", rate_volatility: 0, r: 0.05, x: 100 };
  const rows = [{ symbol: "XYZ280115C00100000", bid: 10.4406, ask: 10.4606 }];
  const chain = answer(await client.POST("/chain", { body: { ...market, rows } }));
  assert(typeof chain === "object");
  assert.equal(chain.rows[0]?.status, "ok");
  assertNear(chain.rows[0]?.implied_volatility, 0.2, 1e-4);

  rows.push({ symbol: "XYZ280115C00110000", bid: 6.0301, ask: 6.0501 });
  rows.push({ symbol: "XYZ280115C00120000", bid: 3.2375, ask: 3.2575 });
  const smile = answer(await client.POST("/smile", { body: { ...market, rows } }));
  assert(typeof smile === "object");
  const body = { ...smile.parameters, rows: [{ symbol: "XYZ280115C00100000", quantity: 2 }] };
  const risk = answer(await client.POST("/risk", { body }));
  assert(typeof risk === "object");
  assertNear(risk.totals.value, 2090.12, 2);
}

{
  const told = await client.POST("/file-kind", {
    headers: { "Content-Type": "text/csv" },
    body: "strike,bid,ask\n100,3.55,3.65\n",
    bodySerializer: (body) => body,
  });
  assert.deepEqual(answer(told), { kind: "chain", sheets: [] });
}

assert.equal(answer(await client.GET("/health")).status, "ok");
assert.equal(answer(await client.GET("/ready")).status, "ok");
assert.match(answer(await client.GET("/metrics", { parseAs: "text" })), /stopline_cache_entries/);
