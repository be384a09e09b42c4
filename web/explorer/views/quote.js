/** @file The quote at the current point: the decision, the price, the Greeks and the hedge. */

import { Card } from "../charts/card.js";
import { swatch } from "../charts/figure.js";
import { button, caution, element, find } from "../dom.js";
import { brief, fixed, money, percent } from "../numbers.js";
import { parametersOf } from "../state.js";

/** @import { Quoted } from "../quoting.js" */

/**
 * @param {HTMLElement} parent
 * @returns {(quoted: Quoted) => void}
 */
export function quoteView(parent) {
  const card = new Card(parent, "point-quote", "Quote");
  // A narrow screen shows the price and the decision, and the rest when it is asked for.
  const more = button("Greeks and hedge", () => {
    more.ariaExpanded = String(card.root.classList.toggle("expanded"));
  });
  [more.id, more.ariaExpanded] = ["more", "false"];
  card.root.append(more);

  return (quoted) => {
    const { quote, implied, strike } = quoted;
    const { warnings: own, ...results } = quote;
    const warnings = [...(implied?.warnings ?? []), ...own];
    const columns = { ...results, ...(implied && { volatility: implied.implied_volatility }) };
    card.show(caption(quoted), quoted.calls, () => [
      [...Object.keys(columns), "warnings"],
      [...Object.values(columns), [...new Set(warnings.map(({ code }) => code))].join(" ")],
    ]);
    card.body.replaceChildren(
      price(quoted),
      greeks(quoted),
      advice(quoted),
      ...[...new Set(warnings.map(({ message }) => message))].map((text) => caution(text)),
    );
    find("#glance").replaceChildren(
      implied ? `σ ${percent(implied.implied_volatility)}` : decision(quoted),
      element("strong", {}, money(quote.price, strike)),
    );
  };
}

/**
 * @param {Quoted} quoted
 * @returns {string}
 */
function caption({ state, parameters, quote, strike, implied }) {
  const { expiry, valuation_date: today, maturity } = parametersOf(state);
  const term = expiry ? `expiring ${expiry}` : `T = ${brief(Number(maturity))}`;
  const volatility = `σ = ${percent(Number(parameters.volatility), implied ? 4 : 6)}`;
  const time = today && quote.t === 0 ? `on ${today}` : `at t = ${brief(quote.t)}`;
  return (
    `American ${state.option_type}, K = ${brief(strike)}, ${term}, ${volatility}; ` +
    `${time}, r = ${percent(quote.r, 5)}, x = ${brief(quote.x)}`
  );
}

/**
 * @param {Quoted} quoted
 * @returns {string}
 */
const decision = ({ quote }) => (quote.exercise ? "Exercise now" : "Hold");

/**
 * @param {string} title
 * @param {string} id
 * @param {string} value
 * @param {string} error
 * @returns {HTMLElement}
 */
function headline(title, id, value, error) {
  const estimate = element("small", { title: "Error estimate" }, error && `± ${error}`);
  const line = element("p", {}, element("strong", { id }, value), estimate);
  return element("div", {}, element("h3", {}, title), line);
}

/**
 * @param {Quoted} quoted
 * @returns {HTMLElement}
 */
function price({ quote, implied, strike }) {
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
  const error = quote.error_estimate > 0 ? brief(quote.error_estimate, 1) : "";
  const headlines = [headline("Price", "price", money(quote.price, strike), error)];
  if (implied) {
    const { implied_volatility: value, error_estimate: doubt } = implied;
    const text = `${fixed(100 * value, 2)}%`;
    headlines.push(headline("Implied volatility", "implied", text, percent(doubt, 1)));
  }
  return element(
    "div",
    { class: "price" },
    element("div", { class: "headlines" }, ...headlines),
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
 * @param {Quoted} quoted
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
  const further = /** @type {const} */ ([
    ["Vega", quote.vega, "σ"],
    ["Rate vega", quote.rate_vega, rateVolatility],
    ["Correlation", quote.correlation_delta, "ρ"],
  ]);
  for (const [label, value, symbol] of further.slice(0, state.greeks === "all" ? undefined : 1)) {
    // The further Greeks may come after the rest. A null is one that the service could not give.
    const text = typeof value === "number" ? amount(value / 100) : value === null ? "n/a" : "…";
    rows.push([[label], text, `per +0.01 in ${symbol}`]);
  }
  return element("div", { id: "greeks" }, element("h3", {}, "Greeks"), terms(rows));
}

/**
 * @param {Quoted} quoted
 * @returns {HTMLElement}
 */
function advice(quoted) {
  const { exercise } = quoted.quote;
  const verdict = element("strong", { id: "verdict", class: exercise ? "exercise" : "hold" });
  verdict.append(decision(quoted));
  return element(
    "div",
    { class: "advice" },
    element("h3", {}, "For the holder"),
    element("p", { id: "reason" }, verdict, " ", reason(quoted)),
    element("h3", {}, "For the seller"),
    element("p", { id: "position" }, ...hedge(quoted)),
  );
}

/**
 * @param {Quoted} quoted
 * @returns {string}
 */
function reason({ quote, parameters, strike, isCall, hasBoundary }) {
  if (quote.t === Number(parameters.maturity)) {
    return `It expires ${quote.exercise ? "in the money" : "worthless"}.`;
  }
  if (!hasBoundary) {
    if (quote.exercise) return "Holding is worth no more than the payoff.";
    const payoff = Math.max(isCall ? quote.x - strike : strike - quote.x, 0);
    return `Holding is worth ${money(quote.price - payoff, strike)} more than the payoff.`;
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
