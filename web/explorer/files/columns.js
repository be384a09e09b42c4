/** @file The columns of the service's tables as people read them: names in words, decimals in line. */

import { element, table } from "../dom.js";
import { MARKET } from "../fields.js";
import { fixed } from "../numbers.js";

/**
 * A result's heading and its decimals. One that has none is a word.
 * @type {Record<string, [label: string, decimals?: number, unit?: "percent" | "point"]>}
 */
const RESULTS = {
  price: ["Price", 4],
  early_exercise_premium: ["Early exercise", 4],
  exercise: ["Decision"],
  boundary: ["Boundary", 2],
  delta: ["Delta", 4],
  gamma: ["Gamma", 5],
  theta: ["Theta", 3],
  vega: ["Vega", 4, "point"],
  implied_volatility: ["Mid σ", 2, "percent"],
  smile_volatility: ["Smile σ", 2, "percent"],
  fair_price: ["Fair", 2],
  warnings: ["Warnings"],
  error: ["Error"],
};
/** The results that stay in sight where a table is too wide for the screen. */
const MAIN = ["price", "implied_volatility"];
/** @type {Record<string, string>} */
const INPUTS = { bid: "Bid", ask: "Ask", price: "Price", expiry: "Expiry" };
/** @type {Record<string, string>} */
const WORDS = { true: "Exercise", false: "Hold" };
const MOST_INPUT_DECIMALS = 4;
/** A column of small amounts is given more decimals, until its largest has this many digits. */
const LEAST_DIGITS = 3;

/** @typedef {{ label: string, cells: (Node | string)[], isText: boolean, isMain?: boolean }} Column */

/**
 * @param {string} code Such as `no_quote`.
 * @returns {string}
 */
export const inWords = (code) => code.replaceAll("_", " ");

/**
 * @param {string} cell
 * @returns {boolean}
 */
const isNumber = (cell) => cell.trim() !== "" && Number.isFinite(Number(cell));

/**
 * A field as it was given, with as many decimals as its column needs. Any other is left as it is.
 * @param {string} name
 * @param {string[]} cells
 * @returns {Column}
 */
export function inputColumn(name, cells) {
  const field = MARKET.find((each) => each.name === name);
  const label = Object.hasOwn(INPUTS, name) ? INPUTS[name] : field?.label;
  if (!label || !cells.some(isNumber)) return { label: label ?? name, cells, isText: true };
  const [scale, unit] = field?.takesPercent && name !== "correlation" ? [100, "%"] : [1, ""];
  const values = cells.filter(isNumber).map((cell) => scale * Number(cell));
  const most = Math.max(MOST_INPUT_DECIMALS, decimalsToShow(values));
  const needed = (/** @type {number} */ value) =>
    fixed(value, most).replace(/0+$/, "").split(".")[1]?.length ?? 0;
  const decimals = Math.max(...values.map(needed));
  const write = (/** @type {string} */ cell) => fixed(scale * Number(cell), decimals) + unit;
  return {
    label,
    cells: cells.map((cell) => (isNumber(cell) ? write(cell) : cell)),
    isText: false,
  };
}

/**
 * @param {string} name
 * @param {string[]} cells
 * @returns {Column}
 */
export function resultColumn(name, cells) {
  const [label, least, unit] = RESULTS[name];
  if (least === undefined) {
    const write = (/** @type {string} */ cell) => {
      if (name === "error") return element("span", { class: "error" }, cell);
      return WORDS[cell] ?? cell.split(" ").map(inWords).join(", ");
    };
    return { label, cells: cells.map(write), isText: true };
  }
  const scale = unit ? { percent: 100, point: 0.01 }[unit] : 1;
  const values = cells.map((cell) => scale * Number(cell));
  const decimals = Math.max(least, decimalsToShow(values));
  const sign = unit === "percent" ? "%" : "";
  const write = (/** @type {number} */ value, /** @type {number} */ row) => {
    if (name === "boundary" && cells[row] && value === 0) return "never";
    return cells[row] && fixed(value, decimals) + sign;
  };
  return { label, cells: values.map(write), isText: false, isMain: MAIN.includes(name) };
}

/**
 * @param {number[]} values
 * @returns {number}
 */
function decimalsToShow(values) {
  const largest = Math.max(0, ...values.map(Math.abs));
  return largest > 0 ? Math.min(LEAST_DIGITS - 1 - Math.floor(Math.log10(largest)), 8) : 0;
}

/**
 * @param {string} label
 * @param {Column[]} columns
 * @returns {HTMLElement}
 */
export function tableOf(label, columns) {
  const rows = (columns[0]?.cells ?? []).map((_, row) => columns.map(({ cells }) => cells[row]));
  const headings = columns.map((column) => column.label);
  const made = table(label, headings, rows, (index) => columns[index].isText);
  const main = columns.findIndex(({ isMain }) => isMain);
  for (const row of made.querySelectorAll("tr")) row.cells[main]?.classList.add("main");
  return made;
}
