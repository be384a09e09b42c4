/** @file The usual range of each number, which its slider spans. */

import { firstColumn } from "./numbers.js";

/** @import { State } from "./fields.js" */

/** @typedef {[low: number, high: number, step: number]} Slider */

/**
 * A slider's range from 0 to `high`, in some hundreds of round steps.
 * @param {number} high
 * @returns {Slider}
 */
export function share(high) {
  const end = high > 0 && Number.isFinite(high) ? high : 1;
  return [0, end, Number(`1e${Math.floor(Math.log10(end)) - 2}`)];
}

/**
 * The decade that holds the strike. No move of the slider leaves it, so the range stays still.
 * @param {State} state
 * @returns {Slider}
 */
export function strikeSlider(state) {
  const decade = Math.ceil(Math.log10(Number(state.strike) / 200) - 1e-9);
  const times = (/** @type {number} */ value) =>
    Number(`${value}e${Number.isFinite(decade) ? decade : 0}`);
  return [times(21), times(200), times(1)];
}

/**
 * @param {State} state
 * @returns {Slider}
 */
export function rateSlider(state) {
  const [least, most] = quotableRates(state);
  const [low, high] = [Math.max(least, -0.02), Math.min(most, 0.12)];
  return low < high ? [low, high, 0.0002] : [least, most, 0.0002];
}

/**
 * The lowest and highest short rate at which the model can be quoted.
 * @param {State} state
 * @returns {[number, number]}
 */
export function quotableRates(state) {
  const rows = state.model === "tabulated" ? firstColumn(state.coefficients) : [];
  if (rows.length > 1) return [Math.max(rows[0], -0.5), Math.min(rows[rows.length - 1], 1)];
  // At a rate that stays at 0 or less, a perpetual put has no value to give.
  const isStuck = state.exercise_style === "perpetual" && !Number(state.mean_reversion);
  return [isStuck ? 0.001 : state.model === "cir" ? 0 : -0.5, 1];
}
