/** @file What the quote means for its holder, who may exercise, and its seller, who hedges. */

import { dayInWords, dayOf } from "../dates.js";
import { element } from "../dom.js";
import { fixed, money, percent } from "../numbers.js";

/** @import { Quoted } from "../quoting.js" */

/**
 * @param {Quoted} quoted
 * @returns {string}
 */
export const decision = ({ quote }) => (quote.exercise ? "Exercise now" : "Hold");

/**
 * @param {Quoted} quoted
 * @returns {HTMLElement}
 */
export function advice(quoted) {
  const { exercise } = quoted.quote;
  const verdict = element("strong", {
    id: "verdict",
    class: exercise ? "verdict exercise" : "verdict",
  });
  verdict.append(decision(quoted));
  return element(
    "div",
    { class: "advice" },
    element("h3", {}, "For the holder"),
    element("p", { id: "reason" }, verdict, " ", reason(quoted)),
    nextDecision(quoted),
    element("h3", {}, "For the seller"),
    element("p", { id: "position" }, ...hedge(quoted)),
  );
}

/**
 * @param {Quoted} quoted
 * @returns {string}
 */
function reason({ quote, parameters, maturity, strike, isCall, hasBoundary }) {
  if (quote.t === (maturity ?? Number(parameters.maturity))) {
    return `It expires ${quote.exercise ? "in the money" : "worthless"}.`;
  }
  if (!hasBoundary) {
    if (quote.exercise) return "Holding is worth no more than the payoff.";
    if (parameters.exercise_style === "european") return "It can be exercised only at expiry.";
    const excess = quote.price - Math.max(isCall ? quote.x - strike : strike - quote.x, 0);
    return excess < 0
      ? `It cannot be exercised yet, and is worth ${money(-excess, strike)} less than the payoff.`
      : `Holding is worth ${money(excess, strike)} more than the payoff.`;
  }
  const rate =
    quote.critical_rate === null ? "" : `the rate rises to ${percent(quote.critical_rate, 3)}`;
  if (!quote.boundary) {
    return `No stock price makes exercise pay ${rate ? `at this rate. Exercise if ${rate}` : "at this time and rate"}.`;
  }
  const boundary = money(quote.boundary, strike, 2);
  if (quote.exercise) {
    return `The stock is at or ${isCall ? "above" : "below"} the boundary, ${boundary}.`;
  }
  return `Exercise if the stock ${isCall ? "rises" : "falls"} to ${boundary}${rate && `, or ${rate}`}.`;
}

/**
 * @param {Quoted} quoted
 * @returns {HTMLElement | string} Nothing, unless the option has dates.
 */
function nextDecision({ quote, parameters, strike, isCall }) {
  const { decision_date: date, critical_spot: spot, cost_of_not_exercising: cost } = quote;
  if (date === undefined) return "";
  const line = element("p", { id: "decision" });
  if (date && typeof spot === "number") {
    const side = `${parameters.underlying_type ?? "stock"} is ${isCall ? "above" : "below"}`;
    line.append(
      "At the close of ",
      element("strong", {}, dayInWords(dayOf(date))),
      `, exercise if the ${side} `,
      element("strong", {}, money(spot, strike, 2)),
      ".",
    );
  } else {
    line.append("Exercise pays at none of the closes to watch: the next, and those of dividends.");
  }
  if (cost) line.append(` Missing this close costs ${money(cost, strike)}.`);
  return line;
}

/**
 * @param {Quoted} quoted
 * @returns {(Node | string)[]}
 */
function hedge({ quote, strike, parameters }) {
  const { delta, bond_hedge_ratio: bonds, cash, consumption_rate: income } = quote;
  const strong = (/** @type {string} */ text) => element("strong", {}, text);
  const size = (/** @type {number} */ value) => money(Math.abs(value), strike, 2);
  const inBonds = [
    bonds < 0 ? ", short " : ", buy ",
    strong(`${size(bonds)} bonds`),
    ` at ${fixed(quote.bond_price, 4)} (each pays 1 ${parameters.maturity === "perpetual" ? "in ten years" : "at expiry"})`,
  ];
  return [
    delta < 0 ? "Short " : "Buy ",
    strong(`${fixed(Math.abs(delta), 4)} ${parameters.underlying_type ? "futures" : "shares"}`),
    ...(bonds === 0 ? [", hold no bonds"] : inBonds),
    ` and ${cash < 0 ? "borrow" : "keep"} `,
    strong(`${size(cash)} in cash`),
    income ? `. Until exercise, that yields ${money(income, strike, 2)} a year.` : ".",
  ];
}
