/** @file The quote at the current point: the decision, the price, the Greeks and the hedge. */

import { Card } from "../charts/card.js";
import { swatch } from "../charts/figure.js";
import { caution, element } from "../dom.js";
import { brief, fixed, money, percent } from "../numbers.js";

/** @import { Scene } from "../scene.js" */

/**
 * @param {HTMLElement} parent
 * @returns {(scene: Scene) => void}
 */
export function quoteView(parent) {
  const card = new Card(parent, "point-quote", "Quote");
  return (scene) => {
    const { quote, strike, state } = scene;
    const { warnings, ...columns } = quote;
    const point = `t = ${brief(quote.t)}, r = ${percent(quote.r, 6)}, x = ${brief(quote.x)}`;
    card.show(
      `American ${state.option_type} struck at ${brief(strike)}, at ${point}`,
      [scene.call],
      () => [
        [...Object.keys(columns), "warnings"],
        [...Object.values(columns), warnings.map(({ code }) => code).join(" ")],
      ],
    );
    card.body.replaceChildren(
      price(scene),
      greeks(scene),
      advice(scene),
      ...warnings.map(({ message }) => caution(message)),
    );
  };
}

/**
 * @param {Scene} scene
 * @returns {HTMLElement}
 */
function price({ quote, strike }) {
  /** @type {[string, string, number][]} */
  const parts = [
    ["accent", "European price", quote.european_price],
    ["exercise", "Early-exercise premium", quote.early_exercise_premium],
  ];
  const bar = parts.map(([colour, , amount]) => {
    const part = swatch("area", colour);
    part.style.flexGrow = String(quote.price > 0 ? (100 * amount) / quote.price : 0);
    return part;
  });
  const error = quote.error_estimate > 0 ? `± ${brief(quote.error_estimate, 1)}` : "";
  return element(
    "div",
    {},
    element("h3", {}, "Price"),
    element(
      "p",
      { class: "headline" },
      element("strong", { id: "price" }, money(quote.price, strike)),
      element("small", { title: "Error estimate" }, error),
    ),
    element("div", { class: "parts" }, ...bar),
    terms(
      parts.map(([colour, label, amount]) => [
        [swatch("dot", colour), label],
        money(amount, strike),
      ]),
    ),
  );
}

/**
 * Rates and volatilities are scaled to the moves that people quote. The CSV has the API's units.
 * @param {Scene} scene
 * @returns {HTMLElement}
 */
function greeks({ quote, strike, state }) {
  const amount = (/** @type {number} */ value) => money(value, strike);
  /** @type {[string[], string, string][]} */
  const rows = [
    [["Delta"], fixed(quote.delta, 4), "per +1 in x"],
    [["Gamma"], brief(quote.gamma, 4), "delta per +1 in x"],
    [["Theta"], amount(quote.theta), "a year"],
    [["Rate delta"], amount(quote.rate_delta / 100), "per +0.01 in r"],
  ];
  const rateVolatility = { cir: "γ", tabulated: "diffusion" }[state.model] ?? "β";
  for (const [label, value, symbol] of /** @type {const} */ ([
    ["Vega", quote.vega, "σ"],
    ["Rate vega", quote.rate_vega, rateVolatility],
    ["Correlation", quote.correlation_delta, "ρ"],
  ])) {
    if (value !== undefined) rows.push([[label], amount(value / 100), `per +0.01 in ${symbol}`]);
  }
  return element("div", { id: "greeks" }, element("h3", {}, "Greeks"), terms(rows));
}

/**
 * @param {Scene} scene
 * @returns {HTMLElement}
 */
function advice(scene) {
  const { exercise } = scene.quote;
  const verdict = element("strong", { id: "verdict", class: exercise ? "exercise" : "hold" });
  verdict.append(exercise ? "Exercise now" : "Hold");
  return element(
    "div",
    { class: "advice" },
    element("h3", {}, "For the holder"),
    element("p", { id: "reason" }, verdict, " ", reason(scene)),
    element("h3", {}, "For the seller"),
    element("p", { id: "position" }, ...hedge(scene)),
  );
}

/**
 * @param {Scene} scene
 * @returns {string}
 */
function reason({ quote, strike, maturity, isCall }) {
  if (quote.t === maturity) return `It expires ${quote.exercise ? "in the money" : "worthless"}.`;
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
 * @param {Scene} scene
 * @returns {(Node | string)[]}
 */
function hedge({ quote, strike }) {
  const { delta, bond_hedge_ratio: bonds, cash, consumption_rate: income } = quote;
  const strong = (/** @type {string} */ text) => element("strong", {}, text);
  const size = (/** @type {number} */ value) => money(Math.abs(value), strike, 2);
  const inBonds = [
    bonds < 0 ? ", short " : ", buy ",
    strong(`${size(bonds)} bonds`),
    ` at ${fixed(quote.bond_price, 4)} (each pays 1 at expiry)`,
  ];
  return [
    delta < 0 ? "Short " : "Buy ",
    strong(`${fixed(Math.abs(delta), 4)} shares`),
    ...(bonds === 0 ? [", hold no bonds"] : inBonds),
    ` and ${cash < 0 ? "borrow" : "keep"} `,
    strong(`${size(cash)} in cash`),
    income ? `. Until exercise, that yields ${money(income, strike, 2)} a year.` : ".",
  ];
}

/**
 * @param {[(Node | string)[], ...string[]][]} rows A term, its value, and any unit.
 * @returns {HTMLElement}
 */
function terms(rows) {
  const lines = rows.map(([term, ...cells]) =>
    element("div", {}, element("dt", {}, ...term), ...cells.map((cell) => element("dd", {}, cell))),
  );
  return element("dl", {}, ...lines);
}
