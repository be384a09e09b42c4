/** @file A book, dropped on the page, priced by the service and offered back. */

import { Card } from "../charts/card.js";
import { element, find } from "../dom.js";
import { inputColumn, resultColumn, tableOf } from "../files/columns.js";
import { described } from "../files/market.js";
import { FOR_EXCEL, blame, noticeList, outcome, resultOf, upload } from "../files/results.js";
import { counted } from "../numbers.js";
import { memory } from "../scene.js";
import { lentBy, saidOfFile } from "../state.js";
import { working } from "../status.js";

/** @import { Call } from "../api.js" */
/** @import { Inbox } from "../files/inbox.js" */
/** @import { FileView, Result } from "../files/results.js" */

/**
 * A priced book. Its `rows` are the first few, and the first few later ones that failed.
 * @typedef {Result & { rows: string[][], count: number, failed: number }} Priced
 */

const PREVIEW_ROWS = 50;
/** The columns of the answer that the preview shows. */
const RESULTS = ["price", "early_exercise_premium", "exercise", "boundary", "delta", "vega"];
const SAMPLE = `trade,option_type,strike,maturity,volatility,spot
A-1,put,100,1,40%,82.11
A-2,put,90,1,40%,82.11
A-3,put,150,1,40%,82.11
B-1,put,55,0.5,25%,52.40
`;

/**
 * @param {HTMLElement} parent
 * @param {Inbox} inbox
 * @returns {FileView}
 */
export function bookView(parent, inbox) {
  const card = new Card(parent, "priced-book", "Priced book");
  const slot = inbox.slot("book");
  /** @type {ReturnType<typeof memory<Priced>>} */
  const remembered = memory();
  let shownVersion = 0;
  find("#sample").addEventListener("click", () =>
    inbox.take([new File([SAMPLE], "sample.csv")], "book"),
  );

  return async (state, signal) => {
    const [[file], version] = [slot.files, slot.version];
    if (version !== shownVersion) card.root.hidden = true;
    if (!file) return;
    const lent = lentBy(state);
    const query = { ...lent, ...saidOfFile(state), ...FOR_EXCEL };
    if (state.greeks === "all") Object.assign(query, { greeks: "all" });
    const call = upload("price", query, slot);
    working(`Pricing ${file.name}`);
    const priced = await remembered([version, call.query], () =>
      price(call, signal).catch((error) => blame(error, file)),
    );

    shownVersion = version;
    card.show(`Where the book is silent: ${described(lent, state)}.`, [call], () => priced.file);
    card.body.replaceChildren(
      outcome(summary(file.name, priced), priced.file),
      noticeList(priced.notices),
      preview(priced),
    );
  };
}

/**
 * @param {Call & { body: File }} call
 * @param {AbortSignal} signal
 * @returns {Promise<Priced>}
 */
async function price(call, signal) {
  const result = await resultOf(call, "priced", signal);
  const error = result.header.lastIndexOf("error");
  const rows = [];
  let [count, failed] = [0, 0];
  for (const row of result.rows) {
    count += 1;
    if (row[error]) failed += 1;
    if (count <= PREVIEW_ROWS || (row[error] && rows.length < 2 * PREVIEW_ROWS)) rows.push(row);
  }
  return { ...result, rows, count, failed };
}

/**
 * @param {string} name
 * @param {Priced} priced
 * @returns {HTMLElement}
 */
function summary(name, { count, failed, rows }) {
  const words = element("p", { id: "book-outcome", role: "status" }, element("strong", {}, name));
  words.append(`: ${counted(count - failed, "row")} priced`);
  if (failed) words.append(", ", element("strong", { class: "error" }, `${failed} failed`));
  words.append(".");
  if (rows.length < count) words.append(` ${rows.length} are shown here.`);
  return words;
}

/**
 * The book's own columns, the main results, and any errors. The errors come first, since a wide
 * book scrolls.
 * @param {Priced} priced
 * @returns {HTMLElement}
 */
function preview({ header, rows }) {
  const cells = (/** @type {number} */ column) => rows.map((row) => row[column]);
  const first = header.indexOf("price");
  // A book with no column of types is told its type among the results.
  const own = [...header.keys()].filter(
    (column) =>
      header[column] === "option_type" || (column < first && header[column] !== "surface_id"),
  );
  const isIdle = (/** @type {number} */ column) =>
    header[column] === "t" && !cells(column).some(Number);
  const results = (/** @type {string[]} */ names) =>
    names
      .map((name) => header.lastIndexOf(name))
      .filter((column) => column >= first && cells(column).some(Boolean))
      .map((column) => resultColumn(header[column], cells(column)));
  return tableOf("The priced book", [
    ...results(["warnings", "error"]),
    ...own
      .filter((column) => !isIdle(column))
      .map((column) => inputColumn(header[column], cells(column))),
    ...results(RESULTS),
  ]);
}
