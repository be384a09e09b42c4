/** @file Marks along a time axis where the boundary may jump: dividends, and the curve's pillars. */

import { colour } from "../dom.js";
import { firstColumn } from "../numbers.js";
import { entry } from "./figure.js";

/** @import { Scene } from "../scene.js" */
/** @import { Easel } from "./plot.js" */

const MARK_PIXELS = 8;

/**
 * @param {Scene} scene
 * @returns {{ paint: (easel: Easel) => void, legend: HTMLElement[] }}
 */
export function eventMarks({ parameters, maturity, isCall }) {
  const [dividends, pillars] = [parameters.dividends, parameters.curve].map((list) =>
    firstColumn(list).filter((t) => t >= 0 && t < maturity),
  );

  /** @param {Easel} easel */
  function paint({ context, height, toX }) {
    /** @type {(t: number, base: number, rise: number) => Path2D} */
    const triangle = (t, base, rise) =>
      new Path2D(`M${toX(t) - rise * 0.75} ${base}h${rise * 1.5}L${toX(t)} ${base + rise}Z`);
    context.lineWidth = 1;
    context.setLineDash([5, 4]);
    context.fillStyle = context.strokeStyle = colour("dividend");
    for (const t of dividends) {
      // A line would hide the one day on which a call is exercised.
      if (!isCall) context.stroke(new Path2D(`M${toX(t)} 0V${height}`));
      context.fill(triangle(t, 0, MARK_PIXELS));
    }
    context.fillStyle = colour("ink");
    for (const t of pillars) context.fill(triangle(t, height, -MARK_PIXELS));
  }

  const legend = [];
  if (dividends.length > 0) legend.push(entry("down", "dividend", "Dividend"));
  if (pillars.length > 0) legend.push(entry("up", "ink", "Curve pillar"));
  return { paint, legend };
}
