/** @file CSV, written from our own numbers and read from the service's answers. */

import { element } from "./dom.js";

/** @typedef {(string | number | boolean | null | undefined)[][]} Rows */

/** Long enough for any browser to have begun the download. */
const DOWNLOAD_MILLISECONDS = 60_000;

/**
 * @param {Rows} rows Numbers and the page's own words, none of which needs quoting.
 * @returns {Blob}
 */
export const toCsv = (rows) =>
  new Blob(
    rows.map((row) => `${row.join(",")}\n`),
    { type: "text/csv" },
  );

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
