/** @file What the state means: which fields are in use, and what they send. */

import { FIELDS, MARKET } from "./fields.js";
import { asDecimals } from "./numbers.js";

/** @import { Fault } from "./api.js" */
/** @import { Field, State } from "./fields.js" */

/**
 * For each view of a file, the fields that it takes from the panel besides the rate model's. It
 * takes no strike or spot, so that one missing from the file is an error and not the paper's.
 * @type {Record<string, string[]>}
 */
const LENT = {
  book: ["r", "option_type", "valuation_date", "accuracy", "engine", "greeks"],
  chain: ["r", "dividend_yield", "dividends", "accuracy"],
  calibrate: ["r", "valuation_date", "dividend_yield", "dividends"],
};

/**
 * Whether the current view is of the panel's own option, and not of a file.
 * @param {State} state
 * @returns {boolean}
 */
export const isQuoted = (state) => !(state.view in LENT);

/**
 * Whether the field belongs to the current model and view, and so to a link.
 * @param {Field} field
 * @param {State} state
 * @returns {boolean}
 */
export const isActive = ({ models, views }, state) =>
  (models?.includes(state.model) ?? true) && (views?.includes(state.view) ?? true);

/**
 * Whether the field bears on the current view. The others are hidden, and keep their values.
 * @param {Field} field
 * @param {State} state
 * @returns {boolean}
 */
export function isUsed(field, state) {
  if (!isActive(field, state)) return false;
  if (isQuoted(state) || field.views || ["tabs", "rates"].includes(field.group)) return true;
  if (state.view === "book" && state.fill === "all") return field.name !== "price";
  return LENT[state.view].includes(field.name);
}

/**
 * Whether the field is worked out from another: the maturity from an expiry, or the volatility
 * from a market price.
 * @param {string} name
 * @param {State} state
 * @returns {boolean}
 */
export const isDerived = (name, state) =>
  FIELDS.some(
    (field) => field.replaces === name && isUsed(field, state) && state[field.name].trim(),
  );

/**
 * The active field that has this name or alias.
 * @param {string} name
 * @param {State} state
 * @returns {Field | undefined}
 */
export const fieldNamed = (name, state) =>
  FIELDS.find((field) => [field.name, field.alias].includes(name) && isActive(field, state));

/**
 * The field on show that sends what the API calls `name`, or could.
 * @param {string} name The name as a fault gives it, such as `curve[2].time`.
 * @param {State} state
 * @returns {Field | undefined}
 */
export function senderOf(name, state) {
  const [stem] = name.split("[");
  const names = [stem, fieldNamed(stem, state)?.alias];
  const used = FIELDS.filter((field) => isUsed(field, state));
  return (
    used.find(({ sends }) => sends && names.includes(sends)) ??
    used.find((field) => [field.name, field.alias].includes(stem))
  );
}

/**
 * @param {Field} field
 * @param {string} text
 * @returns {string} The text in the form that the API reads.
 */
export function plain(field, text) {
  // A header may hold a comma, so only one before the next `name=` parts two columns.
  if (field.sends === "column") return text.trim().replaceAll(/\s*,\s*(?=[\w -]+=)/g, "\n");
  return (field.takesPercent ? asDecimals(text) : text).trim();
}

/**
 * The active fields that `test` picks, less the blank and the derived, ready for a request.
 * @param {State} state
 * @param {(field: Field) => boolean} test
 * @returns {Record<string, string>}
 */
export function given(state, test) {
  const fields = FIELDS.filter(
    (field) => isActive(field, state) && !isDerived(field.name, state) && test(field),
  );
  return Object.fromEntries(
    fields
      .map((field) => [field.sends ?? field.name, plain(field, state[field.name])])
      .filter(([, text]) => text),
  );
}

/**
 * The option and its market. A market price stands in place of the volatility.
 * @param {State} state
 * @returns {Record<string, string>}
 */
export const parametersOf = (state) =>
  given(state, (field) => MARKET.includes(field) && field.group !== "point");

/**
 * @param {State} state
 * @returns {Record<string, string>}
 */
export const pointOf = (state) => given(state, (field) => field.group === "point");

/**
 * What the panel gives to the file of the current view.
 * @param {State} state
 * @returns {Record<string, string>}
 */
export const lentBy = (state) =>
  given(state, (field) => MARKET.includes(field) && isUsed(field, state));

/**
 * A strike of `90%` or a dividend of `1%` is meant as a share of the spot, and not as 0.9 or 0.01.
 * @param {State} state
 * @returns {Fault[]}
 */
export const strayPercentages = (state) =>
  Object.entries(given(state, (field) => MARKET.includes(field) && isUsed(field, state)))
    .filter(([name, text]) => text.includes("%") && !fieldNamed(name, state)?.takesPercent)
    .map(([field]) => ({ field, message: "must be a plain number, and not a percentage" }));

/**
 * Sets fields by any of their names in the API.
 * @param {State} before
 * @param {[string, string][]} pairs
 * @returns {{ state: State, ignored: [string, string][] }}
 */
export function withNamed(before, pairs) {
  const state = { ...before };
  // The model and the view are set first, since they decide which other fields there are.
  const rank = (/** @type {string[]} */ [name]) => (name === "model" || name === "view" ? 0 : 1);
  const ignored = [];
  for (const pair of pairs.toSorted((a, b) => rank(a) - rank(b))) {
    const [field, text] = [fieldNamed(pair[0], state), pair[1]];
    if (field && (!field.choices || Object.hasOwn(field.choices, text))) state[field.name] = text;
    else ignored.push(pair);
  }
  return { state, ignored };
}
