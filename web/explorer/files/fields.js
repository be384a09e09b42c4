/**
 * @file What the user says of a file. It is never written to the address, no step in the history
 * changes it, and it ends with its file.
 */

/** @import { Field, State } from "../fields.js" */

/**
 * The way to read the `histories` ends when any comes or goes. What is asked of their `fit`
 * outlasts a file that is only added to them.
 * @typedef {"book" | "chain" | "portfolio" | "histories" | "fit"} Owner
 */

/** @typedef {Omit<Field, "initial">} Blank */

const IN_THE_FILE = "in the file";

export const CALENDARS = {
  "": "Automatic",
  us: "New York",
  weekdays: "Weekdays",
  every_day: "Every day",
};

/**
 * The API's options for reading a table. In a link, each goes by its name in the API.
 * @param {string} prefix
 * @param {string} group
 * @returns {Blank[]}
 */
// prettier-ignore
const reading = (prefix, group) => /** @type {Omit<Blank, "group">[]} */ ([
  { name: "decimal", label: "Decimals", choices: { "": "Detect", point: "1.5", comma: "1,5" } },
  { name: "date_order", label: "Dates",
    choices: { "": "Detect", dmy: "Day first", mdy: "Month first", ymd: "Year first" } },
  { name: "encoding", label: "Encoding", placeholder: "detect" },
]).map(({ name, ...rest }) =>
  ({ ...rest, group, name: `${prefix}_${name}`, alias: name, sends: name }));

/**
 * @param {Owner} owner
 * @param {string} view
 * @param {Blank[]} fields
 * @returns {Field[]}
 */
const ownedBy = (owner, view, fields) =>
  fields.map((field) => ({ ...field, owner, views: [view], initial: "" }));

/** @type {Field[]} */
// prettier-ignore
export const OF_FILES = [
  ...ownedBy("book", "book", [
    { group: "book", name: "book_column", sends: "column", label: "Columns",
      placeholder: "spot=Mark, strike=Basis" },
    ...reading("book", "book"),
  ]),
  ...ownedBy("chain", "chain", [
    { group: "chain", name: "chain_spot", sends: "spot", label: "Stock price",
      placeholder: "file, or implied" },
    { group: "chain", name: "chain_date", sends: "valuation_date", label: "Quoted on", isDate: true,
      placeholder: IN_THE_FILE },
    { group: "chain", name: "chain_root", sends: "root", label: "Ticker",
      placeholder: IN_THE_FILE },
    { group: "chain", name: "chain_type", sends: "option_type", label: "Type",
      choices: { "": "In the file", put: "Put", call: "Call" } },
    { group: "chain", name: "chain_expiry", sends: "expiry", label: "Expiry", isDate: true,
      placeholder: IN_THE_FILE },
    { group: "chain", name: "chain_calendar", sends: "calendar", label: "Calendar",
      choices: CALENDARS },
    { group: "chain", name: "chain_column", sends: "column", label: "Columns",
      placeholder: "price=LTP, strike=Basis" },
    ...reading("chain", "chain"),
  ]),
  ...ownedBy("portfolio", "risk", [
    { group: "portfolio", name: "risk_spot", sends: "spot", label: "Stock price",
      placeholder: IN_THE_FILE },
    { group: "portfolio", name: "risk_date", sends: "valuation_date", label: "Held on",
      isDate: true, placeholder: IN_THE_FILE },
    { group: "portfolio", name: "risk_root", sends: "root", label: "Ticker",
      placeholder: IN_THE_FILE },
    { group: "portfolio", name: "risk_multiplier", sends: "multiplier", label: "Multiplier",
      placeholder: IN_THE_FILE },
    { group: "portfolio", name: "risk_calendar", sends: "calendar", label: "Calendar",
      choices: CALENDARS },
    { group: "portfolio", name: "risk_column", sends: "column", label: "Columns",
      placeholder: "quantity=Lots" },
    ...reading("risk", "portfolio"),
  ]),
  ...ownedBy("fit", "calibrate", [
    { group: "fit", name: "fit_model", sends: "model", label: "Fit",
      choices: { "": "By the files", hull_white: "Hull-White", vasicek: "Vasicek",
        cir: "Cox-Ingersoll-Ross" } },
    { group: "fit", name: "fit_date", sends: "valuation_date", label: "As of", isDate: true,
      placeholder: "the last date" },
    { group: "fit", name: "years", label: "Years back", placeholder: "5" },
    { group: "fit", name: "rate_unit", label: "Rates in",
      choices: { "": "Detect", percent: "Percent", decimal: "Decimals" } },
  ]),
  ...ownedBy("histories", "calibrate", [
    { group: "fit", name: "fit_column", sends: "column", label: "Columns",
      placeholder: "rate=DGS3MO" },
    ...reading("fit", "fit"),
  ]),
];

/**
 * @param {State} state
 * @returns {State} The values that belong to files.
 */
export const ofFiles = (state) =>
  Object.fromEntries(OF_FILES.map(({ name }) => [name, state[name]]));

/**
 * @param {Owner[]} owners
 * @returns {State} A blank for each of their values.
 */
export const forgotten = (owners) =>
  Object.fromEntries(
    OF_FILES.filter(({ owner }) => owner && owners.includes(owner)).map(({ name }) => [name, ""]),
  );
