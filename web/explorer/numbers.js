/** @file Numbers as people read them. */

/** Past this size, fixed notation is too long to read. */
const LARGEST_PLAIN = 1e9;
const MOST_DECIMALS = 12;

/**
 * @param {number} value
 * @param {number} digits The number of significant digits.
 * @returns {number}
 */
export const rounded = (value, digits) => Number(value.toPrecision(digits));

/**
 * Writes `value` with at most `digits` significant digits, and no trailing zeros.
 * @param {number} value
 * @param {number} [digits]
 * @returns {string}
 */
export function brief(value, digits = 6) {
  const near = rounded(value, digits);
  return String(Math.abs(near) < LARGEST_PLAIN ? near : near.toExponential()).replace(/^-/, "−");
}

/**
 * @param {number} value
 * @param {number} decimals
 * @returns {string}
 */
export function fixed(value, decimals) {
  if (Math.abs(value) >= LARGEST_PLAIN || decimals > MOST_DECIMALS) return brief(value);
  const text = Math.abs(value).toFixed(Math.max(decimals, 0));
  return value < 0 && Number(text) > 0 ? `−${text}` : text;
}

/**
 * An amount of money, as precise beside `strike` as `decimals` are beside a strike of 100.
 * @param {number} value
 * @param {number} strike
 * @param {number} [decimals]
 * @returns {string}
 */
export const money = (value, strike, decimals = 4) =>
  fixed(value, decimals + 2 - Math.round(Math.log10(strike)));

/**
 * @param {number} value
 * @param {number} decimals
 * @returns {string} A sum of money or of shares, with commas between its thousands.
 */
export const amount = (value, decimals) =>
  fixed(value, decimals).replace(/\d+/, (whole) => Number(whole).toLocaleString("en"));

/**
 * @param {number} rate
 * @param {number} [digits]
 * @returns {string}
 */
export const percent = (rate, digits = 4) => `${brief(100 * rate, digits)}%`;

/**
 * @param {number} milliseconds
 * @returns {string}
 */
export const duration = (milliseconds) =>
  milliseconds < 1000 ? `${brief(milliseconds, 2)} ms` : `${brief(milliseconds / 1000, 2)} s`;

/**
 * @param {number} count
 * @param {string} noun
 * @returns {string}
 */
export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/**
 * Writes each percentage in `text` as a decimal, and the minus that the page shows as a hyphen.
 * Anything else is left for the service to judge.
 * @param {string} text
 * @returns {string}
 */
export const asDecimals = (text) =>
  text
    .replaceAll("−", "-")
    .replaceAll(/(?<=^|[\s:,;])[-+]?(?:\d+\.?\d*|\.\d+)\s*%(?=$|[\s:,;])/g, (found) =>
      // Moving the point is exact, where a division by 100 is not.
      String(Number(`${found.slice(0, -1).trim()}e-2`)),
    );

/**
 * The first number of each entry of a list.
 * @param {string} [list] As in a query: `0.25:1.5,0.75:1.5`.
 * @returns {number[]}
 */
export const firstColumn = (list = "") =>
  asDecimals(list)
    .split(",")
    .map((entry) => parseFloat(entry))
    .filter(Number.isFinite);
