/** @file A table that the service gives back for a file: asking for it, and what it says of itself. */

import { Problem, noticesIn, send } from "../api.js";
import { download, records } from "../csv.js";
import { button, element } from "../dom.js";
import { inLabels } from "../form/labels.js";

/** @import { Call, Query } from "../api.js" */
/** @import { State } from "../fields.js" */
/** @import { Slot } from "./slot.js" */

/**
 * Draws a view of files, which needs no quote.
 * @typedef {(state: State, signal: AbortSignal) => Promise<void>} FileView
 */

/**
 * @typedef {object} Result
 * @property {File} file The service's answer, byte for byte.
 * @property {Headers} headers
 * @property {string[]} header
 * @property {Iterable<string[]>} rows They can be read once.
 * @property {string[]} notices How the file was read.
 */

/** A table that is offered back has a byte-order mark, without which Excel garbles accents. */
export const FOR_EXCEL = { bom: "true" };

/**
 * @param {string} route
 * @param {Query} query
 * @param {Slot} slot It must hold a file.
 * @returns {Call & { body: File }}
 */
export const upload = (route, query, slot) => ({
  route,
  query: { ...query, ...slot.sheet },
  body: slot.files[0],
});

/**
 * @param {Call & { body: File }} call
 * @param {string} suffix Of the result's name.
 * @param {AbortSignal} signal
 * @returns {Promise<Result>}
 */
export async function resultOf(call, suffix, signal) {
  const { headers, body } = await send(call, signal);
  if (!headers.get("content-type")?.startsWith("text/csv")) {
    throw new Problem({
      status: 400,
      detail: "this is JSON, but a book here must be CSV or a workbook",
    });
  }
  const text = await body.text();
  signal.throwIfAborted();
  const rows = records(text);
  const name = `${call.body.name.replace(/\.[^.]*$/, "")}-${suffix}.csv`;
  return {
    file: new File([body], name, { type: "text/csv" }),
    headers,
    header: rows.next().value ?? [],
    rows,
    notices: noticesIn(headers),
  };
}

/**
 * @param {Result} result
 * @returns {Record<string, string>[]} Its rows, by heading.
 */
export const rowsOf = ({ header, rows }) =>
  Array.from(rows, (row) => Object.fromEntries(header.map((name, column) => [name, row[column]])));

/** @param {Iterable<Element>} parts */
export function hide(parts) {
  for (const part of parts) part.setAttribute("hidden", "");
}

/**
 * @param {string[]} notices They quote the file, and may begin with a name, whose case is kept.
 * @returns {HTMLElement | string}
 */
export function noticeList(notices) {
  if (notices.length === 0) return "";
  const list = element("ul", {}, ...notices.map((notice) => element("li", {}, inLabels(notice))));
  return element("div", { class: "notices" }, element("h3", {}, "How it was read"), list);
}

/**
 * @param {HTMLElement} words
 * @param {File} file
 * @returns {HTMLElement}
 */
export function outcome(words, file) {
  const save = button("Download the result", () => download(file), { class: "primary" });
  return element("div", { class: "outcome" }, words, save);
}

/**
 * Names the file in a refusal. A fault at a place in it is the file's own, and must not stand beside
 * the page's field of the same name.
 * @param {unknown} error
 * @param {File} file
 * @returns {never}
 */
export function blame(error, file) {
  if (!(error instanceof Problem) || error.message.startsWith(file.name)) throw error;
  const errors = error.faults.map((it) => (it.code === "in_file" ? { ...it, field: "" } : it));
  throw new Problem(
    {
      status: error.status,
      detail: `${file.name}: ${error.message.replace("the body cannot be read as a table: ", "")}`,
      errors,
    },
    error.notices,
  );
}
