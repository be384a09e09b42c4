/** @file The quote at the current point: the decision, the price, the Greeks and the hedge. */

import { Card } from "../charts/card.js";
import { swatch } from "../charts/figure.js";
import { DAYS_A_YEAR, dayOf } from "../dates.js";
import { button, element, find } from "../dom.js";
import { brief, counted, fixed, money, percent } from "../numbers.js";
import { styleOf } from "../state.js";
import { caution } from "../status.js";
import { advice, decision } from "./advice.js";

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
      idleDividends(quoted),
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
function caption({ state, dated, quote, strike, implied }) {
  const { expiry, valuation_date: today, maturity, volatility, underlying_type: future } = dated;
  const isPerpetual = maturity === "perpetual";
  const contract = [
    `${styleOf(state)} ${state.option_type}${future ? " on a future" : ""}`,
    `K = ${brief(strike)}`,
    !isPerpetual && (expiry ? `expiring ${expiry}` : `T = ${brief(Number(maturity))}`),
    volatility ? `σ = ${percent(Number(volatility), implied ? 4 : 6)}` : "σ by term",
  ];
  const point = [
    !isPerpetual && (today && quote.t === 0 ? `on ${today}` : `at t = ${brief(quote.t)}`),
    `r = ${percent(quote.r, 5)}`,
    `x = ${brief(quote.x)}`,
  ];
  return [contract, point].map((parts) => parts.filter(Boolean).join(", ")).join("; ");
}

/**
 * @param {Quoted} quoted
 * @returns {HTMLElement | string} A note of the dividends that the service passes over.
 */
function idleDividends({ dated, maturity = Number(dated.maturity) }) {
  const today = dayOf(dated.valuation_date ?? "");
  const isOutside = (/** @type {string} */ entry) => {
    const due = entry.slice(0, entry.lastIndexOf(":"));
    const days = dayOf(due) - today;
    if (Number.isNaN(days)) return Number(due) < 0 || Number(due) >= maturity;
    return days <= 0 || days > Math.round(maturity * DAYS_A_YEAR);
  };
  const all = dated.dividends?.split(",") ?? [];
  const idle = all.filter(isOutside).length;
  if (idle === 0) return "";
  const fate = idle === 1 ? "falls outside its life, and does" : "fall outside its life, and do";
  const words = `Of the ${counted(all.length, "cash dividend")}, ${idle} ${fate} not count.`;
  return element("p", { id: "idle-dividends", class: "note" }, words);
}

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
 * @param {[(Node | string)[], ...string[]][]} rows A term, its value, and any unit.
 * @returns {HTMLElement}
 */
function terms(rows) {
  const lines = rows.map(([term, ...cells]) =>
    element("div", {}, element("dt", {}, ...term), ...cells.map((cell) => element("dd", {}, cell))),
  );
  return element("dl", {}, ...lines);
}
