/** @file CSV, written from our own numbers and read from the service's answers. */

import { element } from "./dom.js";

/** @typedef {(string | number | boolean | null | undefined)[][]} Rows */

/** Long enough for any browser to have begun the download. */
const DOWNLOAD_MILLISECONDS = 60_000;

/**
 * @param {Rows} rows
 * @returns {Blob}
 */
export const toCsv = (rows) =>
  new Blob(
    rows.map((row) => `${row.map(cellOf).join(",")}\n`),
    { type: "text/csv" },
  );

/**
 * @param {Rows[number][number]} value
 * @returns {string}
 */
function cellOf(value) {
  const written = String(value ?? "");
  // A spreadsheet would run such text as a formula, and may take a semicolon to start a cell.
  const text = Number.isFinite(Number(written))
    ? written
    : written.replaceAll(/(?<=^|[;\t\r\n])(?=[ "]*[-+=@])/g, "'");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * The records of an RFC 4180 text, one at a time, since a priced book may be very long.
 * @param {string} text
 * @returns {Generator<string[], void>}
 */
export function* records(text) {
  let record = [];
  for (const [, quoted, plain, end] of text.matchAll(
    /(?:"([^"]*(?:""[^"]*)*)"|([^,\r\n]*))(,|\r?\n)/gy,
  )) {
    record.push(plain ?? quoted.replaceAll('""', '"'));
    if (end !== ",") {
      yield record;
      record = [];
    }
  }
}

/**
 * @param {File} file
 */
export function download(file) {
  const href = URL.createObjectURL(file);
  element("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}
