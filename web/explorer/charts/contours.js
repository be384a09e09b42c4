/**
 * @file The boundary's level lines.
 *
 * At each time the boundary rises with the rate, so a level is met at one rate. That makes each
 * level a curve over time, which a canvas draws as sharply as the steepest edge needs.
 */

/** @import { Grid } from "../sampling.js" */

const MOST_BANDS = 12;
/** The farthest values, at the foot of the edge, share one band so as not to stretch the scale. */
const TAIL = 0.04;

/**
 * The rate at which `row` passes `level`. Past either end it is continued in a straight line, so
 * that a contour leaves the picture at its true angle.
 * @param {number[]} rates
 * @param {(number | null)[]} row A call's null stands above every level.
 * @param {number} level
 * @returns {number}
 */
export function crossing(rates, row, level) {
  const [first, last] = [rates[0], rates[rates.length - 1]];
  const found = row.findIndex((value) => value === null || value > level);
  const j = found < 0 ? row.length - 1 : Math.max(found, 1);
  const [below, above] = [row[j - 1], row[j]];
  const outside = found < 0 ? 2 * last - first : 2 * first - last;
  if (below === null || above === null) return found > 0 ? rates[j - 1] : outside;
  if (above <= below) return outside;
  const rate = rates[j - 1] + ((rates[j] - rates[j - 1]) * (level - below)) / (above - below);
  return Math.min(Math.max(rate, 2 * first - last), 2 * last - first);
}

/**
 * The boundary between nodes, or null where exercise is never optimal.
 * @param {Grid} grid
 * @param {number} t
 * @param {number} r
 * @returns {number | null}
 */
export function boundaryAt(grid, t, r) {
  const inRow = (/** @type {(number | null)[]} */ row) => between(grid.r, (j) => row[j], r);
  return between(grid.t, (i) => inRow(grid.boundary[i]), t);
}

/**
 * Linear between nodes, but never across the place where exercise begins.
 * @param {number[]} nodes
 * @param {(index: number) => number | null} valueAt
 * @param {number} place
 * @returns {number | null}
 */
function between(nodes, valueAt, place) {
  const next = nodes.findIndex((node) => node > place);
  if (next <= 0) return valueAt(next < 0 ? nodes.length - 1 : 0) || null;
  const share = (place - nodes[next - 1]) / (nodes[next] - nodes[next - 1]);
  const [from, to] = [valueAt(next - 1), valueAt(next)];
  return from && to ? from + share * (to - from) : (share < 0.5 ? from : to) || null;
}

/**
 * Round levels that part `values` into bands, from the farthest from the strike to the nearest.
 * @param {number[]} values Boundaries, evenly spread over the picture.
 * @param {number} strike
 * @returns {number[]}
 */
export function levels(values, strike) {
  const distance = (/** @type {number} */ value) => Math.abs(value - strike);
  const sorted = values.toSorted((a, b) => distance(b) - distance(a));
  const [far, near] = [sorted[Math.floor(TAIL * sorted.length)], sorted[sorted.length - 1]];
  const least = Math.abs(far - near) / MOST_BANDS;
  if (!(least > 1e-9 * strike)) return [];
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 2.5, 5].find((multiple) => multiple * decade >= least) ?? 10);
  const [low, high] = [Math.min(far, near), Math.max(far, near)];
  const first = Math.floor(low / step) + 1;
  const length = Math.ceil(high / step) - first;
  const rising = Array.from({ length }, (_, index) => (first + index) * step);
  return far < near ? rising : rising.reverse();
}
