/** @file The call behind a portfolio's risk, and the smile that marks it. */

import { Problem, ask } from "../api.js";
import { readCalibration } from "../calibration/parameters.js";
import { blame } from "../files/results.js";
import { numbersIn } from "../form/lists.js";
import { lentBy, saidOfFile } from "../state.js";

/** @import { Call } from "../api.js" */
/** @import { ChainSolver } from "../chain/solving.js" */
/** @import { State } from "../fields.js" */
/** @import { Slot } from "../files/slot.js" */

/**
 * `openapi.yaml` says what each of these means.
 * @typedef {Record<"value" | "cash_delta" | "cash_gamma" | "theta_per_day" | "vega_per_point" |
 *   "dv01", number> & { delta: number | null }} Amounts
 * @typedef {Amounts & { left_out: number, error_estimates: Amounts }} Totals
 * @typedef {{ symbol: string, kind: "exercise" | "assignment", exercise: boolean,
 *   decision_date: string | null, critical_spot: number | null, shares: number,
 *   cost_of_not_exercising: number }} Alert
 * @typedef {Record<"spot_shift" | "volatility_shift" | "rate_shift" | "days_ahead" | "profit",
 *   number>} Scenario
 * @typedef {{ alerts: Alert[], totals: Totals, scenarios: Scenario[], notices: string[],
 *   underlyings: (Totals & { root: string | null, spot: number | null, hedge_shares: number })[],
 *   key_rates: { time: number, dv01: number, hedge_face_value: number }[],
 *   positions: Record<string, any>[] }} Risk
 */

/**
 * A smile, with what it says of its stock. Where there is none to use, `words` say why.
 * @typedef {{ words: string, parameters?: Record<string, unknown> }} Marking
 */

/** The lines of the plot are told apart by colour, and the theme has this many. */
const MOST_LINES = 6;
const SHIFTS = ["spot_shifts", "volatility_shifts", "rate_shifts", "days_ahead"];
/** What a smile's parameters add to the panel's market. */
// prettier-ignore
const OF_SMILE = ["smile", "root", "spot", "valuation_date", "calendar", "exercise_style",
  "underlying_type"];

/**
 * @param {ChainSolver} chain
 * @param {Slot} saved That of a parameter file, which may be a smile.
 * @param {State} state
 * @param {AbortSignal} signal
 * @returns {Promise<Marking>}
 */
export async function markingOf(chain, saved, state, signal) {
  const file = chain.file ?? saved.files[0];
  const fit = file && (await (chain.file ? chain.fit(state, signal) : readCalibration(file)));
  if (fit instanceof Problem) return { words: `${file.name} has no smile, and Chain says why` };
  if (!fit?.parameters.smile) return { words: "A chain of the stock would give it a smile" };
  // A smile that names no stock would be taken for any.
  if (!fit.parameters.root) {
    return { words: `${file.name} names no stock. To use its smile, give its Ticker in Chain` };
  }
  const { root, valuation_date: day } = fit.parameters;
  return {
    words: `${root}'s smile of ${String(day).slice(0, 10)}, from ${file.name}`,
    parameters: Object.fromEntries(OF_SMILE.map((name) => [name, fit.parameters[name]])),
  };
}

/**
 * @param {Slot} slot
 * @param {State} state
 * @param {Marking} marking
 * @returns {Call}
 */
export function callFor(slot, state, { parameters }) {
  const shifts = SHIFTS.map((name) => numbersIn(name, state[name], name !== "days_ahead"));
  if (shifts.slice(1).reduce((count, list) => count * (list.length || 1), 1) > MOST_LINES) {
    const message = `with the rate's moves and the days, these make more than ${MOST_LINES} lines`;
    throw Problem.of("volatility_shifts", message);
  }
  const query = { ...lentBy(state), ...saidOfFile(state), ...slot.sheet };
  const lists = SHIFTS.map((name, index) => [name, shifts[index].join(",")]);
  Object.assign(query, Object.fromEntries(lists.filter(([, list]) => list)));
  if (!parameters) return { route: "risk", query, body: slot.files[0] };
  const body = new FormData();
  body.append("file", slot.files[0]);
  body.append("parameters", new File([JSON.stringify(parameters)], "smile.json"));
  // The smile has each expiry's own yield.
  return { route: "risk", query: { ...query, dividend_yield: "" }, body };
}

/**
 * @param {Slot} slot
 * @param {State} state
 * @param {Marking} marking
 * @param {AbortSignal} signal
 * @returns {Promise<{ risk: Risk, call: Call, marking: Marking }>}
 */
export async function riskOf(slot, state, marking, signal) {
  const call = callFor(slot, state, marking);
  /** @type {Risk} */
  const risk = await ask(call, signal).catch((error) => blame(error, slot.files[0]));
  const root = marking.parameters?.root;
  if (!root || risk.underlyings.some((stock) => stock.root === root))
    return { risk, call, marking };
  const words = `The smile on the page is ${root}'s, and the portfolio has none of that stock`;
  return riskOf(slot, state, { words }, signal);
}
