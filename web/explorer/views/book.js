/** @file A CSV book, dropped on the page, priced by the service and offered back. */

import { Problem, send } from "../api.js";
import { Card } from "../charts/card.js";
import { download, records } from "../csv.js";
import { button, element, find, table } from "../dom.js";
import { given, pointOf } from "../fields.js";
import { brief, counted } from "../numbers.js";
import { memory } from "../scene.js";
import { working } from "../status.js";

/** @import { Call } from "../api.js" */
/** @import { Scene, View } from "../scene.js" */

/**
 * @typedef {object} Priced
 * @property {File} file The service's answer, byte for byte.
 * @property {string[]} header
 * @property {string[][]} preview The first rows, and the first of those further on that failed.
 * @property {number} count
 * @property {number} failed
 * @property {string | null} encoding Where the service had to infer it.
 */

const PREVIEW_ROWS = 50;
const OPTIONS = ["decimal", "date_order", "encoding"];
/** Of the answer's columns, those that the preview shows. */
const RESULTS = ["price", "early_exercise_premium", "exercise", "boundary", "delta"];
const SAMPLE = `trade,option_type,strike,maturity,volatility,spot
A-1,put,100,1,40%,82.11
A-2,put,90,1,40%,82.11
A-3,put,150,1,40%,82.11
B-1,put,55,0.5,25%,52.40
`;

/**
 * @param {HTMLElement} parent
 * @param {() => void} open Shows this view, and draws it again.
 * @returns {View}
 */
export function bookView(parent, open) {
  const card = new Card(parent, "priced-book", "Priced book");
  /** @type {ReturnType<typeof memory<Priced>>} */
  const remembered = memory();
  /** @type {File | undefined} */
  let book;
  let version = 0;
  acceptFiles((file) => {
    [book, card.root.hidden] = [file, true];
    version += 1;
    open();
  });

  return async (scene) => {
    if (!book) return [];
    const defaults = defaultsOf(scene);
    const options = given(scene.state, ({ name }) => OPTIONS.includes(name));
    if (scene.state.greeks === "all") options.greeks = "all";
    const call = { route: "price", query: { ...defaults, ...options }, body: book };
    working(`Pricing ${book.name}`);
    const priced = await remembered([version, call.query], () => price(call, scene.signal));

    const filled = Object.entries(defaults).map((pair) => pair.join(" = "));
    card.show(`Where the book is silent: ${filled.join(", ")}.`, [call], () => priced.file);
    card.body.replaceChildren(outcome(call.body.name, priced), preview(priced));
    // Each row carries its own.
    return [];
  };
}

/**
 * @param {(file: File) => void} take
 */
function acceptFiles(take) {
  const input = /** @type {HTMLInputElement} */ (find("#file"));
  find("#choose").addEventListener("click", () => input.click());
  find("#sample").addEventListener("click", () => take(new File([SAMPLE], "sample.csv")));
  input.addEventListener("change", () => {
    if (input.files?.length) take(input.files[0]);
    // Or else the same file, once edited, could not be chosen again.
    input.value = "";
  });
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      const [file] = event.dataTransfer.files;
      if (type === "drop" && file) take(file);
    });
  }
}

/**
 * Unless asked, the page lends a book no contract and no stock: a missing strike should be an
 * error, and not 100.
 * @param {Scene} scene
 * @returns {Record<string, string>}
 */
function defaultsOf({ state, parameters }) {
  if (state.fill === "all") return { ...parameters, ...pointOf(state) };
  const isLent = (/** @type {string} */ name) => ["r", "accuracy", "engine"].includes(name);
  return given(state, ({ group, name }) => group === "rates" || isLent(name));
}

/**
 * @param {Call & { body: File }} call
 * @param {AbortSignal} signal
 * @returns {Promise<Priced>}
 */
async function price(call, signal) {
  const { name } = call.body;
  const { headers, body } = await send(call, signal).catch((error) => {
    // A fault in a heading is the book's, and must not stand beside the page's field of that name.
    if (!(error instanceof Problem) || error.faults.some(({ field }) => OPTIONS.includes(field))) {
      throw error;
    }
    throw new Problem({ status: error.status, detail: `${name}: ${error.message}` });
  });
  if (!headers.get("content-type")?.startsWith("text/csv")) {
    throw new Problem({ status: 400, detail: `${name}: this is JSON, but a book must be CSV` });
  }
  const rows = records(await body.text());
  signal.throwIfAborted();

  const header = rows.next().value ?? [];
  const error = header.lastIndexOf("error");
  const shown = [];
  let count = 0;
  for (const row of rows) {
    count += 1;
    if (count <= PREVIEW_ROWS || (row[error] && shown.length < 2 * PREVIEW_ROWS)) shown.push(row);
  }
  return {
    file: new File([body], `${name.replace(/\.[^.]*$/, "")}-priced.csv`, { type: "text/csv" }),
    header,
    preview: shown,
    count,
    failed: Number(headers.get("stopline-failed-rows")),
    encoding: headers.get("stopline-encoding"),
  };
}

/**
 * @param {string} name
 * @param {Priced} priced
 * @returns {HTMLElement}
 */
function outcome(name, { file, count, failed, encoding, preview: shown }) {
  const words = element("p", { id: "book-outcome", role: "status" }, element("strong", {}, name));
  words.append(`: ${counted(count - failed, "row")} priced`);
  if (failed) words.append(", ", element("strong", { class: "error" }, `${failed} failed`));
  words.append(".");
  if (encoding) words.append(` It was read as ${encoding}.`);
  if (shown.length < count) words.append(` ${shown.length} are shown here.`);
  const save = button("Download the result", () => download(file), { class: "primary" });
  return element("div", { class: "outcome" }, words, save);
}

/**
 * The book's own columns as they came back, the main results rounded, and whatever went wrong.
 * That comes first, since a wide book scrolls.
 * @param {Priced} priced
 * @returns {HTMLElement}
 */
function preview({ header, preview: rows }) {
  const own = [...header.keys()]
    .slice(0, header.indexOf("price"))
    .filter((column) => header[column] !== "surface_id");
  const results = RESULTS.map((name) => header.indexOf(name));
  const remarks = ["warnings", "error"]
    .map((name) => header.indexOf(name))
    .filter((column) => rows.some((row) => row[column]));
  const cells = rows.map((row) => [
    ...remarks.map((column) => element("span", { class: "error" }, row[column])),
    ...own.map((column) => row[column]),
    ...results.map((column) => (Number(row[column]) ? brief(Number(row[column])) : row[column])),
  ]);
  const headings = [...remarks, ...own, ...results].map((column) => header[column]);
  return table("The priced book", headings, cells);
}
