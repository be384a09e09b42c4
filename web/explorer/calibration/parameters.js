/** @file A calibration or a parameter file, as changes to the panel. */

import { Problem, bytesOf } from "../api.js";
import { INITIAL, MARKET } from "../fields.js";
import { rounded } from "../numbers.js";
import { isUsed, withNamed } from "../state.js";

/** @import { State } from "../fields.js" */

/**
 * The answer of `POST /calibration`. It may come from a user's file, so nothing in it is trusted to
 * have its form.
 * @typedef {{ parameters: Record<string, unknown>, estimates: Record<string, any>,
 *   warnings: string[] }} Calibration
 */

/** The members of a list's entry, in the order of its text. */
const MEMBERS = ["date", "time", "rate", "zero_rate", "amount", "drift", "diffusion"];
/** A calibration of seventy years is some kilobytes. */
const MOST_BYTES = 1_000_000;
/** Nobody types more digits than this. */
const TYPED_DIGITS = 10;
/** Six decimals are a hundredth of a basis point, and yields are published to a whole one. */
const DECIMALS = 6;

/**
 * @param {unknown} value
 * @returns {value is Record<string, any>}
 */
export const isObject = (value) =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * @param {Record<string, any>} json A calibration, or the parameters alone.
 * @returns {Calibration}
 */
export function calibrationOf(json) {
  if (!isObject(json.parameters)) return { parameters: json, estimates: {}, warnings: [] };
  // As for the command, a field may have been added beside the answer's own.
  const { parameters, estimates, warnings, ...added } = json;
  delete added.expiries;
  return {
    parameters: { ...parameters, ...added },
    estimates: isObject(estimates) ? estimates : {},
    warnings: (Array.isArray(warnings) ? warnings : []).map((each) =>
      textOf(each?.message ?? each),
    ),
  };
}

/**
 * @param {File} file
 * @returns {Promise<Calibration>}
 */
export async function readCalibration(file) {
  const refusal = (/** @type {string} */ why) =>
    new Problem({ status: 400, detail: `${file.name}: ${why}` });
  if (file.size > MOST_BYTES) throw refusal("this JSON is too long to be a file of parameters");
  const bytes = await bytesOf(file);
  let json;
  try {
    const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
    json = JSON.parse(new TextDecoder(encoding).decode(bytes));
  } catch (error) {
    throw refusal(`this is not JSON: ${error instanceof Error ? error.message : error}`);
  }
  if (!isObject(json) || "rows" in json) {
    throw refusal("this JSON holds no parameters, and a book here must be CSV or a workbook");
  }
  return calibrationOf(json);
}

/**
 * @param {unknown} value
 * @returns {string} The value as in a query. One with no such form stays JSON, and is refused.
 */
export function textOf(value) {
  if (Array.isArray(value)) return value.map(textOf).join(",");
  if (typeof value === "number") return String(shortened(value));
  if (!isObject(value)) return String(value);
  const members = MEMBERS.filter((name) => name in value);
  return members.length === Object.keys(value).length
    ? members.map((name) => textOf(value[name])).join(":")
    : JSON.stringify(value);
}

/**
 * @param {number} value
 * @returns {number} The value, rounded to fit a field if it was computed, and not if it was typed.
 */
function shortened(value) {
  if (rounded(value, TYPED_DIGITS) === value) return value;
  return Math.abs(value) < 1e-3 ? rounded(value, 4) : Number(value.toFixed(DECIMALS));
}

/**
 * @param {Calibration} calibration
 * @param {State} state
 * @param {State} former What the last file filled. Its stock ends with its market.
 * @returns {{ changes: State, ignored: string[], kept: string[] }} `ignored` has the names that
 *   the panel has no field for, and `kept` the labels of the market's fields that stay as they were.
 */
export function changesFor({ parameters }, state, former) {
  /** @type {[string, string][]} */
  const pairs = Object.entries(parameters).flatMap(([name, value]) =>
    value === null || ["view", "smile"].includes(name) ? [] : [[name, textOf(value)]],
  );
  const textFor = (/** @type {string[]} */ ...names) =>
    pairs.find(([name]) => names.includes(name))?.[1];
  const [level, curve] = [textFor("long_run_rate", "theta"), textFor("curve")];
  const isConstant =
    textFor("rate_volatility", "beta") === "0" && !level && !textFor("mean_reversion", "kappa");
  const hasRates =
    level || curve || textFor("coefficients") || (isConstant && textFor("r", "rate"));
  // As for the API, a model that is not named is Vasicek's. Only Hull-White takes a curve.
  const model = hasRates ? (curve ? "hull_white" : "vasicek") : state.model;
  const { state: given, ignored } = withNamed({ model, view: state.view }, pairs);
  /** @type {State} */
  const changes = {};
  // What would revert a constant rate, or move it, must not be left to the example.
  if (isConstant)
    Object.assign(changes, { mean_reversion: "", long_run_rate: "", correlation: "" });
  if (curve) changes.r = "";
  if (hasRates) {
    changes.as_of = "";
    for (const name of ["dividends", "dividend_yield", "root"]) {
      if (state[name] === former[name]) changes[name] = INITIAL[name];
    }
  }
  if ("dividends" in given) changes.root = "";
  if ("valuation_date" in given) Object.assign(changes, { t: "0", as_of: given.valuation_date });
  Object.assign(changes, given);
  delete changes.view;

  const after = { ...state, ...changes };
  const kept = MARKET.filter(
    (field) =>
      field.group !== "solver" &&
      isUsed(field, after) &&
      !(field.name in changes) &&
      !["", "0"].includes(state[field.name]),
  );
  return {
    changes,
    ignored: ignored.map(([name]) => name),
    kept: kept.map(({ label }) => label.toLowerCase()),
  };
}
