/** @file The calls behind the quote: an implied volatility, a price, and the further Greeks. */

import { ask } from "./api.js";
import { parametersOf, pointOf } from "./state.js";

/** @import { Call, Quote, Warning } from "./api.js" */
/** @import { State } from "./fields.js" */

/** @typedef {{ implied_volatility: number, error_estimate: number, warnings: Warning[] }} Implied */

/**
 * A state that the service has accepted, and its quote at the current point.
 * @typedef {object} Quoted
 * @property {State} state
 * @property {Record<string, string>} parameters The fields, with the given or implied volatility.
 * @property {Call[]} calls The calls that gave the quote.
 * @property {Quote} quote
 * @property {Implied} [implied] The implied volatility, if a market price was given.
 * @property {boolean} hasBoundary Whether it was read from a surface.
 * @property {number} strike
 * @property {boolean} isCall
 */

/**
 * Whether the point engine takes the rate model.
 * @param {State} state
 * @returns {boolean}
 */
export const hasPointEngine = ({ model }) => model === "vasicek" || model === "hull_white";

/**
 * @param {State} state
 * @returns {string} Why no surface describes the option, or nothing if one does.
 */
export function whyNoSurface(state) {
  if (Number(parametersOf(state).dividend_yield) < 0) {
    return (
      "With a negative yield the exercise region can have two edges, so no surface describes it. " +
      "The quote stands: it comes from the point engine. The plots need a yield of 0 or more."
    );
  }
  return state.engine === "point"
    ? "The point engine prices one point and solves no surface. Set Engine to Auto for the plots."
    : "";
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
  const query = { ...parameters, ...pointOf(state) };
  if (!hasBoundary) query.greeks = "all";
  const call = { route: "price", query };
  return {
    state,
    parameters,
    calls: [...calls, call],
    quote: await ask(call, signal),
    implied,
    hasBoundary,
    strike: Number(parameters.strike),
    isCall: parameters.option_type === "call",
  };
}

/**
 * Adds vega and its like. The rest of the quote stays as it is.
 * @template {Quoted} T
 * @param {T} quoted
 * @param {string} engine
 * @param {AbortSignal} signal
 * @returns {Promise<T>}
 */
export async function withGreeks(quoted, engine, signal) {
  const query = { ...quoted.parameters, ...pointOf(quoted.state), engine, greeks: "all" };
  const call = { route: "price", query };
  /** @type {Quote} */
  const { vega, rate_vega, correlation_delta } = await ask(call, signal);
  const quote = { ...quoted.quote, vega, rate_vega, correlation_delta };
  return { ...quoted, quote, calls: [...quoted.calls, call] };
}
