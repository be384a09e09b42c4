/** @file The fields, and the quote that follows them. */

import assert from "node:assert/strict";
import { test } from "node:test";

import { settled } from "./harness.js";
import { assertNear, enter, holdBack, press, priceOn, reference, site, textOf } from "./visit.js";

const visit = site();

/** The paper's put at σ = 0.3 and 0.5, from an independent solve. */
const [CALMER, WILDER] = [19.8095, 25.7889];
/** The promise at standard accuracy, and the rounding of both figures. */
const TOLERANCE = 2e-4;

test("the page opens on the paper's put, with its Greeks and its hedge in words", async (t) => {
  const page = await visit(t);
  assert.equal(await textOf(page, "#price"), "22.6687");
  assert.match(await textOf(page, "#reason"), /^Hold Exercise if the stock falls to 58\.5[23]/);
  assert.match(await textOf(page, "#greeks"), /Delta\s+−0\.6127\s+per \+1 in x/);
  assert.match(await textOf(page, "#greeks"), /Rate delta\s+−0\.3691\s+per \+0\.01 in r/);
  // (25.7889 − 19.8095) / 20 is 0.299, by the two solves above.
  assert.match(await textOf(page, "#greeks"), /Vega\s+0\.30\d\d\s+per \+0\.01 in σ/);
  assert.match(await textOf(page, "#point-quote .note"), /T\s=\s1, σ\s=\s40%/);
  assert.match(await textOf(page, "#position"), /^Short 0\.6127 shares, buy 44\.83 bonds/);

  await enter(page, "x", "50");
  assert.equal(await textOf(page, "#verdict"), "Exercise now");
  assert.equal(await textOf(page, "#price"), "50.0000");
  // The interest on the strike.
  assert.match(await textOf(page, "#position"), /yields 4\.78 a year/);
});

test("a slider changes the price, by keyboard and by pointer", async (t) => {
  const page = await visit(t);
  const slider = page.getByRole("slider", { name: "Volatility σ", exact: true });
  for (let step = 0; step < 10; step++) await slider.press("ArrowRight");
  await settled(page);
  assert.equal(await page.inputValue("#field-volatility"), "0.5");
  assertNear(await priceOn(page), WILDER, TOLERANCE);

  await slider.click({ position: { x: 1, y: 10 } });
  await settled(page);
  assert.equal(await page.inputValue("#field-volatility"), "0.05");
  assert.equal(await textOf(page, "#price"), "17.8900");
});

test("each bad value shows its message beside its field, until it is put right", async (t) => {
  const page = await visit(t, "", { refusals: ["422"] });
  await enter(page, "r", "4.78");
  await enter(page, "volatility", "<b>wild</b>");
  assert.match(await textOf(page, "#field-r-error"), /decimal/);
  assert.match(await textOf(page, "#field-volatility-error"), /<b>wild<\/b>/);
  assert.equal(await page.getAttribute("#field-r", "aria-invalid"), "true");
  assert.match(await textOf(page, "#failure"), /out of date/);
  assert.equal(await page.locator("#quote").evaluate((e) => getComputedStyle(e).opacity), "0.4");

  await enter(page, "r", "0.0478");
  await enter(page, "volatility", "0.3");
  assert.equal(await page.locator(".error:visible, #failure:visible, .pending:visible").count(), 0);
  assertNear(await priceOn(page), CALMER, TOLERANCE);

  await enter(page, "dividends", "0.5: -1");
  assert.match(await textOf(page, "#field-dividends-error"), /amount/);
});

test("slow work shows progress, and its answer never overwrites a newer one", async (t) => {
  const page = await visit(t);
  const isSlow = (url) => url.searchParams.get("volatility") === "0.3";
  const release = await holdBack(page, isSlow);
  await page.fill("#field-volatility", "0.3");
  await page.locator("#progress").waitFor();
  assert.match(await textOf(page, "#task"), /Solving/);

  const dropped = page.waitForEvent("requestfailed", (request) => isSlow(new URL(request.url())));
  await enter(page, "volatility", "0.5");
  release();
  await dropped;
  assertNear(await priceOn(page), WILDER, TOLERANCE);
  assert.ok(await page.locator("#progress").isHidden());
});

test("a service that does not answer is reported, and can be tried again", async (t) => {
  const page = await visit(t, "", { refusals: ["ERR_FAILED"] });
  await page.route("**/price?*", (route) => route.abort());
  await enter(page, "volatility", "0.3");
  assert.match(await textOf(page, "#failure"), /did not answer/);
  await page.unrouteAll();
  await press(page, "Try again");
  assertNear(await priceOn(page), CALMER, TOLERANCE);
});

test("the state survives a reload, and Back undoes a preset", async (t) => {
  const page = await visit(t);
  await enter(page, "volatility", "0.5");
  await press(page, "Value", "tab");
  await page.reload();
  await settled(page);
  assertNear(await priceOn(page), WILDER, TOLERANCE);
  assert.ok(await page.locator("#value-by-spot").isVisible());

  await press(page, "The paper");
  assert.equal(await textOf(page, "#price"), "22.6687");
  await page.goBack();
  await page.locator("#price", { hasText: "25.78" }).waitFor();
});

test("a link may use the API's short names, and hears of what was not understood", async (t) => {
  const page = await visit(t, "#sigma=0.3&volatilty=<i>1</i>&view=nowhere");
  assertNear(await priceOn(page), CALMER, TOLERANCE);
  assert.match(await textOf(page, "#ignored"), /view=nowhere, volatilty=<i>1<\/i>/);
});

test("the CIR preset gives the reference's price", async (t) => {
  const page = await visit(t);
  await press(page, "CIR");
  const point = reference("cir").points.find(({ t: time, x }) => time === 0 && x === 100);
  await enter(page, "r", String(point.r));
  await enter(page, "x", "100");
  assertNear(await priceOn(page), point.price, 1e-3 + point.uncertainty);
});

test("the page leaves alone the surface that unnamed calls use", async (t) => {
  const page = await visit(t);
  const api = (path) => new URL(path, page.url());
  const body = '{"K":100,"T":1,"sigma":0.3,"kappa":0.3,"theta":0.05,"beta":0.01,"rho":0.5}';
  await fetch(api("boundary"), { method: "POST", body });
  for (const view of ["Value", "Compare", "Hedge", "Boundary"]) await press(page, view, "tab");
  assert.equal(await textOf(page, "#price"), "22.6687");
  const { price } = await (await fetch(api("price?r=0.0478&x=82.11"))).json();
  assertNear(price, CALMER, TOLERANCE);
});
