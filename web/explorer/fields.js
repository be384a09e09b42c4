/** @file Everything that can be set on the page. A parameter has the name that the API gives it. */

import { asDecimals } from "./numbers.js";

/**
 * The text of every field, as it was typed. The service is the one judge of what is valid.
 * @typedef {Record<string, string>} State
 */

/** @typedef {[low: number, high: number, step: number]} Slider */

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} group Its control goes in the element with this `data-group`.
 * @property {string} label
 * @property {string} initial The paper's value, where it has one.
 * @property {string} [symbol]
 * @property {string} [alias] Its other name in the API.
 * @property {string[]} [models] The only rate models that use it.
 * @property {string[]} [views] The only views that use it.
 * @property {Record<string, string>} [choices] Labels by value.
 * @property {(state: State) => Slider} [slider] The usual range. Any value can be typed.
 * @property {string} [entry] For a list, what each line holds.
 * @property {string} [placeholder] What a blank means.
 * @property {string} [replaces] The field that is worked out from this one, while it is given.
 * @property {string} [sends] Its name in the API, where the panel has a field of that name.
 * @property {boolean} [isDate]
 * @property {boolean} [takesPercent] Whether `25%` is read as 0.25.
 */

/** @type {Field[]} */
// prettier-ignore
export const MARKET = [
  { group: "point", name: "x", alias: "spot", label: "Stock price", symbol: "x", initial: "82.11",
    slider: (state) => share(2 * Number(state.strike)) },
  { group: "point", name: "r", alias: "rate", label: "Short rate", symbol: "r", initial: "0.0478",
    takesPercent: true, slider: rateSlider },
  { group: "point", name: "t", label: "Time", symbol: "t", initial: "0", placeholder: "0",
    slider: (state) => share(Number(state.maturity)) },

  { group: "contract", name: "option_type", label: "Type", initial: "put",
    choices: { put: "Put", call: "Call" } },
  { group: "contract", name: "strike", alias: "K", label: "Strike", symbol: "K", initial: "100",
    slider: strikeSlider },
  { group: "contract", name: "maturity", alias: "T", label: "Maturity", symbol: "T", initial: "1",
    slider: () => [0.05, 10, 0.05] },
  { group: "contract", name: "expiry", label: "or expiry", initial: "", isDate: true,
    replaces: "maturity", placeholder: "yyyy-mm-dd" },
  { group: "contract", name: "valuation_date", label: "Valuation date", initial: "", isDate: true,
    placeholder: "yyyy-mm-dd" },

  { group: "stock", name: "volatility", alias: "sigma", label: "Volatility", symbol: "σ",
    initial: "0.4", takesPercent: true, slider: () => [0.05, 1, 0.01] },
  { group: "stock", name: "price", label: "or market price", initial: "", replaces: "volatility",
    placeholder: "implies σ" },
  { group: "stock", name: "dividend_yield", alias: "q", label: "Dividend yield", symbol: "q",
    initial: "0", placeholder: "0", takesPercent: true, slider: () => [-0.05, 0.15, 0.0025] },
  { group: "stock", name: "dividends", label: "Cash dividends", initial: "", placeholder: "none",
    entry: "date or time: amount" },

  { group: "rates", name: "model", label: "Model", initial: "vasicek",
    choices: { vasicek: "Vasicek", cir: "Cox-Ingersoll-Ross", hull_white: "Hull-White",
      tabulated: "Tabulated" } },
  { group: "rates", name: "mean_reversion", alias: "kappa", label: "Mean reversion", symbol: "κ",
    initial: "0.3", models: ["vasicek", "cir", "hull_white"], slider: () => [0, 3, 0.05] },
  { group: "rates", name: "long_run_rate", alias: "theta", label: "Long-run rate", symbol: "θ",
    initial: "0.05", models: ["vasicek", "cir"], takesPercent: true, slider: rateSlider },
  { group: "rates", name: "rate_volatility", alias: "beta", label: "Rate volatility", symbol: "β",
    initial: "0.01", models: ["vasicek", "hull_white"], takesPercent: true,
    slider: () => [0, 0.03, 0.0005] },
  { group: "rates", name: "gamma", alias: "rate_volatility", label: "Rate volatility", symbol: "γ",
    initial: "0.08", models: ["cir"], takesPercent: true, slider: () => [0, 0.5, 0.005] },
  { group: "rates", name: "correlation", alias: "rho", label: "Correlation", symbol: "ρ",
    initial: "0.5", takesPercent: true, slider: () => [-0.95, 0.95, 0.05] },
  { group: "rates", name: "curve", label: "Zero curve", models: ["hull_white"],
    initial: "0.25:0.053,0.5:0.052,1:0.048,2:0.043", entry: "time: zero rate",
    takesPercent: true },
  { group: "rates", name: "coefficients", label: "Coefficients", models: ["tabulated"],
    initial: "0:0.015:0,0.05:0:0.012,0.3:-0.075:0.05", entry: "rate: drift: diffusion",
    takesPercent: true },

  { group: "solver", name: "accuracy", label: "Accuracy", initial: "standard",
    choices: { fast: "Fast", standard: "Standard", high: "High" } },
  { group: "solver", name: "engine", label: "Engine", initial: "auto",
    choices: { auto: "Auto", integral: "Integral", pde: "PDE", point: "Point" } },
];

/** The parameters that are plain numbers, and so can be compared. */
const NUMBERS = MARKET.filter((field) => field.slider && field.group !== "point");

/** The views that send a table. */
const TABLES = ["book", "chain", "calibrate"];

/** @type {Field[]} */
// prettier-ignore
const OPTIONS = [
  { group: "solver", name: "greeks", label: "Greeks", initial: "standard",
    choices: { standard: "Standard", all: "All" } },
  { group: "tabs", name: "view", label: "View", initial: "boundary",
    choices: { boundary: "Boundary", value: "Value", compare: "Compare", hedge: "Hedge",
      book: "Book", chain: "Chain", calibrate: "Calibrate" } },
  { group: "toolbar", name: "rates", label: "Rates shown", initial: "wide",
    views: ["boundary", "value", "compare"], choices: { wide: "Wide", low: "Near zero" } },

  { group: "compare", views: ["compare"], name: "vary", label: "Vary", initial: "volatility",
    choices: Object.fromEntries(NUMBERS.map(({ name, label, symbol }) =>
      [name, `${label} ${symbol}`])) },
  { group: "compare", views: ["compare"], name: "values", label: "Values",
    initial: "0.1, 0.3, 0.5" },

  { group: "hedge", views: ["hedge"], name: "paths", label: "Paths", initial: "1000" },
  { group: "hedge", views: ["hedge"], name: "steps", label: "Rebalancings", initial: "100" },
  { group: "hedge", views: ["hedge"], name: "seed", label: "Seed", initial: "0" },

  { group: "chain", views: ["chain"], name: "chain_spot", sends: "spot", label: "Stock price",
    initial: "", placeholder: "in the file" },
  { group: "chain", views: ["chain"], name: "chain_date", sends: "valuation_date",
    label: "Quoted on", initial: "", isDate: true, placeholder: "in the file" },
  { group: "chain", views: ["chain"], name: "borrow", label: "Borrow", initial: "implied",
    choices: { implied: "Implied", "": "Given yield" } },
  { group: "lacking", views: ["chain"], name: "chain_type", sends: "option_type", label: "Type",
    initial: "", choices: { "": "In the file", put: "Put", call: "Call" } },
  { group: "lacking", views: ["chain"], name: "chain_expiry", sends: "expiry", label: "Expiry",
    initial: "", isDate: true, placeholder: "in the file" },
  { group: "lacking", views: ["chain"], name: "chain_column", sends: "column", label: "Columns",
    initial: "", placeholder: "price=LTP, strike=Basis" },
  { group: "toolbar", views: ["chain"], name: "strikes", label: "Strikes", initial: "near",
    choices: { near: "Near the money", all: "All" } },

  { group: "fit", views: ["calibrate"], name: "fit_model", sends: "model", label: "Fit",
    initial: "", choices: { "": "By the files", hull_white: "Hull-White", vasicek: "Vasicek",
      cir: "Cox-Ingersoll-Ross" } },
  { group: "fit", views: ["calibrate"], name: "fit_date", sends: "valuation_date", label: "As of",
    initial: "", isDate: true, placeholder: "the last date" },
  { group: "fit", views: ["calibrate"], name: "years", label: "Years back", initial: "",
    placeholder: "5" },
  { group: "fit", views: ["calibrate"], name: "rate_unit", label: "Rates in", initial: "",
    choices: { "": "Detect", percent: "Percent", decimal: "Decimals" } },

  { group: "file", views: ["book"], name: "fill", label: "Defaults", initial: "rates",
    choices: { rates: "Rate model", all: "All fields" } },
  { group: "reading", views: ["book"], name: "book_column", sends: "column", label: "Columns",
    initial: "", placeholder: "spot=Mark, strike=Basis" },
  { group: "reading", views: ["calibrate"], name: "fit_column", sends: "column", label: "Columns",
    initial: "", placeholder: "rate=DGS3MO" },
  { group: "reading", views: TABLES, name: "decimal", label: "Decimals", initial: "",
    choices: { "": "Detect", point: "1.5", comma: "1,5" } },
  { group: "reading", views: TABLES, name: "date_order", label: "Dates", initial: "",
    choices: { "": "Detect", dmy: "Day first", mdy: "Month first", ymd: "Year first" } },
  { group: "reading", views: TABLES, name: "encoding", label: "Encoding", initial: "",
    placeholder: "detect" },
];

export const FIELDS = [...MARKET, ...OPTIONS];

/** @type {State} */
export const INITIAL = Object.fromEntries(FIELDS.map((field) => [field.name, field.initial]));

/**
 * A slider's range from 0 to `high`, in some hundreds of round steps.
 * @param {number} high
 * @returns {Slider}
 */
function share(high) {
  const end = high > 0 && Number.isFinite(high) ? high : 1;
  return [0, end, Number(`1e${Math.floor(Math.log10(end)) - 2}`)];
}

/**
 * The decade that holds the strike. No move of the slider leaves it, so the range stays still.
 * @param {State} state
 * @returns {Slider}
 */
function strikeSlider(state) {
  const decade = Math.ceil(Math.log10(Number(state.strike) / 200) - 1e-9);
  const times = (/** @type {number} */ value) =>
    Number(`${value}e${Number.isFinite(decade) ? decade : 0}`);
  return [times(21), times(200), times(1)];
}

/**
 * @param {State} state
 * @returns {Slider}
 */
function rateSlider(state) {
  const [least, most] = quotableRates(state);
  const [low, high] = [Math.max(least, -0.02), Math.min(most, 0.12)];
  return low < high ? [low, high, 0.0002] : [least, most, 0.0002];
}

/**
 * The lowest and highest short rate at which the model can be quoted.
 * @param {State} state
 * @returns {[number, number]}
 */
export function quotableRates(state) {
  const rows = state.model === "tabulated" ? firstColumn(state.coefficients) : [];
  if (rows.length > 1) return [Math.max(rows[0], -0.5), Math.min(rows[rows.length - 1], 1)];
  return [state.model === "cir" ? 0 : -0.5, 1];
}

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
