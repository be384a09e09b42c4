/** @file A chain in words and tables: what became of its rows, and one expiry's contracts. */

import { element } from "../dom.js";
import { inWords, inputColumn, resultColumn, tableOf } from "../files/columns.js";
import { counted } from "../numbers.js";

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
  const expiries = smiles.length === 1 ? "1 expiry" : `${smiles.length} expiries`;
  const words = `: ${counted(contracts.length, "contract")}, ${expiries}`;
  return element(
    "div",
    { id: "chain-outcome", role: "status" },
    element("p", {}, element("strong", {}, name), words),
    element("ul", { id: "statuses" }, ...pills),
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
 * @returns {HTMLElement}
 */
export function contractTable(contracts) {
  const rows = contracts.slice(0, MOST_ROWS);
  const cells = (/** @type {string} */ name) => rows.map((row) => row[name]);
  const columns = (/** @type {typeof inputColumn} */ column, /** @type {string[]} */ names) =>
    names.filter((name) => cells(name).some(Boolean)).map((name) => column(name, cells(name)));
  return tableOf("The contracts of this expiry", [
    ...columns(inputColumn, ["option_type", "strike", "bid", "ask", "price"]),
    ...columns(resultColumn, ["status", "bid_volatility", "implied_volatility", "ask_volatility"]),
    ...columns(resultColumn, ["delta", "gamma", "theta", "vega", "early_exercise_premium"]),
    ...columns(resultColumn, ["warnings"]),
  ]);
}
