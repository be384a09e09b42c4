/** @file Several values of one parameter, overlaid, and how each differs from the first. */

import { Problem, ask, askRows } from "../api.js";
import { BOUNDARY, RATE, SPOT, VALUE } from "../charts/axes.js";
import { Card } from "../charts/card.js";
import { Figure, swatch } from "../charts/figure.js";
import { timeAxis } from "../charts/time.js";
import { element, table } from "../dom.js";
import { numbersIn } from "../form/lists.js";
import { brief, fixed, money, percent } from "../numbers.js";
import { acrossRates, ascending, grid, spotNodes, timeNodes } from "../sampling.js";
import { fieldNamed } from "../state.js";
import { caution, working } from "../status.js";

/** @import { Call, Quote, Warning } from "../api.js" */
/** @import { Axis } from "../charts/axes.js" */
/** @import { Line } from "../charts/plot.js" */
/** @import { Scene, View } from "../scene.js" */

/**
 * The scene with one value of the varied parameter, and its quote at the current point.
 * @typedef {Pick<Line, "name" | "label" | "colour"> &
 *   { value: number, parameters: Record<string, string>, call: Call, quote: Quote }} Variant
 */

/**
 * One quantity of every variant, on a shared axis.
 * @typedef {{ x: Axis, y: Axis, note: string, calls: Call[], xs: number[],
 *   columns: (number | null)[][], warnings: Warning[],
 *   smooth?: (index: number) => boolean }} Family
 */

/** The theme has only this many colours that can be told apart. */
const MOST_VALUES = 6;
const TIME_NODES = 101;
const SPOT_NODES = 61;
/** Beside the floor, differences are so large that they would flatten all others. */
const FLOOR_MARGIN = 0.005;

/**
 * @param {HTMLElement} parent
 * @returns {View}
 */
export function compareView(parent) {
  const subjects = [
    ["rate", "Boundary against the rate", "Difference in the boundary"],
    ["time", "Boundary against time", "Difference over time"],
    ["spot", "Price against the stock", "Difference in the price"],
  ];
  const levels = subjects.map(([name, title]) => new Figure(parent, `compare-${name}`, title));
  const differences = subjects.map(
    ([name, , title]) => new Figure(parent, `difference-${name}`, title),
  );
  const summary = new Card(parent, "compare-quotes", "At the current point");

  return async (scene) => {
    const variants = await solve(scene);
    working("Reading the curves");
    const families = await Promise.all([byRate, byTime, bySpot].map((by) => by(scene, variants)));

    parent.classList.toggle("timeless", scene.maturity === Infinity);
    families.forEach((family, place) => {
      if (!family) return [levels, differences].forEach((row) => row[place].hide());
      const { xs, columns, smooth, ...figure } = family;
      const lines = variants.map(({ name, label, colour }, index) => {
        return { name, label, colour, xs, ys: columns[index] };
      });
      const isEmpty = !columns.flat().some(Boolean) && figure.y === BOUNDARY;
      const message = isEmpty ? "Never exercised here." : "";
      levels[place].show({ ...figure, lines, message });
      differences[place].show({
        ...figure,
        note: `Each less ${variants[0].label}${smooth ? ", away from the edge" : ""}`,
        y: { name: "difference", label: "Difference (currency)" },
        lines: lines.map((line) => ({
          ...line,
          ys: line.ys.map((value, i) => {
            const base = columns[0][i];
            // A put's boundary of 0 means never, and is no amount to subtract.
            const hasBoth = figure.y === VALUE || (value && base);
            return hasBoth && (smooth?.(i) ?? true) ? Number(value) - Number(base) : null;
          }),
        })),
        message,
      });
    });
    showSummary(summary, scene, variants);
    return families.flatMap((family) => family?.warnings ?? []);
  };
}

/**
 * Solves one variant at a time, so that progress can be shown and a fault traced to its value.
 * @param {Scene} scene
 * @returns {Promise<Variant[]>}
 */
async function solve({ state, parameters: common, quote: { t, r, x }, signal }) {
  const field = fieldNamed(state.vary, state);
  if (!field) throw Problem.of("vary", `the ${state.model} model has no ${state.vary}`);
  const values = [...new Set(numbersIn("values", state.values, field.takesPercent))];
  if (values.length < 2 || values.length > MOST_VALUES) {
    throw Problem.of("values", `give 2 to ${MOST_VALUES} different values, with commas between`);
  }
  if (values.some((text) => text.includes("%"))) {
    throw Problem.of("values", `${field.name}: must be a plain number, and not a percentage`);
  }
  if (field.name === "dividend_yield" && values.some((text) => Number(text) < 0)) {
    throw Problem.of("values", "a negative yield has no surface to compare");
  }
  const variants = [];
  for (const [index, text] of values.entries()) {
    working(`Solving surface ${index + 1} of ${values.length}`, index / values.length);
    const parameters = { ...common, [field.name]: text };
    const call = { route: "price", query: { ...parameters, t, r, x } };
    const quote = await ask(call, signal).catch((error) => {
      if (!(error instanceof Problem) || error.status !== 422) throw error;
      throw Problem.of("values", error.message);
    });
    const value = Number(text);
    const [name, label] = [`${field.name}=${value}`, `${field.symbol} = ${brief(value)}`];
    variants.push({ name, label, colour: `series-${index + 1}`, value, parameters, call, quote });
  }
  return variants;
}

/**
 * @param {Scene} scene
 * @param {Variant[]} variants
 * @returns {Promise<Family>}
 */
async function byRate(scene, variants) {
  const surfaces = variants.map(({ parameters }) => parameters);
  const grids = await acrossRates(scene, surfaces, [scene.quote.t]);
  const [xs, columns] = [grids[0].r, grids.map(({ boundary }) => boundary[0])];
  const floor = xs.findLast((_, j) => columns.some((column) => column[j] === 0));
  return {
    x: RATE,
    y: BOUNDARY,
    note: `At t = ${brief(scene.quote.t)}`,
    calls: grids.map(({ call }) => call),
    warnings: grids.flatMap(({ warnings }) => warnings),
    xs,
    columns,
    smooth: floor === undefined ? undefined : (j) => xs[j] > floor + FLOOR_MARGIN,
  };
}

/**
 * @param {Scene} scene
 * @param {Variant[]} variants
 * @returns {Promise<Family | undefined>} Nothing for a perpetual put.
 */
async function byTime(scene, variants) {
  const { quote, maturity, signal } = scene;
  if (maturity === Infinity) return;
  const maturities = variants.map(({ parameters }) => Number(parameters.maturity));
  const count = Math.ceil(TIME_NODES / Math.sqrt(new Set(maturities).size));
  const xs = ascending(variants.flatMap(({ parameters }) => timeNodes(parameters, count)));
  const grids = await Promise.all(
    variants.map(({ parameters }, index) => {
      const times = xs.filter((t) => t < maturities[index] || t === 0);
      return grid(parameters, times, [quote.r], signal);
    }),
  );
  return {
    x: timeAxis(scene, Math.max(...maturities)),
    y: BOUNDARY,
    note: `At r = ${percent(quote.r)}`,
    calls: grids.map(({ call }) => call),
    warnings: grids.flatMap(({ warnings }) => warnings),
    xs,
    columns: grids.map(({ boundary }) => xs.map((_, i) => boundary[i]?.[0] ?? null)),
  };
}

/**
 * @param {Scene} scene
 * @param {Variant[]} variants
 * @returns {Promise<Family>}
 */
async function bySpot(scene, variants) {
  const { t, r } = scene.quote;
  const quotes = variants.map(({ quote }) => quote);
  const xs = spotNodes(scene, quotes, SPOT_NODES);
  const body = { rows: xs.map((x) => ({ x })) };
  const calls = variants.map(({ parameters }) => {
    return { route: "price", query: { ...parameters, t, r }, body };
  });
  const answers = await Promise.all(calls.map((call) => askRows(call, scene.signal)));
  const columns = answers.map((rows) => rows.map(({ price }) => price));
  return {
    x: SPOT,
    y: VALUE,
    note: `At t = ${brief(t)} and r = ${percent(r)}`,
    calls,
    warnings: answers.flat().flatMap(({ warnings }) => warnings),
    xs,
    columns,
  };
}

/**
 * @param {Card} card
 * @param {Scene} scene
 * @param {Variant[]} variants
 */
function showSummary(card, { strike, state }, variants) {
  const warnings = variants.flatMap(({ label, quote }) =>
    quote.warnings.map(({ message }) => caution(message, label)),
  );
  const rows = variants.map(({ label, colour, quote }) => [
    element("span", {}, swatch("line", colour), label),
    quote.exercise ? "Exercise" : "Hold",
    money(quote.price, strike),
    money(quote.european_price, strike),
    money(quote.early_exercise_premium, strike),
    quote.boundary ? money(quote.boundary, strike, 2) : "never",
    fixed(quote.delta, 4),
  ]);
  const headings = ["Parameter", "Decision", "Price", "European", "Premium", "Boundary", "Delta"];
  card.body.replaceChildren(table("Quotes compared", headings, rows), ...warnings);

  // prettier-ignore
  const columns = /** @type {const} */ (["exercise", "price", "european_price",
    "early_exercise_premium", "boundary", "delta", "error_estimate"]);
  const calls = variants.map(({ call }) => call);
  card.show("", calls, () => [
    [state.vary, ...columns],
    ...variants.map(({ value, quote }) => [value, ...columns.map((column) => quote[column])]),
  ]);
}
