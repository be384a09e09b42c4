/** @file Where to read a surface, so that its curves look smooth and its edges stay sharp. */

import { ask } from "./api.js";
import { firstColumn, rounded } from "./numbers.js";
import { quotableRates } from "./sliders.js";

/** @import { Call, Quote, Warning } from "./api.js" */
/** @import { Scene } from "./scene.js" */

/** @typedef {Record<string, string>} Parameters */

/**
 * An answer of `GET /boundary`, and the call that gave it.
 * @typedef {{ t: number[], r: number[], boundary: (number | null)[][], engine: string,
 *   solve_ms: number, warnings: Warning[], call: Call }} Grid
 */

/** @type {Record<string, [number, number]>} */
const RATE_WINDOWS = { wide: [-0.02, 0.12], low: [-0.005, 0.025] };
const COARSE_RATES = 57;
/** An interval of rates is steep if the boundary changes across it by this share of the strike. */
const STEEP = 0.025;
/** A steep interval is cut into this many, which makes each about a pixel wide. */
const CUTS = 12;
const MOST_STEEP_INTERVALS = 24;
/** The service's limit on a grid. */
const MOST_CELLS = 100_000;
/** "Just before" and "just after", as a share of the maturity. */
const INSTANT = 1e-5;

/**
 * `count` values from `low` to `high`, short enough to read in a command.
 * @param {number} low
 * @param {number} high
 * @param {number} count
 * @returns {number[]}
 */
export function evenly(low, high, count) {
  const unit = 10 ** Math.floor(Math.log10((high - low) / count / 100));
  const inner = Array.from({ length: high > low ? count - 2 : 0 }, (_, index) => {
    const value = low + ((high - low) * (index + 1)) / (count - 1);
    return rounded(Math.round(value / unit) * unit, 12);
  });
  return ascending([low, ...inner, high]);
}

/**
 * @param {number[]} values
 * @returns {number[]} The distinct values, in rising order.
 */
export const ascending = (values) => [...new Set(values)].sort((a, b) => a - b);

/**
 * The rates to show. The wide window grows to hold the current point.
 * @param {Scene} scene
 * @returns {[number, number]}
 */
export function rateWindow({ state, quote }) {
  const [least, most] = quotableRates(state);
  let [low, high] = RATE_WINDOWS[state.rates];
  if (state.rates === "wide" && quote.r < low) low = rounded(quote.r - 0.01, 3);
  if (state.rates === "wide" && quote.r > high) high = rounded(quote.r + 0.01, 3);
  [low, high] = [Math.max(low, least), Math.min(high, most)];
  return low < high ? [low, high] : [least, most];
}

/**
 * Times up to just before expiry. They crowd there, where the boundary moves as a square root,
 * and they stand on both sides of each dividend and each pillar, where it may jump.
 * @param {Parameters} parameters
 * @param {number} count
 * @returns {number[]}
 */
export function timeNodes(parameters, count) {
  if (parameters.maturity === "perpetual") return [0];
  const maturity = Number(parameters.maturity);
  const [instant, last] = [INSTANT * maturity, rounded((1 - INSTANT) * maturity, 7)];
  const graded = evenly(0, 1, count).map((u) => rounded(maturity * (1 - u * u * (2 - u)), 5));
  const jumps = [...firstColumn(parameters.dividends), ...firstColumn(parameters.curve)];
  const sides = jumps.flatMap((t) => [rounded(t - instant, 7), t, rounded(t + instant, 7)]);
  return ascending([...[...graded, ...sides].filter((t) => t >= 0 && t < last), last]);
}

/**
 * Stock prices within reach of the strike. They hold the current spot and each quote's boundary.
 * @param {Scene} scene
 * @param {Quote[]} quotes
 * @param {number} count
 * @returns {number[]}
 */
export function spotNodes({ parameters, quote, strike, maturity }, quotes, count) {
  // Under a term structure there is no one volatility, and the widest reach is taken.
  const deviation = Number(parameters.volatility ?? Infinity) * Math.sqrt(maturity) || 0;
  const reach = Math.exp(Math.min(Math.max(deviation, 0.05), 0.5));
  const marks = [strike, quote.x, ...quotes.flatMap(({ boundary }) => boundary || [])];
  const [low, high] = [Math.min(...marks) / reach ** 0.5, Math.max(...marks) * reach ** 0.5];
  const ends = [Math.min(low, strike / reach), Math.max(high, strike * reach)];
  return ascending([...evenly(rounded(ends[0], 3), rounded(ends[1], 3), count), ...marks]);
}

/**
 * @param {Parameters} parameters
 * @param {number[]} t
 * @param {number[]} r
 * @param {AbortSignal} signal
 * @returns {Promise<Grid>}
 */
export async function grid(parameters, t, r, signal) {
  const call = { route: "boundary", query: { ...parameters, t, r } };
  return { ...(await ask(call, signal)), call };
}

/**
 * The boundary of each surface across the scene's rates, on one axis that is fine wherever any of
 * them is steep. A coarse reading finds those places.
 * @param {Scene} scene
 * @param {Parameters[]} surfaces
 * @param {number[]} times
 * @returns {Promise<Grid[]>}
 */
export async function acrossRates(scene, surfaces, times) {
  const read = (/** @type {number[]} */ rates) =>
    Promise.all(surfaces.map((surface) => grid(surface, times, rates, scene.signal)));
  const rates = evenly(...rateWindow(scene), COARSE_RATES);
  const coarse = await read(rates);

  const rows = coarse.flatMap(({ boundary }) => boundary);
  const room = Math.floor((MOST_CELLS / times.length - rates.length) / CUTS);
  const finer = rates
    .slice(1)
    .map((high, j) => {
      const rise = Math.max(...rows.map((row) => gap(row[j], row[j + 1]) / scene.strike));
      return { low: rates[j], high, rise };
    })
    .filter(({ rise }) => rise > STEEP)
    .sort((a, b) => b.rise - a.rise)
    .slice(0, Math.min(room, MOST_STEEP_INTERVALS))
    .flatMap(({ low, high }) => evenly(low, high, CUTS + 1));
  return finer.length > 0 ? read(ascending([...rates, ...finer])) : coarse;
}

/**
 * The distance between two boundaries, which counts as the greatest where exercise begins.
 * @param {number | null} a
 * @param {number | null} b
 * @returns {number}
 */
function gap(a, b) {
  if (a && b) return Math.abs(a - b);
  return a || b ? Number.MAX_SAFE_INTEGER : 0;
}
