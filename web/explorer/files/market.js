/** @file The market that the panel lends to a file, in words. */

import { FIELDS, INITIAL } from "../fields.js";
import { brief, counted, percent } from "../numbers.js";
import { fieldNamed, isActive } from "../state.js";

/** @import { State } from "../fields.js" */

/** @type {Record<string, string>} */
const ENTRIES = { curve: "curve pillar", dividends: "dividend", coefficients: "coefficient row" };
/** The fields that say how high rates are. */
const LEVELS = ["r", "long_run_rate", "curve", "coefficients"];

/**
 * @param {Record<string, string>} lent
 * @param {State} state
 * @returns {string} The market, such as "Vasicek, κ = 0.3, θ = 5%", without the solver's settings.
 */
export function described(lent, state) {
  const parts = FIELDS.flatMap((field) => {
    const { name, group, label, symbol, choices, takesPercent } = field;
    const text = lent[name];
    if (!text || group === "solver" || fieldNamed(name, state) !== field) return [];
    if (choices) return name === "model" ? choices[text] : `a ${text}`;
    if (name in ENTRIES) return counted(text.split(",").length, ENTRIES[name]);
    if (!symbol || !Number.isFinite(Number(text))) {
      return `${name === "expiry" ? name : label.toLowerCase()} ${text}`;
    }
    const write = takesPercent && name !== "correlation" ? percent : brief;
    return `${symbol} = ${write(Number(text), 5)}`;
  });
  return parts.join(", ");
}

/**
 * @param {State} state
 * @returns {boolean} Whether the level of rates is still the one that the page opens with.
 */
export const isExample = (state) =>
  FIELDS.filter((field) => LEVELS.includes(field.name) && isActive(field, state)).every(
    ({ name }) => [INITIAL[name], ""].includes(state[name]),
  );
