/** @file The boundary b(t, r) as a map in bands of colour, with its scale. */

import { colour, element } from "../dom.js";
import { brief, firstColumn } from "../numbers.js";
import { evenly } from "../sampling.js";
import { boundaryAt, crossing, levels } from "./contours.js";
import { entry } from "./figure.js";

/** @import { Grid } from "../sampling.js" */
/** @import { Scene } from "../scene.js" */
/** @import { Easel } from "./plot.js" */

/** A dividend date has no width, but it may be the only day on which a call is exercised. */
const DATE_PIXELS = 5;
/** The scale is set from this many rates at each time. */
const SCALE_RATES = 30;
/**
 * Before a dividend, a put's boundary falls to almost nothing. Under this share of the strike it is
 * given a band of its own, and left out of the scale.
 */
const REMOTE = 0.05;

/**
 * @param {Grid} grid
 * @param {Scene} scene
 * @returns {{ paint: (easel: Easel) => void, legend: HTMLElement[], remark: string,
 *   isEmpty: boolean }}
 */
export function boundaryMap(grid, { isCall, strike, quote, parameters }) {
  const [lowest, highest] = [grid.r[0], grid.r[grid.r.length - 1]];
  const rates = evenly(lowest, highest, SCALE_RATES);
  const values = grid.t.flatMap((t) => rates.flatMap((r) => boundaryAt(grid, t, r) ?? []));
  const remote = REMOTE * strike;
  const hasRemote = "dividends" in parameters && values.some((value) => value < remote);
  const inner = levels(
    values.filter((value) => !hasRemote || value >= remote),
    strike,
  );
  const colours = Array.from({ length: inner.length + 1 }, (_, band) =>
    bandColour(band / Math.max(inner.length, 1)),
  );
  const contour = (/** @type {number} */ level) =>
    grid.boundary.map((row) => crossing(grid.r, row, level));
  // A put is exercised at the rates above a contour, and a call at those below it.
  // Bands close outside the picture, where their edges leave no seam.
  const span = highest - lowest;
  const [edge, far] = isCall ? [Number.MAX_VALUE, lowest - span] : [0, highest + span];
  const bands = [edge, ...(hasRemote ? [remote] : []), ...inner].map(contour);
  const frontier = contour(quote.x);
  const dates = isCall ? firstColumn(parameters.dividends) : [];

  /** @param {Easel} easel */
  function paint({ context, width, height, toX, toY }) {
    const path = (/** @type {number[]} */ heights) => {
      const made = new Path2D();
      heights.forEach((rate, i) => made.lineTo(toX(grid.t[i]), toY(rate)));
      return made;
    };
    context.fillStyle = colour("never");
    context.fillRect(0, 0, width, height);
    const fills = hasRemote ? [colour("remote"), ...colours] : colours;
    bands.forEach((heights, band) => {
      const area = path(heights);
      area.lineTo(width, toY(far));
      area.lineTo(0, toY(far));
      context.fillStyle = fills[band];
      context.fill(area);
      for (const i of dates.map((date) => grid.t.indexOf(date)).filter((index) => index >= 0)) {
        const [left, top] = [toX(grid.t[i]) - DATE_PIXELS / 2, toY(far)];
        context.fillRect(left, top, DATE_PIXELS, toY(heights[i]) - top);
      }
    });
    context.lineJoin = "round";
    [context.strokeStyle, context.lineWidth] = [colour("card"), 4.5];
    context.stroke(path(frontier));
    [context.strokeStyle, context.lineWidth] = [colour("exercise"), 2.5];
    context.stroke(path(frontier));

    const guides = new Path2D(`M0 ${toY(quote.r)}H${width}M${toX(quote.t)} 0V${height}`);
    [context.strokeStyle, context.lineWidth] = [colour("ink"), 1];
    context.setLineDash([2, 4]);
    context.stroke(guides);
  }

  const isEmpty = grid.boundary.flat().every((value) => !value);
  const legend = inner.length > 0 ? [scale(inner, colours, isCall)] : [];
  if (!grid.boundary.flat().every(Boolean)) legend.push(entry("area", "never", "Never exercised"));
  if (hasRemote) legend.push(entry("area", "remote", "Waiting for a dividend"));
  if (frontier.some((rate) => lowest < rate && rate < highest)) {
    const side = isCall ? "below" : "above";
    legend.push(entry("line", "exercise", `At x = ${brief(quote.x)}, exercise ${side} this`));
  }
  let remark = "";
  if (isCall && !grid.boundary.flat().every(Boolean)) remark = whyCallIsHeld(parameters);
  if (hasRemote) {
    remark =
      "Before a dividend the holder waits for the drop, " +
      `unless the stock is all but worthless: under ${brief(remote)}.`;
  }
  return { paint, legend, remark, isEmpty };
}

/**
 * @param {Record<string, string>} parameters
 * @returns {string}
 */
function whyCallIsHeld({ dividend_yield: stream, dividends }) {
  const cost = "Exercising a call pays the strike early, and loses its interest.";
  if (Number(stream) > 0) return `${cost} In the grey, the dividends never make up for that.`;
  return dividends
    ? `${cost} That pays only on the eve of a large enough dividend, or at a negative rate.`
    : `${cost} With no dividend to collect, that can pay only at a negative rate.`;
}

/**
 * From pale sand, far from the strike, to deep blue beside it. Lightness falls evenly, so the
 * order can be read without seeing hue.
 * @param {number} share
 * @returns {string}
 */
const bandColour = (share) =>
  `oklch(${0.91 - 0.53 * share} ${0.075 + 0.06 * share} ${115 + 155 * share})`;

/**
 * @param {number[]} inner The levels between the bands.
 * @param {string[]} colours
 * @param {boolean} isFalling
 * @returns {HTMLElement}
 */
function scale(inner, colours, isFalling) {
  const [marks, fills] = isFalling ? [inner.toReversed(), colours.toReversed()] : [inner, colours];
  const stride = Math.ceil(marks.length / 6);
  const cells = fills.map((fill, band) => {
    const label = band < marks.length && band % stride === 0 ? brief(marks[band]) : "";
    const cell = element("span", {}, element("span", {}, label));
    cell.style.borderColor = fill;
    return cell;
  });
  return element("li", { class: "scale" }, "b (currency)", element("div", {}, ...cells));
}
