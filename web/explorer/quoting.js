/** @file The calls behind the quote: an implied volatility, a price, and the further Greeks. */

import { ask } from "./api.js";
import { isPerpetual, parametersOf, pointOf } from "./state.js";

/** @import { Call, Quote, Warning } from "./api.js" */
/** @import { State } from "./fields.js" */

/** @typedef {{ implied_volatility: number, error_estimate: number, warnings: Warning[] }} Implied */

/**
 * A state that the service has accepted, and its quote at the current point.
 * @typedef {object} Quoted
 * @property {State} state
 * @property {Record<string, string>} parameters The fields, with the given or implied volatility.
 * @property {Record<string, string>} dated The same, which keep their dates in a scene too.
 * @property {number} [maturity] In years, once it is known.
 * @property {Call[]} calls The calls that gave the quote.
 * @property {Quote} quote
 * @property {Implied} [implied] The implied volatility, if a market price was given.
 * @property {boolean} hasBoundary Whether it was read from a surface.
 * @property {number} strike
 * @property {boolean} isCall
 */

/**
 * Whether the point engine takes the rate model and the contract.
 * @param {State} state
 * @returns {boolean}
 */
export const hasPointEngine = (state) =>
  ["vasicek", "hull_white"].includes(state.model) && !isPerpetual(state);

/** The fields that only the point engine takes, each with what it makes of the option. */
const WITHOUT_SURFACE = {
  exercise_style: "An option that is not American",
  exercise_from: "An option that has yet to vest",
  underlying_type: "An option on a future",
  volatility_curve: "An option under a term structure of volatility",
};

/**
 * @param {State} state
 * @returns {string} Why no surface describes the option, or nothing if one does.
 */
export function whyNoSurface(state) {
  const parameters = parametersOf(state);
  const stands = "The quote stands, and Value has its curves: they come from the point engine.";
  const [, kind] = Object.entries(WITHOUT_SURFACE).find(([name]) => name in parameters) ?? [];
  if (kind) return `${kind} is priced one point at a time, and has no surface. ${stands}`;
  if (Number(parameters.dividend_yield) < 0) {
    const cause = "With a negative yield the exercise region can have two edges";
    return `${cause}, so no surface describes it. ${stands}`;
  }
  return state.engine === "point"
    ? "The point engine prices one point and solves no surface. Set Engine to Auto for this view."
    : "";
}

/**
 * @param {State} state
 * @returns {string} Why the current view has nothing to draw, or nothing if it has.
 */
export function whyNoPlots(state) {
  if (state.view === "hedge" && isPerpetual(state)) {
    return "The hedge is simulated until the expiry, and a perpetual put has none.";
  }
  return state.view === "value" ? "" : whyNoSurface(state);
}

/**
 * @param {State} state
 * @returns {Record<string, string>} What to ask for beside the price. A decision needs a day.
 */
function extras(state) {
  const { valuation_date: day, exercise_style: style } = parametersOf(state);
  const decides = day && style !== "european" && hasPointEngine(state) && !Number(pointOf(state).t);
  return decides ? { greeks: "all", decisions: "true" } : { greeks: "all" };
}

/**
 * @param {State} state
 * @param {AbortSignal} signal
 * @returns {Promise<Quoted>} The quote, with the further Greeks if they need no further surfaces.
 */
export async function quoteOf(state, signal) {
  const { price, ...parameters } = parametersOf(state);
  const hasBoundary = !whyNoSurface(state);
  /** @type {Call[]} */
  const calls = [];
  /** @type {Implied | undefined} */
  let implied;
  if (price) {
    calls.push({ route: "implied-volatility", query: { ...parameters, ...pointOf(state), price } });
    implied = /** @type {Implied} */ (await ask(calls[0], signal));
    parameters.volatility = String(implied.implied_volatility);
  }
  const query = { ...parameters, ...pointOf(state), ...(hasBoundary ? {} : extras(state)) };
  const call = { route: "price", query };
  return {
    state,
    parameters,
    dated: parameters,
    calls: [...calls, call],
    quote: await ask(call, signal),
    implied,
    hasBoundary,
    strike: Number(parameters.strike),
    isCall: parameters.option_type === "call",
  };
}

/**
 * Adds vega and its like, and any decision. The rest of the quote stays as it is.
 * @template {Quoted} T
 * @param {T} quoted
 * @param {string} engine
 * @param {AbortSignal} signal
 * @returns {Promise<T>}
 */
export async function withGreeks(quoted, engine, signal) {
  const { state, dated } = quoted;
  const call = { route: "price", query: { ...dated, ...pointOf(state), engine, ...extras(state) } };
  /** @type {Quote} */
  const whole = await ask(call, signal);
  const ofDecision = whole.warnings.filter(({ fields }) => fields.includes("critical_spot"));
  const quote = { ...whole, ...quoted.quote, warnings: [...quoted.quote.warnings, ...ofDecision] };
  return { ...quoted, quote, calls: [...quoted.calls, call] };
}
