/** @file Lists as people type and paste them, in the form that the API reads. */

import { Problem } from "../api.js";
import { DAYS_A_YEAR, withIsoDates } from "../dates.js";
import { asDecimals } from "../numbers.js";

/** @import { Field } from "../fields.js" */

/** What may part the cells of an entry. The first that a line has is taken. */
const SEPARATORS = [/\s*[\t:;]\s*/, /,?\s+/, /,/];
const TENOR =
  /(?<=^|[,;]\s*)(\d+(?:\.\d+)?)[ -]?(d|days?|w|wk|weeks?|m|mo|months?|y|yr|years?)\b/gi;
/** @type {Record<string, number>} */
const YEARS = { d: 1 / DAYS_A_YEAR, w: 7 / DAYS_A_YEAR, m: 1 / 12, y: 1 };
/** A comma before three digits may part thousands, unless only a 0 or a percentage has it. */
const DECIMAL_COMMA = /^[-−+]?(0,\d+|\d+,(?!\d{3}$)\d+)%?$/;

/**
 * @param {string} cell
 * @returns {string}
 */
const withPoint = (cell) => (DECIMAL_COMMA.test(cell) ? cell.replace(",", ".") : cell);

/**
 * Reads a header row, tenors such as `3M`, dates in words, currency signs and decimal commas.
 * Whatever else it finds is left for the service to judge.
 * @param {string} text An entry on each line, or several with commas between them.
 * @param {Field} field
 * @returns {string} As in a query: `0.25:1.5,0.75:1.5`.
 */
export function listFrom(text, { entry = "", takesPercent }) {
  const width = entry.split(":").length;
  const lines = text.split("\n").filter((line) => line.trim());
  const header = lines.length > 1 && !/\d/.test(lines[0]) ? (lines.shift() ?? "") : "";
  const unit = takesPercent && width === 2 && /%|percent/i.test(header) ? "%" : "";
  return lines
    .map(plainLine)
    .flatMap((line) => {
      if (width === 1) return line.split(/\s*[\t,;]\s*/);
      const pieces = cellsOf(line).length === width ? [line] : line.split(/\s*[,;]\s*/);
      return pieces.map((piece) => cellsOf(piece).join(":"));
    })
    .filter(Boolean)
    .map((each) => (each.endsWith("%") ? each : each + unit))
    .join(",");
}

/**
 * @param {string} line
 * @returns {string}
 */
const plainLine = (line) =>
  withIsoDates(line.trim())
    .replaceAll(/[$€£¥]/g, "")
    .replaceAll(/\s+%/g, "%")
    .replaceAll(TENOR, (_, count, unit) =>
      String(Number((count * YEARS[unit[0].toLowerCase()]).toFixed(6))),
    )
    .trim();

/**
 * @param {string} entry
 * @returns {string[]}
 */
function cellsOf(entry) {
  const separator = SEPARATORS.find((each) => each.test(entry));
  return (separator ? entry.split(separator) : [entry]).map(withPoint);
}

/**
 * The numbers in a field that takes several. Beside semicolons, a comma is a decimal mark.
 * @param {string} name The field's, for a refusal.
 * @param {string} text
 * @param {boolean} [takesPercent]
 * @returns {string[]}
 */
export function numbersIn(name, text, takesPercent = false) {
  const tight = text.trim().replaceAll(/\s+%/g, "%");
  if (!tight.includes(";") && /\d,\d/.test(tight) && /\s/.test(tight)) {
    const question = "is the comma a decimal mark here? Write 0.5, 1.5 or 0,5; 1,5";
    throw Problem.of(name, question);
  }
  const cells = tight.includes(";") ? tight.split(/\s*;\s*/) : tight.split(/[\s,]+/);
  return cells
    .filter(Boolean)
    .map(withPoint)
    .map((cell) => (takesPercent ? asDecimals(cell) : cell));
}
