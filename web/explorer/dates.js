/** @file Days, for labels and notes. The service alone turns dates into the times that it prices. */

export const DAYS_A_YEAR = 365;
const DAY_MILLISECONDS = 86_400_000;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const MONTH = `(?<month>${MONTHS.join("|")})[a-z]*\\.?`;
/** The ways to write a date that leave no doubt of its order. */
const FORMS = [
  /\b(?<year>\d{4})[-/](?<month>\d\d?)[-/](?<day>\d\d?)(?!\d)/,
  new RegExp(`\\b${MONTH} (?<day>\\d\\d?),? (?<year>\\d{4})\\b`, "i"),
  new RegExp(`\\b(?<day>\\d\\d?)[ -]${MONTH},?[ -](?<year>\\d{4})\\b`, "i"),
  /\b(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})\b/,
  /\b(?<month>\d\d?)\/(?<day>1[3-9]|[23]\d)\/(?<year>\d{4})\b/,
  /\b(?<day>1[3-9]|[23]\d)\/(?<month>\d\d?)\/(?<year>\d{4})\b/,
];

/**
 * @param {string} text
 * @returns {string} The text, with each date whose order is plain written as `2027-04-01`.
 */
export const withIsoDates = (text) =>
  FORMS.reduce(
    (written, form) =>
      written.replaceAll(new RegExp(form, `g${form.flags}`), (...found) => {
        /** @type {Record<string, string>} */
        const { year, month, day } = found.at(-1);
        const named = MONTHS.findIndex((name) => name.toLowerCase() === month.toLowerCase());
        const parts = [year, named < 0 ? month : String(named + 1), day];
        return parts.map((part) => part.padStart(2, "0")).join("-");
      }),
    text,
  );

/**
 * @param {string} text
 * @returns {number} Its day, counted from 1970, or NaN if it does not begin with a plain date.
 */
export function dayOf(text) {
  const [date] = /^\d{4}-\d\d-\d\d/.exec(withIsoDates(text.trim())) ?? [""];
  return Date.parse(date) / DAY_MILLISECONDS;
}

/**
 * @param {number} day
 * @returns {Date} Its midnight in UTC.
 */
export const dateOf = (day) => new Date(day * DAY_MILLISECONDS);

/**
 * @param {number} day
 * @returns {string} Such as "20 Oct 23".
 */
export function dayInWords(day) {
  const date = dateOf(day);
  const year = String(date.getUTCFullYear()).slice(2);
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${year}`;
}

/** @returns {string} Today's date on the user's own calendar. */
export function today() {
  const now = new Date();
  return new Date(now.getTime() - 60_000 * now.getTimezoneOffset()).toISOString().slice(0, 10);
}
