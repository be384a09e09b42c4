/** @file What a view is drawn from: a state that the service has accepted, and its quote. */

import { ask } from "./api.js";
import { parametersOf, pointOf } from "./fields.js";

/** @import { Call, Quote, Warning } from "./api.js" */
/** @import { State } from "./fields.js" */

/**
 * @typedef {object} Scene
 * @property {State} state
 * @property {Record<string, string>} parameters They name the surface.
 * @property {Call} call The one that gave the quote.
 * @property {Quote} quote At the current point.
 * @property {number} strike
 * @property {number} maturity
 * @property {boolean} isCall
 * @property {AbortSignal} signal Aborts when the scene is out of date.
 */

/**
 * Asks for what it needs, and then draws it all at once. Gives the warnings of what it drew.
 * @typedef {(scene: Scene) => Promise<Warning[]>} View
 */

/**
 * @param {State} state
 * @param {AbortSignal} signal
 * @returns {Promise<Scene>}
 */
export async function sceneOf(state, signal) {
  const parameters = parametersOf(state);
  const query = { ...parameters, ...pointOf(state) };
  if (state.greeks === "all") query.greeks = "all";
  const call = { route: "price", query };
  return {
    state,
    parameters,
    call,
    quote: await ask(call, signal),
    strike: Number(parameters.strike),
    maturity: Number(parameters.maturity),
    isCall: parameters.option_type === "call",
    signal,
  };
}

/**
 * Remembers the last answer, for work that most changes of state leave as it is.
 * @template T
 * @returns {(key: unknown, work: () => Promise<T>) => Promise<T>}
 */
export function memory() {
  /** @type {{ key: string, answer: T } | undefined} */
  let last;
  return async (key, work) => {
    const text = JSON.stringify(key);
    if (last?.key !== text) last = { key: text, answer: await work() };
    return last.answer;
  };
}
