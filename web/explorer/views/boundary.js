/** @file The boundary b(t, r): a map, and its two sections through the current point. */

import { RATE, SPOT, write } from "../charts/axes.js";
import { boundaryAt } from "../charts/contours.js";
import { eventMarks } from "../charts/events.js";
import { Figure, entry, lineEntry } from "../charts/figure.js";
import { boundaryMap } from "../charts/map.js";
import { timeAxis } from "../charts/time.js";
import { brief, duration, firstColumn, percent, rounded } from "../numbers.js";
import { acrossRates, grid, rateWindow, timeNodes } from "../sampling.js";
import { memory } from "../scene.js";
import { working } from "../status.js";

/** @import { Axis } from "../charts/axes.js" */
/** @import { Line } from "../charts/plot.js" */
/** @import { Change } from "../form/controls.js" */
/** @import { Grid } from "../sampling.js" */
/** @import { Scene, View } from "../scene.js" */

const MAP_TIMES = 81;
const SECTION_TIMES = 161;

/**
 * @param {HTMLElement} parent
 * @param {Change} change
 * @returns {View}
 */
export function boundaryView(parent, change) {
  const map = new Figure(parent, "boundary-map", "Exercise boundary b(t, r)");
  const byRate = new Figure(parent, "boundary-by-rate", "Boundary against the rate");
  const byTime = new Figure(parent, "boundary-by-time", "Boundary against time");
  /** @type {ReturnType<typeof memory<Grid[]>>} */
  const remembered = memory();

  return async (scene) => {
    const { parameters, quote, maturity, signal } = scene;
    working("Reading the boundary");
    parent.classList.toggle("single", maturity === Infinity);
    if (maturity === Infinity) {
      const [curve] = await acrossRates(scene, [parameters], [0]);
      for (const figure of [map, byTime]) figure.hide();
      byRate.show({
        ...section(scene, RATE, curve.r, curve.boundary[0], quote.r),
        note: `The same at every time. ${solvedIn(curve)}`,
        calls: [curve.call],
        pick: (r) => change({ r: r.toFixed(4) }),
      });
      return curve.warnings;
    }
    const [[surface], [inRate], inTime] = await Promise.all([
      remembered([parameters, rateWindow(scene)], () =>
        acrossRates(scene, [parameters], timeNodes(parameters, MAP_TIMES)),
      ),
      acrossRates(scene, [parameters], [quote.t]),
      grid(parameters, timeNodes(parameters, SECTION_TIMES), [quote.r], signal),
    ]);

    const time = timeAxis(scene);
    showMap(map, surface, scene, change);
    byRate.show({
      ...section(scene, RATE, inRate.r, inRate.boundary[0], quote.r),
      note: time.write ? `On ${time.write(quote.t)}` : `At t = ${brief(quote.t)}`,
      calls: [inRate.call],
    });
    const overTime = section(scene, time, inTime.t, inTime.boundary.flat(), quote.t);
    const events = eventMarks(scene);
    byTime.show({
      ...overTime,
      paint: events.paint,
      note: `At r = ${percent(quote.r)}`,
      calls: [inTime.call],
    });
    return [surface, inRate, inTime].flatMap(({ warnings }) => warnings);
  };
}

/**
 * @param {Figure} figure
 * @param {Grid} surface
 * @param {Scene} scene
 * @param {Change} change
 */
function showMap(figure, surface, scene, change) {
  const { quote, maturity, isCall } = scene;
  const { paint, legend, remark, isEmpty } = boundaryMap(surface, scene);
  const events = eventMarks(scene);
  const [low, high] = rateWindow(scene);
  const time = timeAxis(scene);
  // A call may be exercised on the eve of a dividend alone, and no hand can hit that instant.
  const snaps = firstColumn(scene.parameters.dividends).filter((t) => t < maturity);
  const empty = isEmpty ? "Early exercise is never optimal at these rates." : "";
  figure.show({
    note:
      `Exercise at or ${isCall ? "above" : "below"} b. Click to move the point. ` +
      solvedIn(surface),
    calls: [surface.call],
    x: time,
    snaps,
    y: { ...RATE, range: [low, high] },
    lines: [],
    marker: [quote.t, quote.r],
    remark: maturity > 0 ? remark : "",
    paint(easel) {
      if (maturity > 0) for (const layer of [paint, events.paint]) layer(easel);
    },
    legend: [...legend, ...events.legend, entry("dot", "ink", "Current point")],
    message: maturity > 0 ? empty : "The option expires now: its boundary is the strike.",
    read(t, r) {
      const boundary = boundaryAt(surface, t, r);
      const value = boundary === null ? "never exercised" : `b ≈ ${brief(boundary, 3)}`;
      return `t = ${write(time, t, 3)}\nr = ${percent(r, 3)}\n${value}`;
    },
    pick: (t, r) =>
      change({
        t: String(snaps.includes(t) ? t : clamped(rounded(t, 3), 0, maturity)),
        r: String(clamped(Number(r.toFixed(4)), low, high)),
      }),
    rows: () => [
      ["t", "r", "boundary"],
      ...surface.t.flatMap((t, i) => surface.r.map((r, j) => [t, r, surface.boundary[i][j]])),
    ],
  });
}

/**
 * @param {Grid} grid
 * @returns {string}
 */
const solvedIn = ({ engine, solve_ms }) =>
  `Solved in ${duration(solve_ms)} (${engine === "pde" ? "PDE" : engine} engine).`;

/**
 * One section, shaded on the side where the option is exercised.
 * @param {Scene} scene
 * @param {Axis} x
 * @param {number[]} xs
 * @param {(number | null)[]} ys
 * @param {number} current
 * @returns {Omit<Parameters<Figure["show"]>[0], "note" | "calls">}
 */
function section({ quote, isCall }, x, xs, ys, current) {
  /** @type {Line} */
  const line = { name: "boundary", label: "Boundary", colour: "exercise", xs, ys };
  return {
    x,
    y: SPOT,
    lines: [{ ...line, shade: isCall ? "above" : "below" }],
    marker: [current, quote.x],
    legend: [
      lineEntry(line),
      entry("area", "exercise-zone", "Exercise"),
      entry("dot", "ink", "Current point"),
    ],
    message: ys.some(Boolean) ? "" : "Never exercised here.",
  };
}

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 * @returns {number}
 */
const clamped = (value, low, high) => Math.min(Math.max(value, low), high);
