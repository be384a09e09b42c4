/** @file A chain's plots by expiry: the volatility at the money, the borrow, and the rate's premium. */

import { extent } from "../charts/axes.js";
import { dayOf } from "../dates.js";
import { VOLATILITY, paintRule } from "./figures.js";
import { TYPES, atTheMoney, nameOf, nearest } from "./smiles.js";

/** @import { Axis } from "../charts/axes.js" */
/** @import { Picture } from "../charts/figure.js" */
/** @import { Line } from "../charts/plot.js" */
/** @import { Smile } from "./smiles.js" */

/** A spot that is off by a share e shows as a yield of e / T. This one is 0.4% at one month. */
const STEEP_BORROW = 0.05;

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
  const places = smiles.map((smile) =>
    Math.sqrt(dayOf(smile.expiry) - dayOf(smiles[0].expiry) + 1),
  );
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
    pick: (place) => choose(nearest(smiles, (smile) => places[smiles.indexOf(smile)] - place)),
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

/**
 * @param {Smile[]} smiles
 * @param {Smile} current
 * @param {(smile: Smile) => void} choose
 * @param {Record<string, any>[]} rows A put and a call for each expiry, with `greeks=all`.
 * @returns {Picture}
 */
export function premiumPicture(smiles, current, choose, rows) {
  const series = TYPES.map(({ type, ...line }) => {
    const value = (/** @type {Smile} */ { expiry }) =>
      rows.find((row) => row.expiry === expiry && row.option_type === type)?.random_rate_premium ??
      null;
    return { ...line, name: type, value };
  });
  const y = { name: "random_rate_premium", label: "Premium (currency)" };
  const isConstant = rows.every((row) => !row.random_rate_premium);
  return {
    ...byExpiry(smiles, current, choose, y, series),
    note: "At the money: the price, less that at a rate volatility of 0",
    message: isConstant ? "The panel's rate is not random." : "",
  };
}
