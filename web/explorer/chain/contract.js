/** @file A contract of a chain, as the panel's own option. */

/** @import { State } from "../fields.js" */
/** @import { Contract } from "./smiles.js" */
/** @import { Fit } from "./solving.js" */

/** A field has room for so many, and they move the price by far less than a cent. */
const DECIMALS = 6;

/**
 * The market stays the panel's. The yield that the chain implied is the contract's own.
 * @param {Contract} contract It must have a fair price.
 * @param {Fit} fit
 * @returns {State}
 */
export function quoteOfContract(contract, { parameters }) {
  const brief = (/** @type {string} */ cell) => String(Number(Number(cell).toFixed(DECIMALS)));
  return {
    view: "value",
    x: brief(contract.spot),
    t: "0",
    option_type: contract.option_type,
    exercise_style: parameters.exercise_style ?? "american",
    exercise_from: "",
    underlying_type: parameters.underlying_type ?? "stock",
    strike: contract.strike,
    expiry: contract.expiry,
    valuation_date: contract.valuation_date,
    calendar: parameters.calendar,
    volatility: brief(contract.smile_volatility),
    implied_yield: brief(contract.dividend_yield),
  };
}
