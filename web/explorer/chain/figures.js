/** @file A chain's plots: one smile, and the at-the-money volatility and the borrow by expiry. */

import { extent } from "../charts/axes.js";
import { entry, lineEntry } from "../charts/figure.js";
import { MARGIN } from "../charts/plot.js";
import { colour } from "../dom.js";
import { brief, fixed } from "../numbers.js";
import { SHALLOW_DELTA, TYPES, atTheMoney, dayOf, nameOf } from "./smiles.js";

/** @import { Axis } from "../charts/axes.js" */
/** @import { Figure } from "../charts/figure.js" */
/** @import { Easel, Line } from "../charts/plot.js" */
/** @import { Mark, Smile } from "./smiles.js" */

/** @typedef {Omit<Parameters<Figure["show"]>[0], "calls">} Picture */

/** @type {Axis} */
const VOLATILITY = { name: "volatility", label: "Implied volatility (% a year)", isRate: true };
const BAND_ALPHA = 0.2;
/** A spot that is off by a share e shows as a yield of e / T. This one is 0.4% at one month. */
const STEEP_BORROW = 0.05;

/**
 * @param {Smile} smile
 * @param {boolean} isWhole Whether to draw every strike, and not only those near the money.
 * @returns {Picture}
 */
export function smilePicture(smile, isWhole) {
  const [low, high] = (isWhole ? undefined : smile.near) ?? [0, Infinity];
  const sides = TYPES.map((side) => {
    const marks = smile.marks[side.type].filter(({ strike }) => low <= strike && strike <= high);
    return { ...side, marks };
  }).filter(({ marks }) => marks.length > 0);
  const all = sides.flatMap(({ marks }) => marks);
  /** @type {Line[]} */
  const lines = sides.map(({ type, marks, ...side }) => {
    const [xs, ys] = [marks.map(({ strike }) => strike), marks.map(({ mid }) => mid)];
    return { ...side, name: type, xs, ys, hasPoints: true };
  });
  // Deep in the money a band is so wide that it would flatten the smile, so it may leave the plot.
  const heights = all.flatMap(({ bid, mid, ask, delta }) =>
    Math.abs(delta) < SHALLOW_DELTA ? [bid, mid, ask] : [mid],
  );
  return {
    note: `Expiring ${nameOf(smile)}. Lines are at the mid, and bands run from the bid to the ask.`,
    x: {
      name: "strike",
      label: "Strike (currency)",
      range: extent(
        lines.flatMap(({ xs }) => xs),
        0.02,
      ),
    },
    y: { ...VOLATILITY, range: extent(heights, MARGIN) },
    lines,
    paint(easel) {
      for (const side of sides) paintBand(easel, side.marks, side.colour);
      if (smile.money !== null) paintRule(easel, smile.money);
    },
    legend: [
      ...lines.map(lineEntry),
      ...(smile.money === null
        ? []
        : [entry("dots", "ink", `At the money, ${brief(smile.money, 4)}`)]),
    ],
    message: all.length > 0 ? "" : "No contract of this expiry has a volatility.",
    read: all.length > 0 ? (strike) => quotesAt(strike, sides) : () => "",
    rows: () => [
      ["option_type", "strike", "bid_volatility", "implied_volatility", "ask_volatility"],
      ...sides.flatMap(({ type, marks }) =>
        marks.map(({ strike, bid, mid, ask }) => [type, strike, bid, mid, ask]),
      ),
    ],
  };
}

/**
 * @param {number} place
 * @param {{ label: string, marks: Mark[] }[]} sides
 * @returns {string} The three volatilities of each type, at the nearest strike.
 */
function quotesAt(place, sides) {
  const strikes = sides.flatMap(({ marks }) => marks.map(({ strike }) => strike));
  const nearest = strikes[closest(strikes, place)];
  const write = (/** @type {number | null} */ value) =>
    value === null ? "none" : `${fixed(100 * value, 2)}%`;
  const quotes = sides.flatMap(({ label, marks }) =>
    marks
      .filter(({ strike }) => strike === nearest)
      .map(({ bid, mid, ask }) => `${label}: ${write(mid)} (${write(bid)} to ${write(ask)})`),
  );
  return [`K = ${brief(nearest)}`, ...quotes].join("\n");
}

/**
 * @param {number[]} values
 * @param {number} place
 * @returns {number} The index of the value that is nearest to `place`.
 */
export const closest = (values, place) =>
  values.reduce(
    (best, value, index) =>
      Math.abs(value - place) < Math.abs(values[best] - place) ? index : best,
    0,
  );

/**
 * A bid under the lowest price has no volatility, so there the band is open below. A last trade has
 * neither side, and no band.
 * @param {Easel} easel
 * @param {Mark[]} marks
 * @param {string} tint
 */
function paintBand({ context, height, toX, toY }, marks, tint) {
  const band = new Path2D();
  for (const { strike, mid, ask } of marks) band.lineTo(toX(strike), toY(ask ?? mid));
  for (const { strike, bid, mid, ask } of marks.toReversed()) {
    band.lineTo(toX(strike), bid === null && ask !== null ? height : toY(bid ?? mid));
  }
  [context.fillStyle, context.globalAlpha] = [colour(tint), BAND_ALPHA];
  context.fill(band);
  context.globalAlpha = 1;
}

/**
 * @param {Easel} easel
 * @param {number} place
 */
function paintRule({ context, height, toX }, place) {
  [context.strokeStyle, context.lineWidth] = [colour("ink"), 1];
  context.setLineDash([2, 4]);
  context.stroke(new Path2D(`M${toX(place)} 0V${height}`));
}

/**
 * Expiries crowd at the front, so they stand at the square root of their distance from the first.
 * @param {Smile[]} smiles
 * @param {Smile} current
 * @param {(smile: Smile) => void} choose
 * @param {Axis} y
 * @param {(Pick<Line, "name" | "label" | "colour"> & { value: (smile: Smile) => number | null })[]} series
 * @returns {Omit<Picture, "note">}
 */
function byExpiry(smiles, current, choose, y, series) {
  const places = smiles.map((smile) => Math.sqrt(dayOf(smile) - dayOf(smiles[0]) + 1));
  const names = new Map(smiles.map((smile, index) => [places[index], nameOf(smile)]));
  const lines = series.flatMap(({ value, ...line }) => {
    const points = new Map(smiles.map((smile, index) => [places[index], value(smile)]));
    const known = [...points].filter(([, height]) => height !== null);
    const [xs, ys] = [known.map(([place]) => place), known.map(([, height]) => height)];
    return known.length > 0 ? [{ ...line, xs, ys, hasPoints: true }] : [];
  });
  return {
    x: { name: "expiry", label: "Expiry (square-root scale)", names, range: extent(places, 0.03) },
    y,
    lines,
    paint: (easel) => paintRule(easel, places[smiles.indexOf(current)]),
    pick: (place) => choose(smiles[closest(places, place)]),
    rows: () => [
      ["expiry", ...series.map(({ name }) => name)],
      ...smiles.map((smile) => [smile.expiry, ...series.map(({ value }) => value(smile))]),
    ],
  };
}

/**
 * @param {Smile[]} smiles
 * @param {Smile} current
 * @param {(smile: Smile) => void} choose
 * @returns {Picture}
 */
export function termPicture(smiles, current, choose) {
  const series = TYPES.map(({ type, ...line }) => {
    return { ...line, name: type, value: (/** @type {Smile} */ smile) => atTheMoney(smile, type) };
  });
  const picture = byExpiry(
    smiles,
    current,
    choose,
    { ...VOLATILITY, label: "Volatility (% a year)" },
    series,
  );
  return {
    ...picture,
    note: "Where delta is one half. Click to choose an expiry.",
    message: picture.lines.length > 0 ? "" : "No expiry has quotes on both sides of the money.",
  };
}

/**
 * @param {Smile[]} smiles
 * @param {Smile} current
 * @param {(smile: Smile) => void} choose
 * @returns {Picture}
 */
export function borrowPicture(smiles, current, choose) {
  const value = (/** @type {Smile} */ smile) => smile.borrow;
  const y = { name: "dividend_yield", label: "Yield (% a year)", isRate: true };
  const line = { name: "dividend_yield", label: "Implied yield", colour: "series-2", value };
  const picture = byExpiry(smiles, current, choose, y, [line]);
  const kept = smiles.filter(({ near, borrow }) => near && borrow === null).length;
  const others = kept === 1 ? "One expiry keeps" : `${kept} expiries keep`;
  const sizes = smiles.flatMap(({ borrow }) => borrow ?? []).map(Math.abs);
  const remarks = [
    kept > 0 && `${others} the given yield: too short, or too few pairs.`,
    sizes[0] - sizes[sizes.length - 1] > STEEP_BORROW &&
      "A yield that fades so fast may mean that the stock price is not that of the quotes' time.",
  ];
  return {
    ...picture,
    note: "The yield, beside cash dividends, at which the types agree",
    legend: [],
    remark: remarks.filter(Boolean).join(" "),
    message: picture.lines.length > 0 ? "" : "No expiry shows its borrow.",
  };
}
