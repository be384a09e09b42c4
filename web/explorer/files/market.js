/** @file The market that the panel lends to a file: in words, and why it may be the wrong one. */

import { dayOf } from "../dates.js";
import { FIELDS, INITIAL } from "../fields.js";
import { brief, counted, percent } from "../numbers.js";
import { fieldNamed, isActive } from "../state.js";
import { caution } from "../status.js";

/** @import { State } from "../fields.js" */
/** @import { Change } from "../form/controls.js" */

/** @type {Record<string, string>} */
const ENTRIES = {
  curve: "curve pillar",
  dividends: "dividend",
  coefficients: "coefficient row",
  exercise_dates: "exercise date",
  volatility_curve: "volatility pillar",
};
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
    if (name === "calendar") return `the calendar ${choices?.[text]}`;
    if (choices) return ["model", "exercise_style"].includes(name) ? choices[text] : `a ${text}`;
    if (name in ENTRIES) return counted(text.split(",").length, ENTRIES[name]);
    if (!symbol || !Number.isFinite(Number(text))) {
      return `${label.toLowerCase()} ${text}`;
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
const isExample = (state) =>
  FIELDS.filter((field) => LEVELS.includes(field.name) && isActive(field, state)).every(
    ({ name }) => [INITIAL[name], ""].includes(state[name]),
  );

/**
 * @param {State} state
 * @param {string} day
 * @param {string} subject What is of that day, with its verb.
 * @returns {HTMLElement[]} A warning, if the panel's market is known to be another day's.
 */
export function ofAnotherDay(state, day, subject) {
  const own = state.as_of.trim();
  // A date that cannot be read here is NaN, and equals no other.
  if (!own || !day || own === day || dayOf(own) === dayOf(day)) return [];
  return [caution(`the panel's rates and dividends are those of ${own}, but ${subject} ${day}`)];
}

/**
 * The service takes a market on trust, but the page knows where it came from.
 * @param {State} state
 * @param {{ root: string, day: string }} file Its stock and its day. Either is blank if unknown.
 * @param {Change} change
 * @returns {HTMLElement[]}
 */
export function doubts(state, { root, day }, change) {
  const example =
    "these rates are the page's example, and no market's. Set them in the panel, or drop the " +
    "Treasury's yields on the page";
  const found = isExample(state) ? [caution(example)] : ofAnotherDay(state, day, "the file is of");
  const own = state.root.trim().toUpperCase();
  if (!state.dividends || own === root) return found;
  const whose = own ? `are ${own}'s` : "name no stock";
  const which = root ? `this file is of ${root}` : "this file names no stock";
  const remedies = [
    ...(root ? [{ label: `They are ${root}'s`, action: () => change({ root }) }] : []),
    { label: "Remove them", action: () => change({ dividends: "", root: "" }) },
  ];
  const message = `the panel's cash dividends ${whose}, and ${which}`;
  return [...found, caution(message, "Warning", ...remedies)];
}
