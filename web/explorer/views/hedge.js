/** @file The hedge simulation: its errors with and without the bond, and a few of its paths. */

import { ask } from "../api.js";
import { SPOT } from "../charts/axes.js";
import { Card } from "../charts/card.js";
import { Figure, entry, swatch } from "../charts/figure.js";
import { timeAxis } from "../charts/time.js";
import { element, table } from "../dom.js";
import { brief, counted, money, percent } from "../numbers.js";
import { memory } from "../scene.js";
import { given } from "../state.js";
import { working } from "../status.js";

/** @import { Call, Warning } from "../api.js" */
/** @import { Line } from "../charts/plot.js" */
/** @import { Scene, View } from "../scene.js" */

/** @typedef {{ mean: number, standard_deviation: number, confidence_interval: number[] }} Estimate */

/**
 * @typedef {Estimate & { quantiles: { probability: number, value: number }[],
 *   histogram: { edges: number[], counts: number[] } }} HedgingError
 */

/**
 * @typedef {{ paths: number, steps: number, price: number, exercised_early: number,
 *   closed_out: number, discounted_payoff: Estimate, shares_and_bonds: HedgingError,
 *   shares_only: HedgingError, warnings: Warning[],
 *   sample_paths: { t: number[], r: number[], x: number[], boundary: (number | null)[] }[]
 * }} Simulation
 */

const HEDGES = /** @type {const} */ ([
  { name: "shares_and_bonds", label: "Shares and bonds", colour: "series-1" },
  { name: "shares_only", label: "Shares only", colour: "series-3" },
]);

/**
 * @param {HTMLElement} parent
 * @returns {View}
 */
export function hedgeView(parent) {
  const histogram = new Figure(parent, "hedge-histogram", "Where the seller ends");
  const paths = new Figure(parent, "sample-paths", "Sample paths");
  const summary = new Card(parent, "hedge-errors", "Hedging error");
  /** @type {ReturnType<typeof memory<Simulation>>} */
  const remembered = memory();

  return async (scene) => {
    const { surface_id, t, r, x } = scene.quote;
    const options = Object.entries(given(scene.state, (field) => field.group === "hedge")).map(
      ([name, text]) => [name, countIn(text)],
    );
    const body = { surface_id, t, r, x, ...Object.fromEntries(options) };
    const call = { route: "hedge-simulation", body };
    working("Simulating the hedge");
    const simulation = await remembered(call, () => ask(call, scene.signal));

    showHistogram(histogram, simulation, call);
    showPaths(paths, simulation, call, scene);
    showSummary(summary, simulation, call, scene);
    return simulation.warnings;
  };
}

/**
 * A count has no decimals, so a mark before three digits can only part thousands.
 * @param {string} text
 * @returns {number | string} What is no number stays text, for the service to say what is wrong.
 */
function countIn(text) {
  if (/^[1-9]\d{0,2}([., '’]\d{3})+$/.test(text)) return Number(text.replaceAll(/\D/g, ""));
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

/**
 * @param {Figure} figure
 * @param {Simulation} simulation
 * @param {Call} call
 */
function showHistogram(figure, simulation, call) {
  /** @type {Line[]} */
  const lines = HEDGES.map((hedge) => {
    const { edges, counts } = simulation[hedge.name].histogram;
    const ys = [...counts, counts[counts.length - 1]];
    return { ...hedge, xs: edges, ys, isStepped: true, shade: "below" };
  });
  const [both, shares] = HEDGES.map(({ name }) => brief(simulation[name].standard_deviation, 3));
  figure.show({
    note: `Standard deviation ${both} with the bond, and ${shares} without`,
    calls: [call],
    x: { name: "error", label: "Seller's gain or loss (currency)" },
    y: { name: "paths", label: "Paths (count)" },
    lines,
    rows: () => [
      ["hedge", "from", "to", "paths"],
      ...HEDGES.flatMap(({ name }) => {
        const { edges, counts } = simulation[name].histogram;
        return counts.map((count, bin) => [name, edges[bin], edges[bin + 1], count]);
      }),
    ],
  });
}

/**
 * @param {Figure} figure
 * @param {Simulation} simulation
 * @param {Call} call
 * @param {Scene} scene
 */
function showPaths(figure, { sample_paths: paths }, call, scene) {
  /** @type {Line[]} */
  const lines = paths.flatMap(({ t: xs, x, boundary }, index) => {
    const [label, colour] = [`Path ${index + 1}`, `series-${index + 1}`];
    const boundaries = boundary.map((value) => value || null);
    return [
      { name: "x", label, colour, xs, ys: x },
      { name: "boundary", label: "its boundary", colour, xs, ys: boundaries, dash: "dots" },
    ];
  });
  figure.show({
    note: "Each ends at exercise or expiry",
    calls: [call],
    x: { ...timeAxis(scene), range: undefined },
    y: SPOT,
    lines,
    message: paths.every(({ t }) => t.length === 1)
      ? "It ends at once: there is nothing to hedge."
      : "",
    legend: [entry("line", "muted", "Stock"), entry("dots", "muted", "Boundary at its rate")],
    rows: () => [
      ["path", "t", "r", "x", "boundary"],
      ...paths.flatMap(({ t, r, x, boundary }, path) =>
        t.map((time, i) => [path + 1, time, r[i], x[i], boundary[i]]),
      ),
    ],
  });
}

/**
 * @param {Card} card
 * @param {Simulation} simulation
 * @param {Call} call
 * @param {Scene} scene
 */
function showSummary(card, simulation, call, { strike }) {
  const amount = (/** @type {number} */ value) => money(value, strike, 3);
  const interval = (/** @type {Estimate} */ { confidence_interval: ends }) =>
    ends.map(amount).join(" to ");
  const probabilities = simulation.shares_only.quantiles.map(({ probability }) => probability);
  const quantiles = (/** @type {HedgingError} */ error) =>
    error.quantiles.map(({ value }) => value);

  const { paths, steps, price, exercised_early: early, closed_out: closed } = simulation;
  const note =
    `${counted(paths, "path")}, ${counted(steps, "rebalancing")}; ${percent(early, 3)} were ` +
    `exercised early. The holder's mean discounted payoff is ` +
    `${interval(simulation.discounted_payoff)} at 95%, against a price of ${amount(price)}.` +
    (closed > 0 ? ` On ${percent(closed, 3)} the rate left its range, and ended the hedge.` : "");
  card.show(note, [call], () => [
    [
      "hedge",
      "mean",
      "standard_deviation",
      "mean_low",
      "mean_high",
      ...probabilities.map((p) => `quantile_${p}`),
    ],
    ...HEDGES.map(({ name }) => {
      const error = simulation[name];
      return [
        name,
        error.mean,
        error.standard_deviation,
        ...error.confidence_interval,
        ...quantiles(error),
      ];
    }),
  ]);

  const headings = ["Hedge", "Std. dev.", "Mean, at 95%", ...probabilities.map((p) => percent(p))];
  const rows = HEDGES.map(({ name, label, colour }) => [
    element("span", {}, swatch("line", colour), label),
    amount(simulation[name].standard_deviation),
    interval(simulation[name]),
    ...quantiles(simulation[name]).map(amount),
  ]);
  card.body.replaceChildren(table("Hedging error and its quantiles", headings, rows));
}
