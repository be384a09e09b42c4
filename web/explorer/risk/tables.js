/** @file A portfolio's risk in words and tables. */

import { dayInWords, dayOf } from "../dates.js";
import { element, table } from "../dom.js";
import { inWords } from "../files/columns.js";
import { inLabels } from "../form/labels.js";
import { amount, brief, counted, fixed } from "../numbers.js";

/** @import { Alert, Amounts, Risk } from "./valuing.js" */

const MOST_ROWS = 500;
/**
 * Each amount's label, what it is of, and its decimals.
 * @type {[keyof Amounts, string, string, number][]}
 */
const AMOUNTS = [
  ["value", "Value", "", 2],
  ["delta", "Delta", "shares", 1],
  ["cash_delta", "Cash delta", "delta times the stock", 0],
  ["cash_gamma", "Gamma", "cash delta per +1%", 0],
  ["theta_per_day", "Theta", "a day", 2],
  ["vega_per_point", "Vega", "per +0.01 in σ", 2],
  ["dv01", "DV01", "per +0.01% in rates", 2],
];

/**
 * @param {string} symbol
 * @returns {string} A standard symbol as people say it, such as "XYZ 19 Feb 27 105 call".
 */
function spoken(symbol) {
  const parts = /^(\S+?)(\d\d)(\d\d)(\d\d)([CP])(\d{8})$/.exec(symbol);
  if (!parts) return symbol;
  const [, root, year, month, day, type, strike] = parts;
  const expiry = dayInWords(dayOf(`20${year}-${month}-${day}`));
  return `${root} ${expiry} ${Number(strike) / 1000} ${type === "C" ? "call" : "put"}`;
}

/**
 * @param {Risk} risk
 * @returns {string} What every sum lacks, if anything.
 */
export const leftOut = ({ totals, positions }) =>
  totals.left_out > 0
    ? `Without ${totals.left_out} of the ${counted(positions.length, "position")}. `
    : "";

/**
 * @param {Alert[]} alerts
 * @returns {HTMLElement}
 */
export function alertTable(alerts) {
  if (alerts.length === 0) {
    return element("p", {}, "Nothing is to be exercised or assigned within ten days.");
  }
  const words = {
    exercise: ["Exercise now", "May need exercise"],
    assignment: ["Expect assignment", "May be assigned"],
  };
  const rows = alerts.map((alert) => [
    element(
      "strong",
      { class: alert.exercise ? "verdict exercise" : "verdict soon" },
      words[alert.kind][alert.exercise ? 0 : 1],
    ),
    spoken(alert.symbol),
    alert.decision_date ? dayInWords(dayOf(alert.decision_date)) : "",
    alert.critical_spot === null ? "" : amount(alert.critical_spot, 2),
    amount(alert.shares, 0),
    amount(alert.cost_of_not_exercising, 2),
  ]);
  const headings = [
    "What",
    "Option",
    "At the close of",
    "Critical spot",
    "Shares",
    "Cost if missed",
  ];
  const made = table("Alerts", headings, rows, (column) => column < 3);
  // On a phone each alert is a block, whose cells carry their own headings.
  for (const cell of made.querySelectorAll("td")) cell.dataset.heading = headings[cell.cellIndex];
  return made;
}

/**
 * @param {Risk} risk
 * @returns {HTMLElement | string} The positions that could not be valued, with their reasons.
 */
export function leftOutList({ positions }) {
  const lines = positions
    .filter(({ error }) => error)
    .map(({ symbol, error }) =>
      element("li", {}, element("strong", {}, spoken(symbol)), `, ${inLabels(error)}`),
    );
  if (lines.length === 0) return "";
  const title = element(
    "strong",
    {},
    `Left out of every total: ${counted(lines.length, "position")}`,
  );
  return element(
    "div",
    { id: "left-out", class: "banner" },
    title,
    element("ul", {}, ...lines.slice(0, MOST_ROWS)),
  );
}

/**
 * @param {Risk} risk
 * @returns {HTMLElement}
 */
export function totalTiles({ totals }) {
  const tiles = AMOUNTS.flatMap(([name, label, unit, decimals]) => {
    const value = totals[name];
    if (value === null) return [];
    const figure = element("dd", { id: `total-${name}` }, amount(value, decimals));
    const under = unit || `± ${brief(totals.error_estimates.value, 2)}`;
    return element("div", {}, element("dt", {}, label), figure, element("dd", {}, under));
  });
  return element("dl", { class: "tiles" }, ...tiles);
}

/**
 * @param {Risk} risk
 * @returns {HTMLElement}
 */
export function hedgeTable({ underlyings, key_rates: keyRates }) {
  /** @type {[string, number][]} */
  const trades = [];
  for (const { root, hedge_shares: shares } of underlyings)
    trades.push([`${root ?? "The"} shares`, shares]);
  for (const { time, hedge_face_value: face } of keyRates)
    trades.push([`${tenorOf(time)} zero`, face]);
  const rows = trades
    .filter(([, size]) => Math.round(size) !== 0)
    .map(([what, size]) => [size > 0 ? "Buy" : "Sell", what, amount(Math.abs(size), 0)]);
  return rows.length > 0
    ? table("The hedge", ["Trade", "Instrument", "Shares or face"], rows, (column) => column < 2)
    : element("p", {}, "There is nothing to hedge.");
}

/**
 * @param {number} years
 * @returns {string} Such as "3M" or "1.02Y".
 */
export function tenorOf(years) {
  const months = Math.round(12 * years);
  return years < 1 && months > 0 && Math.abs(12 * years - months) < 0.01
    ? `${months}M`
    : `${brief(years, 3)}Y`;
}

/**
 * @param {Risk} risk
 * @returns {HTMLElement}
 */
export function positionTable({ positions }) {
  const shown = AMOUNTS.filter(([name]) => name !== "cash_delta");
  const write = (/** @type {number | null} */ value, /** @type {number} */ decimals) =>
    value === null ? "" : amount(value, decimals);
  const rows = positions.slice(0, MOST_ROWS).map((position) => {
    const { symbol, quantity, volatility, price, status, exercise, warnings } = position;
    const codes = [
      status !== "ok" && status,
      exercise && "exercise",
      ...warnings.map((/** @type {{ code: string }} */ { code }) => code),
    ];
    return [
      spoken(symbol),
      quantity === null ? "" : brief(quantity, 12),
      volatility === null ? "" : `${fixed(100 * volatility, 2)}%`,
      write(price, 2),
      ...shown.map(([name, , , decimals]) => write(position[name], decimals)),
      element("span", { class: "notes" }, codes.filter(Boolean).map(inWords).join(", ")),
    ];
  });
  const headings = [
    "Position",
    "Quantity",
    "σ",
    "Price",
    ...shown.map(([, label]) => label),
    "Notes",
  ];
  return table("The positions", headings, rows, (column) =>
    [0, headings.length - 1].includes(column),
  );
}
