/** @file The plots of one expiry: its quotes with the fitted smile through them, and its density. */

import { extent } from "../charts/axes.js";
import { entry, lineEntry } from "../charts/figure.js";
import { MARGIN } from "../charts/plot.js";
import { colour } from "../dom.js";
import { brief, fixed } from "../numbers.js";
import { SHALLOW_DELTA, TYPES, nameOf, nearest } from "./smiles.js";

/** @import { Axis } from "../charts/axes.js" */
/** @import { Picture } from "../charts/figure.js" */
/** @import { Easel, Line } from "../charts/plot.js" */
/** @import { Contract, Mark, Smile } from "./smiles.js" */

/** @type {Axis} */
export const VOLATILITY = {
  name: "volatility",
  label: "Implied volatility (% a year)",
  isRate: true,
};
/** A quote is rich if its bid is above the smile's price, and cheap if its ask is below. */
export const EDGES = /** @type {const} */ ([
  { sign: 1, label: "Rich", shape: "up", colour: "danger" },
  { sign: -1, label: "Cheap", shape: "down", colour: "hold" },
]);
/** The columns of the smile's CSV. */
// prettier-ignore
const SAVED = ["option_type", "strike", "bid_volatility", "implied_volatility", "ask_volatility",
  "smile_volatility", "edge"];
const BAND_ALPHA = 0.2;
const EDGE_PIXELS = 5;
/** The density is drawn as far as it has this share of its peak. */
const LEAST_DENSITY = 0.004;

/**
 * @param {Smile} smile
 * @param {boolean} isWhole Whether to draw every strike, and not only those near the money.
 * @param {(contract: Contract) => void} [open] What a click on a quote does.
 * @returns {Picture}
 */
export function smilePicture(smile, isWhole, open) {
  const [low, high] = (isWhole ? undefined : smile.near) ?? [0, Infinity];
  const sides = TYPES.map((side) => {
    const marks = smile.marks[side.type].filter(({ strike }) => low <= strike && strike <= high);
    return { ...side, marks };
  }).filter(({ marks }) => marks.length > 0);
  const all = sides.flatMap(({ marks }) => marks);
  const isFitted = smile.curve.length > 0;
  /** @type {Line[]} */
  const lines = sides.map(({ type, marks, ...side }) => {
    const [xs, ys] = [marks.map(({ strike }) => strike), marks.map(({ mid }) => mid)];
    return { ...side, name: type, xs, ys, hasPoints: true, isScattered: isFitted };
  });
  const legend = lines.map((line) =>
    isFitted ? entry("dot", line.colour, line.label) : lineEntry(line),
  );
  if (isFitted) {
    const [xs, ys] = [smile.curve.map((at) => at.strike), smile.curve.map((at) => at.volatility)];
    lines.unshift({ name: "smile", label: "Fitted smile", colour: "muted", xs, ys });
    legend.push(lineEntry(lines[0]));
  }
  const edges = EDGES.filter(({ sign }) => all.some(({ edge }) => Math.sign(edge) === sign));
  legend.push(...edges.map((edge) => entry(edge.shape, edge.colour, edge.label)));
  if (smile.money !== null)
    legend.push(entry("dots", "ink", `At the money, ${brief(smile.money, 4)}`));
  // Deep in the money a band is so wide that it would flatten the smile, so it may leave the plot.
  const heights = all.flatMap(({ bid, mid, ask, delta }) =>
    Math.abs(delta) < SHALLOW_DELTA ? [bid, mid, ask] : [mid],
  );
  const across = extent(
    all.map(({ strike }) => strike),
    0.02,
  );
  const up = extent(heights, MARGIN);
  /** @type {(mark: Mark, strike: number, volatility: number) => number} */
  const distance = (mark, strike, volatility) =>
    Math.hypot(
      (mark.strike - strike) / (across[1] - across[0]),
      (mark.mid - volatility) / (up[1] - up[0]),
    );
  return {
    note:
      `Expiring ${nameOf(smile)}. Points are at the mid, and bands run from the bid to the ask.` +
      (open ? " Click one for its quote." : ""),
    x: { name: "strike", label: "Strike (currency)", range: across },
    y: { ...VOLATILITY, range: up },
    lines: all.length > 0 ? lines : [],
    paint(easel) {
      for (const side of sides) paintBand(easel, side.marks, side.colour);
      if (smile.money !== null) paintRule(easel, smile.money);
      paintEdges(easel, all);
    },
    legend,
    message: all.length > 0 ? "" : "No contract of this expiry has a volatility.",
    read: all.length > 0 ? (strike) => quotesAt(strike, sides) : () => "",
    pick:
      open && all.length > 0
        ? (...place) => open(nearest(all, (mark) => distance(mark, ...place)).contract)
        : undefined,
    rows: () => [SAVED, ...all.map(({ contract }) => SAVED.map((name) => contract[name]))],
  };
}

/**
 * @param {Smile} smile It must have a curve.
 * @returns {Picture}
 */
export function densityPicture(smile) {
  const peak = Math.max(...smile.curve.map(({ density }) => density));
  const isLikely = (/** @type {{ density: number }} */ { density }) =>
    density > LEAST_DENSITY * peak;
  const part = smile.curve.slice(
    smile.curve.findIndex(isLikely),
    smile.curve.findLastIndex(isLikely) + 1,
  );
  const [xs, ys] = [part.map(({ strike }) => strike), part.map(({ density }) => density)];
  const quoted = part.map(({ density, isQuoted }) => (isQuoted ? density : null));
  return {
    note: `Where the fitted smile says that the stock will be on ${nameOf(smile)}`,
    x: { name: "spot", label: "Stock at expiry (currency)" },
    y: { name: "density", label: "Density", range: [0, (1 + MARGIN) * peak] },
    lines: [
      { name: "density", label: "Beyond the quotes", colour: "series-4", xs, ys, dash: "dashes" },
      { name: "quoted", label: "Within them", colour: "series-4", xs, ys: quoted, shade: "below" },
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
  const closest = nearest(strikes, (strike) => strike - place);
  const write = (/** @type {number | null} */ value) =>
    value === null ? "none" : `${fixed(100 * value, 2)}%`;
  const quotes = sides.flatMap(({ label, marks }) =>
    marks
      .filter(({ strike }) => strike === closest)
      .map(({ bid, mid, ask }) => `${label}: ${write(mid)} (${write(bid)} to ${write(ask)})`),
  );
  return [`K = ${brief(closest)}`, ...quotes].join("\n");
}

/**
 * @param {Easel} easel
 * @param {Mark[]} marks
 */
function paintEdges({ context, toX, toY }, marks) {
  for (const { sign, colour: tint } of EDGES) {
    context.fillStyle = colour(tint);
    for (const { strike, mid } of marks.filter(({ edge }) => Math.sign(edge) === sign)) {
      // The triangle stands clear of its point, on the side away from the smile.
      const [x, y, size] = [toX(strike), toY(mid) - sign * EDGE_PIXELS, EDGE_PIXELS];
      context.fill(new Path2D(`M${x - size} ${y}h${2 * size}L${x} ${y - 1.6 * sign * size}Z`));
    }
  }
}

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
export function paintRule({ context, height, toX }, place) {
  [context.strokeStyle, context.lineWidth] = [colour("ink"), 1];
  context.setLineDash([2, 4]);
  context.stroke(new Path2D(`M${toX(place)} 0V${height}`));
}
