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
  book: ["r", "option_type", "valuation_date", "calendar", "accuracy", "engine", "greeks"],
  chain: ["r", "dividend_yield", "dividends", "root", "accuracy"],
  risk: ["r", "dividend_yield", "dividends", "root", "accuracy"],
  calibrate: ["r", "valuation_date", "dividend_yield", "dividends", "root"],
};

/** These decide which other fields there are. */
const DECIDING = ["model", "view", "fill", "exercise_style", "underlying_type"];

/**
 * Whether the current view is of the panel's own option, and not of a file.
 * @param {State} state
 * @returns {boolean}
 */
export const isQuoted = (state) => !(state.view in LENT);

/**
 * @param {State} state
 * @returns {boolean} Whether the panel's contract counts in the current view.
 */
const hasContract = (state) => isQuoted(state) || (state.view === "book" && state.fill === "all");

/**
 * @param {State} state
 * @returns {boolean}
 */
export const isPerpetual = (state) => hasContract(state) && state.exercise_style === "perpetual";

/**
 * @param {State} state
 * @returns {string} The label of its style of exercise.
 */
export const styleOf = (state) =>
  fieldNamed("exercise_style", state)?.choices?.[state.exercise_style] ?? "";

/**
 * Whether the field belongs to the current model, contract and view.
 * @param {Field} field
 * @param {State} state
 * @returns {boolean}
 */
export const isActive = ({ models, views, when }, state) =>
  (models?.includes(state.model) ?? true) &&
  (views?.includes(state.view) ?? true) &&
  (!when || !hasContract(state) || when(state));

/**
 * Whether the field bears on the current view. The others are hidden, and keep their values.
 * @param {Field} field
 * @param {State} state
 * @returns {boolean}
 */
export function isUsed(field, state) {
  if (!isActive(field, state)) return false;
  if (isQuoted(state) || field.views || ["tabs", "rates"].includes(field.group)) return true;
  return hasContract(state) ? field.name !== "price" : LENT[state.view].includes(field.name);
}

/**
 * The field that is given in place of this one, as an expiry is for the maturity.
 * @param {string} name
 * @param {State} state
 * @returns {Field | undefined}
 */
export const replacerOf = (name, state) =>
  FIELDS.find(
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
  const used = FIELDS.filter((field) => isUsed(field, state) && !field.isNote);
  const isInForce = (/** @type {Field} */ field) => !field.replaces || state[field.name].trim();
  return (
    used.find((field) => field.sends && names.includes(field.sends) && isInForce(field)) ??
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
  const isSent = (/** @type {Field} */ field) =>
    isActive(field, state) &&
    !field.isNote &&
    !(field.isDefault && state[field.name] === field.initial) &&
    !replacerOf(field.name, state);
  return Object.fromEntries(
    FIELDS.filter((field) => test(field) && isSent(field))
      .map((field) => [field.sends ?? field.name, plain(field, state[field.name])])
      .filter(([, text]) => text)
      // To the API, that style is a maturity.
      .map(([name, text]) => [
        name === "exercise_style" && isPerpetual(state) ? "maturity" : name,
        text,
      ]),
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
 * What the user has said of the file of the current view.
 * @param {State} state
 * @returns {Record<string, string>}
 */
export const saidOfFile = (state) => given(state, ({ owner }) => owner !== undefined);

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
  const rank = (/** @type {string[]} */ [name]) => (DECIDING.includes(name) ? 0 : 1);
  const ignored = [];
  for (const pair of pairs.map(asStyle).toSorted((a, b) => rank(a) - rank(b))) {
    const [field, text] = [fieldNamed(pair[0], state), pair[1]];
    if (field && (!field.choices || Object.hasOwn(field.choices, text))) state[field.name] = text;
    else ignored.push(pair);
  }
  return { state, ignored };
}

/**
 * @param {[string, string]} pair
 * @returns {[string, string]} The same, but a perpetual maturity is a style.
 */
export const asStyle = ([name, text]) =>
  ["maturity", "T"].includes(name) && text.trim().toLowerCase() === "perpetual"
    ? ["exercise_style", "perpetual"]
    : [name, text];
