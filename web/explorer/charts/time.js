/** @file The axis of time: in dates where the option has a valuation date, and else in years. */

import { DAYS_A_YEAR, dateOf, dayInWords, dayOf } from "../dates.js";

/** @import { Scene } from "../scene.js" */
/** @import { Axis } from "./axes.js" */

/** A life of fewer days than this has a tick for each, and a longer one for each month. */
const MOST_DAILY = 100;

/**
 * @param {Scene} scene
 * @param {number} [end] The last time, if it is not the scene's maturity.
 * @returns {Axis}
 */
export function timeAxis({ dated, maturity }, end = maturity) {
  /** @type {Axis} */
  const years = { name: "t", label: "Time t (years)", range: [0, end] };
  const first = dayOf(dated.valuation_date ?? "");
  if (Number.isNaN(first)) return years;
  const count = Math.floor(end * DAYS_A_YEAR + 1e-9);
  const days = Array.from({ length: count + 1 }, (_, day) => day).filter(
    (day) => count < MOST_DAILY || dateOf(first + day).getUTCDate() === 1,
  );
  return {
    ...years,
    label: "Date",
    names: new Map(days.map((day) => [day / DAYS_A_YEAR, dayInWords(first + day)])),
    write: (t) => dayInWords(first + Math.round(t * DAYS_A_YEAR)),
  };
}
