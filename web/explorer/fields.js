/**
 * @file Everything that can be set on the page. A parameter has the name that the API gives it.
 *
 * Each value has one owner, and lives as long as that does. Those here belong to the market, the
 * contract or a view, and so to the address and its history. Those of `files/fields.js` belong to a
 * file.
 */

import { CALENDARS, OF_FILES } from "./files/fields.js";
import { rateSlider, share, strikeSlider } from "./sliders.js";

/** @import { Owner } from "./files/fields.js" */
/** @import { Slider } from "./sliders.js" */

/**
 * The text of every field, as it was typed. The service is the one judge of what is valid.
 * @typedef {Record<string, string>} State
 */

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
 * @property {(state: State) => boolean} [when] Whether the panel's contract has any use for it.
 * @property {Owner} [owner] The file that it describes.
 * @property {Record<string, string>} [choices] Labels by value.
 * @property {(state: State) => Slider} [slider] The usual range. Any value can be typed.
 * @property {string} [entry] For a list, what each line holds.
 * @property {string} [placeholder] What a blank means.
 * @property {string} [replaces] The field that is worked out from this one, while it is given.
 * @property {string} [standsIn] What that field then shows, if it has no one value.
 * @property {string} [sends] Its name in the API, where the panel has a field of that name.
 * @property {boolean} [isDate]
 * @property {boolean} [isDefault] Whether its initial value is the API's own, and so is not sent.
 * @property {boolean} [isNote] Whether it only says where the market came from, and is never sent.
 * @property {(state: State) => boolean} [isOffered] Whether it is on show while it is blank.
 * @property {boolean} [takesPercent] Whether `25%` is read as 0.25.
 */

/** @type {(state: State) => boolean} */
const expires = (state) => state.exercise_style !== "perpetual";
/** @type {(state: State) => boolean} */
const isOnStock = (state) => !expires(state) || state.underlying_type === "stock";

/** @type {Field[]} */
// prettier-ignore
export const MARKET = [
  { group: "point", name: "x", alias: "spot", label: "Stock price", symbol: "x", initial: "82.11",
    slider: (state) => share(2 * Number(state.strike)) },
  { group: "point", name: "r", alias: "rate", label: "Short rate", symbol: "r", initial: "0.0478",
    takesPercent: true, slider: rateSlider },
  { group: "point", name: "t", label: "Time", symbol: "t", initial: "0", placeholder: "0",
    when: expires, slider: (state) => share(Number(state.maturity)) },

  { group: "contract", name: "option_type", label: "Type", initial: "put",
    choices: { put: "Put", call: "Call" } },
  { group: "contract", name: "exercise_style", label: "Style", initial: "american", isDefault: true,
    choices: { american: "American", european: "European", bermudan: "Bermudan",
      perpetual: "Perpetual" } },
  { group: "contract", name: "strike", alias: "K", label: "Strike", symbol: "K", initial: "100",
    slider: strikeSlider },
  { group: "contract", name: "maturity", alias: "T", label: "Maturity", symbol: "T", initial: "1",
    when: expires, slider: () => [0.05, 10, 0.05] },
  { group: "contract", name: "expiry", label: "Expiry", initial: "", isDate: true,
    when: expires, replaces: "maturity", placeholder: "yyyy-mm-dd" },
  { group: "contract", name: "exercise_dates", label: "Exercise dates", initial: "0.25,0.5,0.75",
    when: (state) => state.exercise_style === "bermudan", entry: "date or time" },
  { group: "contract", name: "exercise_from", label: "Vests on", initial: "", isDate: true,
    when: (state) => state.exercise_style === "american", placeholder: "at once" },
  { group: "contract", name: "valuation_date", label: "Valuation date", initial: "", isDate: true,
    when: expires, placeholder: "yyyy-mm-dd" },
  { group: "contract", name: "calendar", label: "Calendar", initial: "", when: expires,
    choices: CALENDARS },

  { group: "stock", name: "underlying_type", label: "Underlying", initial: "stock", isDefault: true,
    when: expires, choices: { stock: "Stock", future: "Future" } },
  { group: "stock", name: "volatility", alias: "sigma", label: "Volatility", symbol: "σ",
    initial: "0.4", takesPercent: true, slider: () => [0.05, 1, 0.01] },
  { group: "stock", name: "price", label: "Market price", initial: "", replaces: "volatility",
    placeholder: "implies σ" },
  { group: "stock", name: "volatility_curve", label: "Term structure", initial: "", when: expires,
    replaces: "volatility", standsIn: "by term", entry: "date or time: σ", placeholder: "flat",
    takesPercent: true },
  { group: "stock", name: "dividend_yield", alias: "q", label: "Dividend yield", symbol: "q",
    initial: "0", placeholder: "0", when: isOnStock, takesPercent: true,
    slider: () => [-0.05, 0.15, 0.0025] },
  { group: "stock", name: "implied_yield", sends: "dividend_yield", label: "Expiry's yield",
    initial: "", when: isOnStock, replaces: "dividend_yield", standsIn: "implied",
    isOffered: () => false, takesPercent: true },
  { group: "stock", name: "dividends", label: "Cash dividends", initial: "", placeholder: "none",
    when: (state) => expires(state) && isOnStock(state), entry: "date or time: amount" },
  { group: "stock", name: "root", label: "Dividends of", initial: "", placeholder: "a ticker",
    isNote: true, when: isOnStock, isOffered: (state) => Boolean(state.dividends) },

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
  { group: "rates", name: "as_of", label: "Rates of", initial: "", isDate: true, isNote: true,
    isOffered: () => false },

  { group: "solver", name: "accuracy", label: "Accuracy", initial: "standard",
    choices: { fast: "Fast", standard: "Standard", high: "High" } },
  { group: "solver", name: "engine", label: "Engine", initial: "auto",
    choices: { auto: "Auto", integral: "Integral", pde: "PDE", point: "Point" } },
];

/** The parameters that are plain numbers, and so can be compared. */
const NUMBERS = MARKET.filter((field) => field.slider && field.group !== "point");

/** @type {Field[]} */
// prettier-ignore
const OPTIONS = [
  { group: "solver", name: "greeks", label: "Greeks", initial: "standard",
    choices: { standard: "Standard", all: "All" } },
  { group: "tabs", name: "view", label: "View", initial: "boundary",
    choices: { boundary: "Boundary", value: "Value", compare: "Compare", hedge: "Hedge",
      book: "Book", chain: "Chain", risk: "Risk", calibrate: "Calibrate" } },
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

  { group: "file", views: ["book"], name: "fill", label: "Defaults", initial: "rates",
    choices: { rates: "Rate model", all: "All fields" } },

  { group: "file", views: ["chain"], name: "borrow", label: "Borrow", initial: "implied",
    choices: { implied: "Implied", "": "Given yield" } },
  { group: "toolbar", views: ["chain"], name: "strikes", label: "Strikes", initial: "near",
    choices: { near: "Near the money", all: "All" } },

  { group: "scenarios", views: ["risk"], name: "spot_shifts", label: "Stock moves", initial: "",
    placeholder: "−15% to 15%", takesPercent: true },
  { group: "scenarios", views: ["risk"], name: "volatility_shifts", label: "Volatility moves",
    initial: "-5%, 0, 5%", placeholder: "0", takesPercent: true },
  { group: "scenarios", views: ["risk"], name: "rate_shifts", label: "Rate moves", initial: "",
    placeholder: "0", takesPercent: true },
  { group: "scenarios", views: ["risk"], name: "days_ahead", label: "Days ahead", initial: "",
    placeholder: "0" },
];

export const FIELDS = [...MARKET, ...OPTIONS, ...OF_FILES];

/** @type {State} */
export const INITIAL = Object.fromEntries(FIELDS.map((field) => [field.name, field.initial]));
