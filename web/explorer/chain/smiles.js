/** @file A chain as smiles: its contracts by expiry and type, and each at-the-money strike. */

import { dayInWords, dayOf } from "../dates.js";

/**
 * A row of the service's table, by heading.
 * @typedef {Record<string, string>} Contract
 */

/**
 * A contract that has a volatility. A side of its quote may have none.
 * @typedef {{ strike: number, mid: number, bid: number | null, ask: number | null,
 *   delta: number, edge: number, contract: Contract }} Mark
 */

/** @typedef {{ strike: number, volatility: number, density: number, isQuoted: boolean }} Fitted */

/**
 * @typedef {object} Smile
 * @property {string} expiry
 * @property {Contract[]} contracts Every contract of the expiry, whatever its status.
 * @property {Record<string, Mark[]>} marks Each type's marks, in the order of their strikes.
 * @property {Fitted[]} curve The fitted smile, by strike. It is empty if there is none.
 * @property {number | null} money The strike at which delta is one half.
 * @property {[number, number] | undefined} near The strikes near the money, if any has a mark.
 * @property {number | null} borrow The yield that it was priced with, unless none could be implied.
 */

export const TYPES = /** @type {const} */ ([
  { type: "put", label: "Puts", colour: "series-3" },
  { type: "call", label: "Calls", colour: "series-1" },
]);

/** Near the money, a delta is at least this far from 0 and from 1. */
const WING_DELTA = 0.02;
/** A contract with a smaller delta is not far into the money, so it is traded and closely quoted. */
export const SHALLOW_DELTA = 0.6;

/**
 * @param {string} cell
 * @returns {number | null}
 */
const numberIn = (cell) => (cell === "" ? null : Number(cell));

/**
 * @template T
 * @param {T[]} items At least one.
 * @param {(item: T) => number} distance
 * @returns {T} The item whose distance is least in size.
 */
export const nearest = (items, distance) =>
  items.reduce((best, item) => (Math.abs(distance(item)) < Math.abs(distance(best)) ? item : best));

/**
 * @param {Contract[]} rows
 * @param {(row: Contract) => string} keyOf
 * @returns {Map<string, Contract[]>}
 */
function grouped(rows, keyOf) {
  /** @type {Map<string, Contract[]>} */
  const groups = new Map();
  for (const row of rows) {
    const group = groups.get(keyOf(row)) ?? [];
    groups.set(keyOf(row), group);
    group.push(row);
  }
  return groups;
}

/**
 * @param {Contract[]} contracts
 * @returns {Contract[][]} Those that have a volatility, by stock and day. The largest group is first.
 */
export function stockDays(contracts) {
  const solved = contracts.filter(({ status }) => status === "ok");
  const groups = grouped(solved, stockDayOf).values();
  return [...groups].sort((a, b) => b.length - a.length);
}

/**
 * @param {Contract} contract
 * @returns {string} A weekly's root, such as SPXW, is its index's.
 */
const stockDayOf = ({ root, valuation_date: day }) =>
  `${root.replace(/(?<=^\w{3})[WP]$/, "")} ${day.slice(0, 10)}`;

/**
 * @param {Contract[]} contracts
 * @param {Record<string, string>[]} curves The table of the fitted smile, if there is one.
 * @returns {Smile[]} A smile for each expiry that could be read, of the main stock and day.
 */
export function smilesOf(contracts, curves) {
  const [main, ...others] = stockDays(contracts);
  const isDrawn = (/** @type {Contract} */ row) =>
    !Number.isNaN(dayOf(row.expiry)) &&
    (others.length === 0 || stockDayOf(row) === stockDayOf(main[0]));
  const fitted = grouped(curves, ({ expiry }) => expiry);
  return [...grouped(contracts.filter(isDrawn), ({ expiry }) => expiry)]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([expiry, all]) => smileOf(expiry, all, fitted.get(expiry.slice(0, 10)) ?? []));
}

/**
 * @param {string} expiry
 * @param {Contract[]} contracts
 * @param {Record<string, string>[]} curve
 * @returns {Smile}
 */
function smileOf(expiry, contracts, curve) {
  // Where the payoff lies within the spread, the mid says little of the volatility.
  const solved = contracts.filter(
    ({ status, warnings }) => status === "ok" && !warnings.includes("exercise_value_within_spread"),
  );
  const sides = TYPES.map(({ type }) => marksOf(solved.filter((row) => row.option_type === type)));
  const halves = sides.flatMap((marks) => halfDelta(marks) ?? []);
  const all = sides.flat();
  // Deep in the money a stale quote has a huge volatility, and so the delta of a nearer strike.
  const most = halves.length === TYPES.length ? SHALLOW_DELTA : 1 - WING_DELTA;
  const inner = all.filter(({ delta }) => WING_DELTA <= Math.abs(delta) && Math.abs(delta) <= most);
  const strikes = (inner.length > 1 ? inner : all)
    .map(({ strike }) => strike)
    .sort((a, b) => a - b);
  const isImplied = solved.length > 0 && !solved[0].warnings.includes("borrow_not_implied");
  return {
    expiry,
    contracts,
    marks: Object.fromEntries(TYPES.map(({ type }, side) => [type, sides[side]])),
    curve: curve.map((row) => ({
      strike: Number(row.strike),
      volatility: Number(row.volatility),
      density: Number(row.density),
      isQuoted: row.extrapolated === "false",
    })),
    // One strike serves both types, or the skew would pass for a gap between them.
    money: halves.length > 0 ? halves.reduce((a, b) => a + b) / halves.length : null,
    near: strikes.length > 0 ? [strikes[0], strikes[strikes.length - 1]] : undefined,
    borrow: isImplied ? numberIn(solved[0].dividend_yield) : null,
  };
}

/**
 * @param {Contract[]} contracts The contracts of one type.
 * @returns {Mark[]} A mark for each strike.
 */
function marksOf(contracts) {
  const marks = contracts.map((row) => ({
    strike: Number(row.strike),
    mid: Number(row.implied_volatility),
    bid: numberIn(row.bid_volatility),
    ask: numberIn(row.ask_volatility),
    delta: Number(row.delta),
    edge: Number(row.edge ?? 0),
    contract: row,
  }));
  return marks
    .sort((a, b) => a.strike - b.strike)
    .filter((mark, index) => mark.strike !== marks[index - 1]?.strike);
}

/**
 * A stale quote can make delta pass one half twice, so the nearest pair of strikes is taken.
 * @param {Mark[]} marks
 * @returns {number | undefined}
 */
function halfDelta(marks) {
  const excess = marks.map(({ delta }) => Math.abs(delta) - 0.5);
  const gap = (/** @type {number} */ i) => Math.abs(excess[i + 1] - excess[i]);
  const [at] = [...excess.keys()]
    .filter((i) => excess[i] * excess[i + 1] <= 0 && gap(i) > 0)
    .sort((a, b) => gap(a) - gap(b));
  if (at === undefined) return;
  const [from, to] = [marks[at].strike, marks[at + 1].strike];
  return from + ((to - from) * Math.abs(excess[at])) / gap(at);
}

/**
 * @param {Smile} smile
 * @param {string} type
 * @returns {number | null} The at-the-money volatility, interpolated and never extrapolated.
 */
export function atTheMoney({ marks, money }, type) {
  const next = marks[type].findIndex(({ strike }) => money !== null && strike >= money);
  if (money === null || next < 0) return null;
  const [from, to] = [marks[type][next - 1], marks[type][next]];
  if (!from) return to.strike === money ? to.mid : null;
  return from.mid + ((to.mid - from.mid) * (money - from.strike)) / (to.strike - from.strike);
}

/**
 * @param {Smile} smile
 * @returns {number | null} The mean of the calls' and the puts' at-the-money volatilities.
 */
export function levelOf(smile) {
  const levels = TYPES.flatMap(({ type }) => atTheMoney(smile, type) ?? []);
  return levels.length > 0 ? levels.reduce((a, b) => a + b) / levels.length : null;
}

/**
 * @param {Smile} smile
 * @returns {string} The expiry, such as "20 Oct 23", with the time of day if it has one.
 */
export const nameOf = ({ expiry }) => `${dayInWords(dayOf(expiry))} ${expiry.slice(11, 16)}`.trim();
