/** @file A calibration's estimates as a table, each with its interval and what it rests on. */

import { table } from "../dom.js";
import { inWords } from "../files/columns.js";
import { counted, fixed } from "../numbers.js";
import { isObject, textOf } from "./parameters.js";

/** @import { Rows } from "../csv.js" */
/** @import { Calibration } from "./parameters.js" */

/**
 * A label, and whether the number is written as a percentage.
 * @type {Map<string, [string, boolean]>}
 */
const QUANTITIES = new Map([
  ["mean_reversion", ["Mean reversion κ", false]],
  ["uncorrected_mean_reversion", ["κ before its bias is removed", false]],
  ["long_run_rate", ["Long-run rate θ", true]],
  ["historical_long_run_rate", ["θ by the history alone", true]],
  ["rate", ["Short rate r", true]],
  ["rate_volatility", ["Rate volatility", true]],
  ["correlation", ["Correlation ρ", false]],
  ["volatility", ["The stock's past volatility", true]],
]);
const MEASURES = new Map([
  ["real_world", "Real world"],
  ["pricing", "Pricing"],
  ["both", "Either"],
]);

/**
 * @param {Calibration} calibration
 * @returns {[string, Record<string, any>][]}
 */
const intervalsOf = ({ estimates }) =>
  Object.entries(estimates).filter(
    ([name, each]) =>
      /^\w+$/.test(name) &&
      isObject(each) &&
      [each.value, each.low, each.high].every(Number.isFinite),
  );

/**
 * @param {Calibration} calibration
 * @returns {Rows}
 */
export const estimateRows = (calibration) => [
  ["estimate", "value", "low", "high"],
  ...intervalsOf(calibration).map(([name, { value, low, high }]) => [name, value, low, high]),
];

/**
 * @param {Calibration} calibration
 * @returns {HTMLElement | string}
 */
export function estimateTable(calibration) {
  const rows = intervalsOf(calibration).map(([name, estimate]) => {
    const [label, isPercent] = QUANTITIES.get(name) ?? [inWords(name), false];
    const write = (/** @type {number} */ value) =>
      isPercent ? `${fixed(100 * value, 3)}%` : fixed(value, 4);
    const {
      value,
      low,
      high,
      measure,
      method = "",
      observations,
      first_date,
      last_date,
    } = estimate;
    const data = Number.isFinite(observations)
      ? `${counted(observations, "date")}, ${textOf(first_date)} to ${textOf(last_date)}`
      : "";
    const interval = `${write(low)} to ${write(high)}`;
    return [label, write(value), interval, MEASURES.get(measure) ?? "", data, textOf(method)];
  });
  const headings = ["Parameter", "Estimate", "95% interval", "Measure", "Data", "Method"];
  const isText = (/** @type {number} */ column) => column === 0 || column > 2;
  return rows.length > 0 ? table("The estimates", headings, rows, isText) : "";
}
