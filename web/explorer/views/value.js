/** @file The value against x, r and t, beside the European price and the payoff. */

import { askRows } from "../api.js";
import { RATE, SPOT, VALUE } from "../charts/axes.js";
import { Figure, entry, lineEntry } from "../charts/figure.js";
import { timeAxis } from "../charts/time.js";
import { colour } from "../dom.js";
import { brief, percent } from "../numbers.js";
import { ascending, evenly, rateWindow, spotNodes, timeNodes } from "../sampling.js";
import { styleOf } from "../state.js";
import { working } from "../status.js";

/** @import { Quote, Warning } from "../api.js" */
/** @import { Axis } from "../charts/axes.js" */
/** @import { Easel, Line } from "../charts/plot.js" */
/** @import { Scene, View } from "../scene.js" */

/** @typedef {"t" | "r" | "x"} Coordinate */

const NODES = 41;
/** @type {[Coordinate, (scene: Scene) => Axis, string, string][]} */
const CUTS = [
  ["x", () => SPOT, "value-by-spot", "Value against the stock price"],
  ["r", () => RATE, "value-by-rate", "Value against the rate"],
  ["t", timeAxis, "value-by-time", "Value against time"],
];

/**
 * @param {HTMLElement} parent
 * @returns {View}
 */
export function valueView(parent) {
  const figures = CUTS.map(([, , name, title]) => new Figure(parent, name, title));
  return async (scene) => {
    const { parameters, quote, signal } = scene;
    const { t, r, x } = quote;
    working("Pricing the curves");
    const nodes = nodesThrough(scene);
    const cuts = CUTS.filter(([along]) => nodes[along].length > 0);
    const calls = cuts.map(([along]) => {
      const held = Object.entries({ t, r, x }).filter(([name]) => name !== along);
      const rows = nodes[along].map((value) => ({ [along]: value }));
      return {
        route: "price",
        query: { ...parameters, ...Object.fromEntries(held) },
        body: { rows },
      };
    });
    const answers = await Promise.all(calls.map((call) => askRows(call, signal)));

    const point = { t: brief(t), r: percent(r), x: brief(x) };
    for (const figure of figures.slice(cuts.length)) figure.hide();
    cuts.forEach(([along, axis], cut) => {
      const [xs, quotes] = [nodes[along], answers[cut]];
      const lines = curves(xs, quotes, scene);
      const held = Object.entries(point).filter(([name]) => name !== along);
      const hasZone = quotes.slice(0, -1).some(({ exercise }) => exercise);
      figures[cut].show({
        note: `At ${held.map((pair) => pair.join(" = ")).join(" and ")}`,
        calls: [calls[cut]],
        x: axis(scene),
        y: VALUE,
        lines,
        marker: [quote[along], quote.price],
        paint: (easel) => shadeExercise(easel, xs, quotes),
        legend: [
          ...lines.map(lineEntry).reverse(),
          ...(hasZone ? [entry("area", "exercise-zone", "Exercise")] : []),
          entry("dot", "ink", "Current point"),
        ],
      });
    });
    return answers.flat().flatMap(({ warnings }) => warnings.filter(concernsPrices));
  };
}

/**
 * The curves pass through the boundary, where a quote may warn of a Greek, but only prices are drawn.
 * @param {Warning} warning
 * @returns {boolean}
 */
const concernsPrices = ({ code, fields }) =>
  code !== "tolerance_not_met" || fields.includes("price") || fields.includes("european_price");

/**
 * Each axis holds the current point and, where it is known, the place where exercise begins.
 * @param {Scene} scene
 * @returns {Record<Coordinate, number[]>}
 */
function nodesThrough(scene) {
  const { parameters, quote, maturity } = scene;
  const [low, high] = rateWindow(scene);
  const inYears = { ...parameters, maturity: String(maturity) };
  const marks = [quote.r, quote.critical_rate ?? low].filter((r) => low < r && r < high);
  return {
    x: spotNodes(scene, [quote], 2 * NODES),
    r: ascending([...evenly(low, high, NODES), ...marks]),
    t: maturity === Infinity ? [] : ascending([...timeNodes(inYears, NODES), quote.t, maturity]),
  };
}

/**
 * @param {number[]} xs
 * @param {Quote[]} quotes
 * @param {Scene} scene
 * @returns {Line[]} The price comes last, to be drawn on top.
 */
function curves(xs, quotes, { strike, isCall, state }) {
  const payoffs = quotes.map(({ x }) => Math.max(isCall ? x - strike : strike - x, 0));
  const europeans = quotes.map((quote) => quote.european_price);
  const prices = quotes.map((quote) => quote.price);
  /** @type {Line[]} */
  const lines = [
    { name: "payoff", label: "Payoff", colour: "muted", dash: "dots", xs, ys: payoffs },
    {
      name: "european_price",
      label: "European",
      colour: "series-2",
      dash: "dashes",
      xs,
      ys: europeans,
    },
    { name: "price", label: styleOf(state), colour: "accent", xs, ys: prices },
  ];
  // A European option is its own twin, and a perpetual one has none.
  return ["european", "perpetual"].includes(state.exercise_style) ? lines.toSpliced(1, 1) : lines;
}

/**
 * Shades from the first to the last node of each run of nodes at which the option is exercised.
 * @param {Easel} easel
 * @param {number[]} xs
 * @param {Quote[]} quotes
 */
function shadeExercise({ context, height, toX }, xs, quotes) {
  context.beginPath();
  for (let i = 1; i < xs.length; i++) {
    if (quotes[i - 1].exercise && quotes[i].exercise) {
      context.rect(toX(xs[i - 1]), 0, toX(xs[i]) - toX(xs[i - 1]), height);
    }
  }
  context.fillStyle = colour("exercise-zone");
  context.fill();
}
