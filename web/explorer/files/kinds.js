/**
 * @file What a dropped file looks like. This only chooses the view that sends it: the service reads
 * it, and refuses what is not what it was sent as.
 */

import { firstTexts, isWorkbook } from "./workbook.js";

/**
 * @typedef {"book" | "chain" | "parameters" | "yields" | "rate_history" | "stock_history" |
 *   "dividend_history"} Kind
 */

/**
 * What a calibration is made from, under the names that its route gives them.
 * @type {Kind[]}
 */
export const HISTORIES = ["yields", "rate_history", "stock_history", "dividend_history"];

/** Enough to hold a title and the headings. */
const HEAD_BYTES = 4096;
const HEAD_CELLS = 200;
const TENOR = /^(dgs)?\d[\d.]*\s*-?(w|wk|weeks?|m|mo|months?|y|yr|years?)$|^dgs\d+$/;
const OCC_SYMBOL = /^\W?[a-z][a-z\d.]*\s*\d{6}[cp]\d{8}$/;
const SHORT_RATE = /\b(rate|sofr|effr|dff|fedfunds|dtb\w+|estr|sonia)\b/;

/**
 * @param {File} file
 * @returns {Promise<Kind | undefined>}
 */
export async function kindOf(file) {
  const isText = !(await isWorkbook(file));
  const head = isText ? await decoded(file.slice(0, HEAD_BYTES)) : "";
  if (head.trimStart().startsWith("{")) return "parameters";
  const cells = (isText ? head.split(/[,;\t|\r\n]/) : await firstTexts(file))
    .slice(0, HEAD_CELLS)
    .map((cell) => cell.replaceAll('"', "").trim().toLowerCase());
  const count = (/** @type {RegExp} */ form) => cells.filter((cell) => form.test(cell)).length;

  if (count(/strike|^k$/) || count(OCC_SYMBOL)) {
    if (count(/^(volatility|sigma)\b/) && !count(/(^|[^a-z])(bid|ask)/)) return "book";
    if (count(/^(volatility|sigma)\b/) && count(/^(spot|x)\b/)) return "book";
    return count(/bid|^last|^ltp$|^mid/) ? "chain" : undefined;
  }
  // A book may leave its strike to the page, and have a date, a rate or dividends of its own.
  if (count(/^(spot|x|volatility|sigma)$/)) return "book";
  if (count(TENOR) >= 3) return "yields";
  if (count(/^(adj\.? ?)?close/)) return "stock_history";
  if (count(/^dividends?$|^ex.*date$/)) return "dividend_history";
  if (count(/date/) && count(SHORT_RATE)) return "rate_history";
}

/**
 * @param {Blob} blob
 * @returns {Promise<string>} Read as UTF-8, unless a byte-order mark says UTF-16.
 */
export async function decoded(blob) {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}
