/** @file Markets to start from, and the paper's four studies. */

import { INITIAL } from "./fields.js";
import { ofFiles } from "./files/fields.js";
import { parametersOf, pointOf } from "./state.js";

/** @import { State } from "./fields.js" */

/**
 * @typedef {object} Preset
 * @property {string} label
 * @property {State} changes How it differs from the paper's example.
 * @property {string} [finding] What a study shows.
 */

/** @type {Preset[]} */
// prettier-ignore
export const PRESETS = [
  { label: "The paper", changes: {} },
  { label: "CIR",
    changes: { model: "cir", volatility: "0.25", correlation: "-0.25", mean_reversion: "0.5",
      long_run_rate: "0.1", gamma: "0.08", x: "88.25" } },
  { label: "Rates near zero",
    changes: { volatility: "0.2", mean_reversion: "0.1", long_run_rate: "0",
      rate_volatility: "0.015", r: "0.005", x: "72", rates: "low" } },
  { label: "Curve with dividends",
    changes: { model: "hull_white", volatility: "0.25", correlation: "-0.3",
      mean_reversion: "0.05", dividends: "0.25:0.6,0.75:0.6", r: "", x: "90" } },
  { label: "Call with a yield",
    changes: { option_type: "call", maturity: "2", volatility: "0.25", dividend_yield: "0.04",
      correlation: "-0.3", mean_reversion: "0.2", long_run_rate: "0.03", rate_volatility: "0.012",
      r: "0.03", x: "135" } },
  { label: "Five years",
    changes: { maturity: "5", volatility: "0.15", correlation: "0", mean_reversion: "0.1",
      long_run_rate: "0.03", rate_volatility: "0.025", r: "0.02", x: "95" } },
  { label: "Perpetual", changes: { exercise_style: "perpetual" } },
];

/** @type {Preset[]} */
export const STUDIES = [
  {
    label: "Mean reversion",
    changes: { vary: "mean_reversion", values: "0.1, 0.55, 1" },
    finding:
      "Slow reversion keeps a low rate low and a high rate high. So it exercises later at low " +
      "rates, and sooner at high ones.",
  },
  {
    label: "Correlation",
    changes: { vary: "correlation", values: "-0.8, 0, 0.8" },
    finding: "Higher correlation exercises sooner, and it matters less as expiry nears.",
  },
  {
    label: "Rate volatility",
    changes: { vary: "rate_volatility", values: "0.005, 0.01, 0.015" },
    finding:
      "At this point the price moves by under 0.1% and the boundary by under 1%. Near zero it " +
      "matters more: a volatile rate raises the floor below which the put is never exercised.",
  },
  {
    label: "Stock volatility",
    changes: { vary: "volatility", values: "0.1, 0.3, 0.5" },
    finding:
      "A volatile stock makes waiting worth more: the price rises and the boundary falls. At " +
      "σ = 0.1 the put is exercised at once.",
  },
];

/**
 * The state that `preset` leads to. The view stays, and so do the files.
 * @param {Preset} preset
 * @param {State} state
 * @returns {State}
 */
export const applied = (preset, state) => ({
  ...INITIAL,
  ...ofFiles(state),
  view: state.view,
  ...preset.changes,
});

/**
 * Whether `state` has the market of `preset`, and all else that it sets.
 * @param {Preset} preset
 * @param {State} state
 * @returns {boolean}
 */
export function isAt(preset, state) {
  const [own, other] = [state, applied(preset, state)].map((side) =>
    JSON.stringify([parametersOf(side), pointOf(side), preset.finding && [side.vary, side.values]]),
  );
  return own === other;
}
