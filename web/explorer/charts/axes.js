/** @file The axes of a plot: their labels, ranges and ticks. */

import { colour } from "../dom.js";
import { brief, percent } from "../numbers.js";

/**
 * @typedef {object} Axis
 * @property {string} name Its column in a CSV file.
 * @property {string} label The axis's title, with its unit.
 * @property {boolean} [isRate] Whether values are written as percentages.
 * @property {[number, number]} [range]
 * @property {Map<number, string>} [names] The named ticks in order, which replace the numeric ones.
 * @property {(value: number) => string} [write] A value in words, where it has no name.
 */

/** @type {Axis} */
export const RATE = { name: "r", label: "Short rate r (% a year)", isRate: true };
/** @type {Axis} */
export const SPOT = { name: "x", label: "Stock x (currency)" };
/** @type {Axis} */
export const BOUNDARY = { name: "boundary", label: "Boundary b (currency)" };
/** @type {Axis} */
export const VALUE = { name: "price", label: "Value (currency)" };

const FONT_PIXELS = 12;
/** The room that a named tick takes for each of its letters, and beside them. */
const [LETTER_PIXELS, GAP_PIXELS] = [7, 11];

/** @returns {string} */
const font = () => `${FONT_PIXELS}px ${getComputedStyle(document.body).fontFamily}`;

/**
 * @param {Axis} scale
 * @param {number} value
 * @param {number} [digits]
 * @returns {string}
 */
export const write = (scale, value, digits = 6) =>
  scale.names?.get(value) ??
  scale.write?.(value) ??
  (scale.isRate ? percent : brief)(value, digits);

/**
 * The range of `values`, never empty, with a margin that does not take it below 0.
 * @param {(number | null)[]} values
 * @param {number} margin
 * @returns {[number, number]}
 */
export function extent(values, margin) {
  const numbers = values.filter((value) => value !== null);
  const [low, high] = numbers.length > 0 ? [Math.min(...numbers), Math.max(...numbers)] : [0, 0];
  // Ticks cannot part values that differ only by rounding.
  const isFlat = high - low <= 1e-6 * Math.abs(high);
  const room = isFlat ? Math.abs(high) / 10 || 1 : margin * (high - low);
  return [low >= 0 ? Math.max(low - room, 0) : low - room, high + room];
}

/**
 * @param {Axis} scale
 * @param {uPlot.Axis} layout
 * @returns {uPlot.Axis}
 */
export function axis(scale, layout) {
  const { names } = scale;
  return {
    ...layout,
    ...(names && { splits: (plot) => apart(plot, names) }),
    label: scale.label,
    labelSize: 20,
    labelFont: font(),
    font: font(),
    stroke: colour("muted"),
    grid: { stroke: colour("grid"), width: 1 },
    ticks: { stroke: colour("line"), width: 1, size: 4 },
    gap: 4,
    values: (_, ticks) => ticks.map((tick) => write(scale, tick, 8)),
  };
}

/**
 * @param {uPlot} plot
 * @param {Map<number, string>} names The ticks on the horizontal axis, in order.
 * @returns {number[]} As many of their places as have room for their names.
 */
function apart(plot, names) {
  const [places, lengths] = [[...names.keys()], [...names.values()].map(({ length }) => length)];
  const pixels = GAP_PIXELS + LETTER_PIXELS * Math.max(...lengths);
  const { min = 0, max = 1 } = plot.scales.x;
  const least = ((max - min) * pixels * uPlot.pxRatio) / plot.bbox.width;
  const kept = places.slice(0, 1);
  for (const place of places) if (place - kept[kept.length - 1] >= least) kept.push(place);
  return kept;
}

/**
 * The width that the longest label of the vertical axis needs.
 * @param {uPlot} _
 * @param {string[] | null} labels
 * @returns {number}
 */
export const labelWidth = (_, labels) =>
  14 + Math.ceil(0.64 * FONT_PIXELS * Math.max(2, ...(labels ?? []).map((text) => text.length)));
