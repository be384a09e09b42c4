/** @file The zero curve of the panel's rate model, with its forward rates. */

import { askRows } from "../api.js";
import { rounded } from "../numbers.js";
import { ascending, evenly } from "../sampling.js";
import { given } from "../state.js";

/** @import { Figure } from "../charts/figure.js" */
/** @import { Line } from "../charts/plot.js" */
/** @import { State } from "../fields.js" */

/** A model with no pillars is drawn for this many years. */
const YEARS = 10;
const NODES = 61;
/** Bonds are priced by the model's own formula, so the option that carries them is the cheapest. */
const CARRIER = { strike: 1, volatility: 0.2, x: 1, accuracy: "fast" };

/**
 * @param {Figure} figure
 * @param {State} state
 * @param {AbortSignal} signal
 */
export async function showCurve(figure, state, signal) {
  const rates = given(state, ({ group, name }) => group === "rates" || name === "r");
  const { times, discounts, call } = await (rates.curve ? ofPillars : ofModel)(rates, signal);
  const yields = times.map((time, i) => -Math.log(discounts[i]) / time);
  const starts = [0, ...times];
  const forwards = times.map(
    (time, i) => Math.log((discounts[i - 1] ?? 1) / discounts[i]) / (time - starts[i]),
  );
  const hasPillars = Boolean(rates.curve);
  /** @type {Line[]} */
  const lines = [
    {
      name: "forward_rate",
      label: "Forward rate",
      colour: "series-2",
      dash: "dashes",
      ...(hasPillars
        ? { xs: starts, ys: [...forwards, forwards[forwards.length - 1]], isStepped: true }
        : { xs: times.map((time, i) => (time + starts[i]) / 2), ys: forwards }),
    },
    {
      name: "zero_rate",
      label: "Zero rate",
      colour: "accent",
      xs: times,
      ys: yields,
      hasPoints: hasPillars,
    },
  ];
  figure.show({
    note: `${hasPillars ? "The panel's curve" : "What the panel's model implies"}, continuously compounded`,
    calls: hasPillars ? [] : [call],
    x: { name: "time", label: "Maturity (years)", range: [0, times[times.length - 1]] },
    y: { name: "rate", label: "Rate (% a year)", isRate: true },
    lines,
  });
}

/**
 * The service is asked only to judge the curve: an option that expires now needs no solve.
 * @param {Record<string, string>} rates
 * @param {AbortSignal} signal
 */
async function ofPillars(rates, signal) {
  const call = {
    route: "price",
    query: { ...rates, ...CARRIER },
    body: { rows: [{ maturity: 0 }] },
  };
  await askRows(call, signal);
  const all = rates.curve.split(",").map((entry) => entry.split(":").map(Number));
  // The service takes pillars in any order. One at time 0 discounts nothing, unless it is alone.
  const later = all.filter(([time]) => time > 0).sort(([a], [b]) => a - b);
  const pillars = later.length > 0 ? later : [[YEARS, all[0][1]]];
  const discounts = pillars.map(([time, rate]) => Math.exp(-time * rate));
  return { times: pillars.map(([time]) => time), discounts, call };
}

/**
 * These models do not depend on the date, so a bond with less time left is a shorter bond.
 * @param {Record<string, string>} rates
 * @param {AbortSignal} signal
 */
async function ofModel(rates, signal) {
  const times = ascending(evenly(0, 1, NODES).map((u) => rounded(YEARS * u * u, 3))).slice(2);
  const rows = times.map((time) => ({ t: rounded(YEARS - time, 12) }));
  const call = { route: "price", query: { ...rates, ...CARRIER, maturity: YEARS }, body: { rows } };
  const discounts = (await askRows(call, signal)).map((quote) => quote.bond_price);
  return { times, discounts, call };
}
