/** @file A portfolio's plots: its DV01 by pillar, and its profit in each scenario. */

import { extent } from "../charts/axes.js";
import { MARGIN } from "../charts/plot.js";
import { colour } from "../dom.js";
import { amount, counted, percent } from "../numbers.js";
import { leftOut, tenorOf } from "./tables.js";

/** @import { Picture } from "../charts/figure.js" */
/** @import { Easel, Line } from "../charts/plot.js" */
/** @import { Risk, Scenario } from "./valuing.js" */

const MOST_BAR_PIXELS = 36;

/** @param {Easel} easel */
function paintZero({ context, width, toY }) {
  [context.strokeStyle, context.lineWidth] = [colour("muted"), 1];
  context.stroke(new Path2D(`M0 ${toY(0)}H${width}`));
}

/**
 * @param {Risk} risk
 * @param {boolean} hasCurve
 * @returns {Picture}
 */
export function keyRatePicture(risk, hasCurve) {
  const { key_rates: rates } = risk;
  const names = rates.map(({ time }) => (hasCurve ? tenorOf(time) : "Short rate"));
  const subject = hasCurve ? "one zero rate rises" : "the short rate rises";
  return {
    note: `${leftOut(risk)}The change in value as ${subject} by 0.01%`,
    remark: hasCurve ? "" : "With a zero curve in the panel, each of its pillars has a bar.",
    x: {
      name: "time",
      label: "Pillar",
      names: new Map(names.entries()),
      range: [-0.5, rates.length - 0.5],
    },
    y: {
      name: "dv01",
      label: "DV01 (currency)",
      range: extent([0, ...rates.map(({ dv01 }) => dv01)], MARGIN),
    },
    lines: [],
    paint(easel) {
      const { context, toX, toY } = easel;
      const width = Math.min(0.7 * (toX(1) - toX(0)), MOST_BAR_PIXELS);
      context.fillStyle = colour("series-2");
      rates.forEach(({ dv01 }, place) =>
        context.fillRect(toX(place) - width / 2, toY(0), width, toY(dv01) - toY(0)),
      );
      paintZero(easel);
    },
    read(place) {
      const index = Math.round(place);
      return rates[index] ? `${names[index]}: ${amount(rates[index].dv01, 3)}` : "";
    },
    rows: () => [
      ["time", "dv01", "hedge_face_value"],
      ...rates.map(({ time, dv01, hedge_face_value: face }) => [time, dv01, face]),
    ],
  };
}

/**
 * @param {Scenario} scenario
 * @returns {string} All of its move but the stock's.
 */
function labelOf({ volatility_shift: volatility, rate_shift: rate, days_ahead: days }) {
  const signed = (/** @type {number} */ shift) => `${shift > 0 ? "+" : ""}${percent(shift)}`;
  const parts = [
    volatility ? `σ ${signed(volatility)}` : "σ as now",
    rate && `rates ${signed(rate)}`,
    days && `in ${counted(days, "day")}`,
  ];
  return parts.filter(Boolean).join(", ");
}

/**
 * @param {Risk} risk
 * @returns {Picture}
 */
export function profitPicture(risk) {
  const scenarios = risk.scenarios.toSorted((a, b) => a.spot_shift - b.spot_shift);
  /** @type {Line[]} */
  const lines = [...new Set(risk.scenarios.map(labelOf))].map((label, index) => {
    const own = scenarios.filter((scenario) => labelOf(scenario) === label);
    const [xs, ys] = [own.map(({ spot_shift }) => spot_shift), own.map(({ profit }) => profit)];
    return { name: "profit", label, colour: `series-${index + 1}`, xs, ys, hasPoints: true };
  });
  return {
    note: `${leftOut(risk)}Every position is priced again at each point. The hedge is not included.`,
    x: { name: "spot_shift", label: "Move of the stock", isRate: true },
    y: { name: "profit", label: "Profit (currency)" },
    lines,
    paint: paintZero,
    rows: () => [Object.keys(scenarios[0]), ...risk.scenarios.map(Object.values)],
  };
}
