/** @file What a view is drawn from: a quote, with its dates turned into times. */

import { ask } from "./api.js";

/** @import { Warning } from "./api.js" */
/** @import { Quoted } from "./quoting.js" */

/**
 * On a surface, a scene's `parameters` hold no dates. Its `signal` aborts when it is stale.
 * @typedef {Quoted & { maturity: number, signal: AbortSignal }} Scene
 */

/**
 * A view asks for what it needs, draws it all at once, and returns the warnings of what it drew.
 * @typedef {(scene: Scene) => Promise<Warning[]>} View
 */

/**
 * The rules of dates are the service's, so the times are read back from the surface that it solved.
 * @param {Quoted} quoted
 * @param {AbortSignal} signal
 * @returns {Promise<Scene>}
 */
export async function sceneOf(quoted, signal) {
  const parameters = { ...quoted.parameters };
  if (parameters.maturity === "perpetual") return { ...quoted, maturity: Infinity, signal };
  if (!quoted.hasBoundary) {
    const maturity = parameters.expiry ? await yearsLeft(parameters, signal) : parameters.maturity;
    return { ...quoted, maturity: Number(maturity), signal };
  }
  if (parameters.valuation_date) {
    const { t, r } = quoted.quote;
    const call = { route: "boundary", query: { ...parameters, t, r } };
    /** @type {{ maturity: number, dividends?: { time: number, amount: number }[] }} */
    const { maturity, dividends = [] } = (await ask(call, signal)).parameters;
    for (const name of ["valuation_date", "expiry", "calendar", "dividends"])
      delete parameters[name];
    parameters.maturity = String(maturity);
    if (dividends.length > 0) {
      parameters.dividends = dividends.map(({ time, amount }) => `${time}:${amount}`).join(",");
    }
  }
  return { ...quoted, parameters, maturity: Number(parameters.maturity), signal };
}

/**
 * An option that has no surface borrows the quickest that there is, of the same dates.
 * @param {Record<string, string>} parameters
 * @param {AbortSignal} signal
 * @returns {Promise<number>}
 */
async function yearsLeft({ expiry, valuation_date, calendar = "" }, signal) {
  const carrier = { strike: 1, volatility: 0.2, rate_volatility: 0, accuracy: "fast", t: 0, r: 0 };
  const query = { ...carrier, expiry, valuation_date, calendar };
  return (await ask({ route: "boundary", query }, signal)).parameters.maturity;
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
