/** @file Pricing a book on the page. */

import assert from "node:assert/strict";
import { test } from "node:test";

import { settled } from "./harness.js";
import { assertNear, drop, press, rowsOf, saved, site, textOf } from "./visit.js";
import { workbook } from "./workbook.js";

const visit = site();

test("a book dropped on the page is priced and downloaded, bad rows and all", async (t) => {
  const page = await visit(t);
  const book = "desk,K,T,sigma,x\n<b>A</b>,100,1,0.4,82.11\nB,100,1,0.5,82.11\nC,,1,0.4,82.11\n";
  await drop(page, "<i>puts.csv", book);
  assert.match(await textOf(page, "#book-outcome"), /^<i>puts\.csv: 2 rows priced, 1 failed/);
  const shown = await page.locator("#priced-book tbody tr").allInnerTexts();
  assert.match(shown[0], /<b>A<\/b>.*22\.6687/s);
  // The page's own strike is not lent to a row that has none.
  assert.match(shown[2], /strike/);

  const { name, text } = await saved(page, page.getByText("Download the result"));
  assert.match(name, /puts-priced\.csv$/);
  assert.equal(text[0], "\ufeff");
  const rows = rowsOf(text);
  assertNear(rows[0].price, 22.66869, 1e-4);
  assertNear(rows[1].price, 25.7889, 2e-4);
  assert.equal(rows[2].price, null);
});

test("a spreadsheet's export is read from the file chooser, and the sample prices", async (t) => {
  const page = await visit(t, "#view=book");
  const buffer = Buffer.from("\ufeffdesk;K;T;sigma;x\r\nZürich;100;1;0,4;82,11\r\n", "utf16le");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#choose")]);
  await chooser.setFiles({ name: "export.csv", mimeType: "text/csv", buffer });
  await page.locator("#book-outcome").waitFor();
  assert.match(await textOf(page, "#priced-book tbody"), /Zürich.*22\.6687/s);

  await press(page, "Try a sample");
  assert.equal(await textOf(page, "#book-outcome"), "sample.csv: 4 rows priced.");
});

test("a file that is no book is refused by name, and blames no field of the page", async (t) => {
  const page = await visit(t, "", { refusals: ["400", "422"] });
  await drop(page, "twice.csv", "K,strike,T,sigma,x\n100,100,1,0.4,82.11\n");
  assert.match(await textOf(page, "#failure"), /twice\.csv.*second column/);
  assert.equal(await page.locator("[aria-invalid=true]").count(), 0);
  await drop(page, "empty.csv", "");
  assert.match(await textOf(page, "#failure"), /empty\.csv/);
});

test("the view shows no quote of its own, words for names, and decimals in line", async (t) => {
  const page = await visit(t, "#view=book");
  await press(page, "Try a sample");
  assert.equal(await page.locator("#quote:visible, #field-strike:visible").count(), 0);
  assert.doesNotMatch(await textOf(page, "#priced-book thead"), /_/);
  const [held, , exercised] = await page.locator("#priced-book tbody tr").allInnerTexts();
  assert.match(held, /40%\s+82\.11.*22\.6687\s+0\.9854\s+Hold/);
  // The payoff, 150 − 82.11.
  assert.match(exercised, /67\.8900.*Exercise.*−1\.0000/);
});

test("a book with no types takes the page's, and shows it", async (t) => {
  const page = await visit(t, "#view=book&option_type=call");
  await drop(page, "untyped.csv", "K,T,sigma,x\n100,0,0.4,107\n");
  assert.match(await textOf(page, "#priced-book tbody"), /call.*7\.0000/s);
  await press(page, "Put", "radio");
  assert.match(await textOf(page, "#priced-book tbody"), /put.*0\.0000/s);
});

test("notices say how the book was read, and quote it as text", async (t) => {
  const page = await visit(t);
  await drop(page, "sides.csv", "K,T,sigma,x,<b>kind</b>\n100,0,0.4,107,call\n");
  assert.match(await textOf(page, "#priced-book .notices"), /<b>kind<\/b>/);
  assert.match(await textOf(page, "#priced-book tbody"), /7\.0000/);
});

test("a workbook is priced, from the sheet that is chosen", async (t) => {
  const page = await visit(t);
  const sheet = (strike) => [
    ["strike", "maturity", "volatility", "spot"],
    [strike, 0, 0.4, 82],
  ];
  await drop(page, "desk.xlsx", workbook({ Rates: sheet(100), "R&D <new>": sheet(95) }));
  assert.match(await textOf(page, "#priced-book tbody"), /18\.0000/);
  await page.selectOption("#book .sheets select", "R&D <new>");
  await settled(page);
  assert.match(await textOf(page, "#priced-book tbody"), /13\.0000/);
});
