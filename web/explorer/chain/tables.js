/** @file A chain in words and tables: what became of its rows, and one expiry's contracts. */

import { button, element } from "../dom.js";
import { inWords, inputColumn, resultColumn, tableOf } from "../files/columns.js";
import { counted, money } from "../numbers.js";
import { EDGES } from "./figures.js";

/** @import { Contract, Smile } from "./smiles.js" */

/** @type {Record<string, string>} */
const STATUSES = {
  ok: "The mid has a volatility",
  below_minimum: "Every volatility gives a higher price",
  above_maximum: "Every volatility gives a lower price",
  undetermined: "Too many volatilities fit",
  no_quote: "A bid of 0, a crossed quote, or none",
  expired: "No time is left",
  adjusted: "Its deliverable is not the stock",
  invalid: "The row cannot be read",
};
const MOST_ERRORS = 5;
export const MOST_ROWS = 1000;

/**
 * @param {string} name
 * @param {Contract[]} contracts
 * @param {Smile[]} smiles
 * @returns {HTMLElement}
 */
export function census(name, contracts, smiles) {
  const counts = new Map(Object.keys(STATUSES).map((status) => [status, 0]));
  for (const { status } of contracts) counts.set(status, (counts.get(status) ?? 0) + 1);
  const pills = [...counts]
    .filter(([, count]) => count > 0)
    .map(([status, count]) => {
      const number = element("strong", {}, count.toLocaleString("en"));
      const attributes = { "data-status": status, title: STATUSES[status] ?? "" };
      return element("li", attributes, number, ` ${inWords(status)}`);
    });
  const edges = EDGES.flatMap(({ sign, label }) => {
    const count = contracts.filter(({ edge }) => Math.sign(Number(edge ?? 0)) === sign).length;
    const number = element("strong", {}, count.toLocaleString("en"));
    const word = label.toLowerCase();
    return count > 0 ? element("li", { class: word }, number, ` ${word}`) : [];
  });
  const expiries = smiles.length === 1 ? "1 expiry" : `${smiles.length} expiries`;
  const words = `: ${counted(contracts.length, "contract")}, ${expiries}`;
  return element(
    "div",
    { id: "chain-outcome", role: "status" },
    element("p", {}, element("strong", {}, name), words),
    element("ul", { id: "statuses" }, ...pills),
    element("ul", { id: "edges", title: "The smile's price is outside their spreads" }, ...edges),
  );
}

/**
 * @param {Contract[]} contracts
 * @returns {HTMLElement[]} The errors of the first few invalid rows.
 */
export const errorsIn = (contracts) =>
  contracts
    .filter(({ status }) => status === "invalid")
    .slice(0, MOST_ERRORS)
    .map(({ error }) => element("p", { class: "banner" }, error));

/**
 * @param {Contract[]} contracts
 * @param {(contract: Contract) => void} [open] What a click on one with a fair price does.
 * @returns {HTMLElement}
 */
export function contractTable(contracts, open) {
  const rows = contracts.slice(0, MOST_ROWS);
  const cells = (/** @type {string} */ name) => rows.map((row) => row[name] ?? "");
  const columns = (/** @type {typeof inputColumn} */ column, /** @type {string[]} */ names) =>
    names.filter((name) => cells(name).some(Boolean)).map((name) => column(name, cells(name)));
  const names = rows.map((row) => {
    const name = `${row.strike} ${row.option_type}`;
    return open && row.fair_price ? button(name, () => open(row), { class: "link" }) : name;
  });
  return tableOf("The contracts of this expiry", [
    { label: "Contract", cells: names, isText: true },
    ...columns(inputColumn, ["bid", "ask", "price"]),
    ...columns(resultColumn, ["fair_price", "implied_volatility", "smile_volatility"]),
    ...columns(resultColumn, ["delta", "gamma", "theta", "vega", "early_exercise_premium"]),
    { label: "Notes", cells: rows.map(notesOn), isText: true },
  ]);
}

/**
 * @param {Contract} contract
 * @returns {HTMLElement}
 */
function notesOn({ strike, status, edge = "", exercise, warnings }) {
  const side = EDGES.find(({ sign }) => sign === Math.sign(Number(edge)))?.label.toLowerCase();
  const amount = money(Math.abs(Number(edge)), Number(strike), 3);
  const codes = [
    exercise === "true" && "exercise",
    status !== "ok" && status,
    ...warnings.split(" "),
  ];
  const words = codes.flatMap((code) => (code ? inWords(code) : [])).join(", ");
  const verdict = side ? element("strong", { class: side }, `${side} by ${amount}`) : "";
  return element("span", { class: "notes" }, verdict, verdict && words ? ", " : "", words);
}
