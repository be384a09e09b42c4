/** @file What people type and paste, and the words that they get back. */

import assert from "node:assert/strict";
import { test } from "node:test";

import { FIELDS } from "../explorer/fields.js";
import { inLabels } from "../explorer/form/labels.js";
import { listFrom } from "../explorer/form/lists.js";
import { settled } from "./harness.js";
import { assertNear, dataOf, enter, site, textOf } from "./visit.js";

const visit = site();

test("a list may have a header, tenors, dates in words, currency signs and decimal commas", () => {
  for (const [name, text, expected] of [
    ["curve", "Tenor\tYield (%)\n3M\t0.9\n2 Yr\t4.1", "0.25:0.9%,2:4.1%"],
    ["curve", "1W: 5.3 %\n6 months, 5.2%", "0.019178:5.3%,0.5:5.2%"],
    ["curve", "0,5;5,25%\n1,0\t0,048", "0.5:5.25%,1.0:0.048"],
    ["curve", "0.25:0.05, 0.5:0.04\n1,0.03", "0.25:0.05,0.5:0.04,1:0.03"],
    [
      "dividends",
      "Ex-date,Amount\nApr 1, 2027: $2.50\n1 July 2027\t€2,60",
      "2027-04-01:2.50,2027-07-01:2.60",
    ],
    // Neither the order of this date nor the meaning of this comma is plain, so the service must ask.
    ["dividends", "03/04/2027: 1,250", "03/04/2027:1,250"],
    ["exercise_dates", "Jun 18, 2027, 6M\n2027-09-17T10:00", "2027-06-18,0.5,2027-09-17T10:00"],
    ["coefficients", "0 0.015 0\n0.3:-0.075:0.05", "0:0.015:0,0.3:-0.075:0.05"],
  ]) {
    assert.equal(
      listFrom(
        text,
        FIELDS.find((field) => field.name === name),
      ),
      expected,
    );
  }
});

test("a message has the page's labels, and leaves the user's own text alone", () => {
  for (const [message, expected] of [
    ["x: is required with valuation_date", "stock price: is required with valuation date"],
    ["curve[2].zero_rate: got 4", "zero curve, line 3, zero rate: got 4"],
    ["set the option date_order to dmy or mdy", "set “Dates” to Day first or Month first"],
    ["needs vasicek or hull_white.", "needs Vasicek or Hull-White."],
    [
      'option_type.csv: took "valuation_date" as a price',
      'option_type.csv: took "valuation_date" as a price',
    ],
  ]) {
    assert.equal(inLabels(message), expected);
  }
});

test("a banner names a field by its label, and leads to its message on a phone", async (t) => {
  const options = { refusals: ["422"], viewport: { width: 390, height: 740 }, hasTouch: true };
  const page = await visit(t, "#expiry=soon&valuation_date=2027-01-15", options);
  assert.match(await textOf(page, "#failure p"), /^Check Expiry\./);
  await page.tap("#failure button");
  const { y, height } = await page.locator("#field-expiry-error").boundingBox();
  const sheet = await page.locator(".fields").boundingBox();
  assert.ok(sheet.y <= y && y + height <= sheet.y + sheet.height + 1);
});

test("a comparison takes its own yields and decimal commas, and asks where it cannot tell", async (t) => {
  const page = await visit(t, "#view=compare&accuracy=fast&T=0.25");
  const compared = async () =>
    (await dataOf(page, "compare-quotes")).map((row) => Object.values(row)[0]);
  await page.selectOption("#field-vary", "dividend_yield");
  await settled(page);
  assert.equal((await compared()).length, 3);
  await page.selectOption("#field-vary", "maturity");
  await enter(page, "values", "0,5; 1,5");
  assert.deepEqual(await compared(), [0.5, 1.5]);
  await enter(page, "values", "0,5 1,5");
  assert.match(await textOf(page, "#field-values-error"), /decimal mark/);
});

test("a count may have a mark between its thousands", async (t) => {
  const page = await visit(t, "#view=hedge&steps=10&paths=2.000");
  assert.match(await textOf(page, "#hedge-errors .note"), /^2,000 paths/);
});

test("a curve is drawn in order, whatever order it is typed in", async (t) => {
  const page = await visit(t, "#view=calibrate&model=hull_white&curve=2:0.04,0:0.09,1:0.05");
  const [start, first, second] = await dataOf(page, "zero-curve");
  assert.deepEqual([start.time, first.time, second.time], [0, 1, 2]);
  assertNear(start.forward_rate, 0.05, 1e-12);
  assertNear(first.forward_rate, 0.03, 1e-12);
});
