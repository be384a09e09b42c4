/** @file The service's messages, with the page's labels in place of the API's names. */

import { FIELDS } from "../fields.js";

/** A name of the API, alone or with a place in its list. A user's own text is in double quotes. */
const NAME =
  /"[^"]*"|(?<![\w./=-])(the option )?([a-z][a-z_]*)(?:\[(\d+)\](?:\.(\w+))?)?(?![\w=-]|\.\w)/g;

/** @type {Map<string, string>} */
const LABELS = new Map([
  ["rate_history", "The short rate's file"],
  ["stock_history", "The file of closes"],
  ["dividend_history", "The file of dividends"],
]);
/** @type {Map<string, string>} */
const CHOICES = new Map();
for (const { name, sends, label, choices = {} } of FIELDS.toReversed()) {
  LABELS.set(sends ?? name, label);
  for (const [value, words] of Object.entries(choices)) {
    if (/_|^(cir|vasicek|pde|dmy|mdy|ymd)$/.test(value)) CHOICES.set(value, words);
  }
}

/**
 * A name that is also a plain word is changed only where it heads a clause, as in `x: is required`.
 * @param {string} message
 * @returns {string}
 */
export const inLabels = (message) =>
  message.replaceAll(NAME, (found, isOption, name, index, member, offset) => {
    const label = LABELS.get(name);
    if (!label) return (isOption ?? "") + (CHOICES.get(name) ?? found.slice(isOption?.length));
    if (isOption) return `“${label}”`;
    if (index !== undefined) {
      const part = member ? `, ${member.replaceAll("_", " ")}` : "";
      return `${label.toLowerCase()}, line ${Number(index) + 1}${part}`;
    }
    const isName = name.includes("_") || message[offset + found.length] === ":";
    return isName ? (name === "date_order" ? `“${label}”` : label.toLowerCase()) : found;
  });
