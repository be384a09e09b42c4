/** @file The calls behind a chain: its smile, that smile's curves, its contracts, and its premiums. */

import { Problem, ask } from "../api.js";
import { FOR_EXCEL, blame, resultOf, rowsOf, upload } from "../files/results.js";
import { memory } from "../scene.js";
import { lentBy, saidOfFile } from "../state.js";
import { nearest, smilesOf } from "./smiles.js";

/** @import { Call, Warning } from "../api.js" */
/** @import { State } from "../fields.js" */
/** @import { Result } from "../files/results.js" */
/** @import { Slot } from "../files/slot.js" */
/** @import { Contract, Smile } from "./smiles.js" */

/**
 * The answer of `POST /smile`.
 * @typedef {{ parameters: Record<string, any>, warnings: Warning[],
 *   expiries: { expiry: string | null, forward: number, quotes: number, inside: number }[] }} Fit
 */

/**
 * A chain that has no `fit` has the reason in its place. Its `smiles` are those of one stock and day.
 * @typedef {Result & { contracts: Contract[], smiles: Smile[], fit: Fit | Problem,
 *   calls: Record<"contracts" | "fit" | "curves", Call> }} Chain
 */

/**
 * @param {unknown} error
 * @returns {Problem} The refusal of a file, which leaves the other calls to go on.
 */
function asAnswer(error) {
  if (error instanceof Problem && [400, 422].includes(error.status ?? 0)) return error;
  throw error;
}

/** Solves the file in the chain's slot, and remembers the answers until the file or its market changes. */
export class ChainSolver {
  #slot;
  /** @type {ReturnType<typeof memory<Fit | Problem>>} */
  #lastFit = memory();
  /** @type {ReturnType<typeof memory<Chain>>} */
  #lastChain = memory();

  /** @param {Slot} slot */
  constructor(slot) {
    this.#slot = slot;
  }

  /** @returns {File | undefined} */
  get file() {
    return this.#slot.files[0];
  }

  /**
   * @param {State} state Of any view.
   * @param {AbortSignal} signal
   * @returns {Promise<Fit | Problem>}
   */
  fit(state, signal) {
    const call = this.#call("smile", state);
    return this.#lastFit([this.#slot.version, call.query], () => ask(call, signal).catch(asAnswer));
  }

  /**
   * @param {State} state
   * @param {AbortSignal} signal
   * @returns {Promise<Chain>}
   */
  solve(state, signal) {
    const { query, body } = this.#call("chain", state);
    const work = () => this.#solve(state, signal).catch((error) => blame(narrowed(error), body));
    return this.#lastChain([this.#slot.version, query], work);
  }

  /**
   * @param {State} state
   * @param {AbortSignal} signal
   * @returns {Promise<Chain>}
   */
  async #solve(state, signal) {
    const calls = {
      contracts: this.#call("chain", state, { ...FOR_EXCEL, format: "csv", smile: "fit" }),
      fit: this.#call("smile", state),
      curves: this.#call("smile", state, { format: "csv" }),
    };
    const table = (/** @type {Call & { body: File }} */ call) =>
      resultOf(call, "volatilities", signal);
    const marked = await table(calls.contracts).catch(asAnswer);
    let contracts = marked instanceof Problem ? [] : rowsOf(marked);
    if (marked instanceof Problem || !contracts.some((row) => row.fair_price)) {
      const cause = contracts.map(({ error }) => /smile: (.*)/.exec(error)?.[1]).find(Boolean);
      const failure = `It ${cause ?? "has no live contract to be fitted to"}`;
      // Quotes that are too few for a smile still have their own volatilities.
      const unfitted = (/** @type {string} */ borrow) =>
        table(
          (calls.contracts = this.#call("chain", state, { ...FOR_EXCEL, format: "csv", borrow })),
        );
      const plain = await unfitted(state.borrow || "given").catch((error) => {
        // Futures have no borrow to imply.
        if (!asAnswer(error).faults.some(({ field }) => field === "borrow")) throw error;
        return unfitted("given");
      });
      contracts = rowsOf(plain);
      const fit = marked instanceof Problem ? marked : new Problem({ detail: failure });
      return { ...plain, contracts, smiles: smilesOf(contracts, []), fit, calls };
    }
    const [fit, curves] = await Promise.all([
      this.fit(state, signal),
      table(calls.curves).then(rowsOf, (error) => void asAnswer(error)),
    ]);
    return { ...marked, contracts, smiles: smilesOf(contracts, curves ?? []), fit, calls };
  }

  /**
   * @param {string} route
   * @param {State} state
   * @param {Record<string, string>} [options]
   * @returns {Call & { body: File }}
   */
  #call(route, state, options = {}) {
    const own = { ...state, view: "chain" };
    // A smile implies the borrow, where there is one, unless it is told not to.
    const query = { ...lentBy(own), ...saidOfFile(own), borrow: state.borrow ? "" : "given" };
    return upload(route, { ...query, ...options }, this.#slot);
  }
}

/**
 * The service lists all that a file lacks, which is more than the user need hear.
 * @param {unknown} error
 * @returns {unknown}
 */
function narrowed(error) {
  if (!(error instanceof Problem)) return error;
  if (error.status === 400) {
    return new Problem({
      status: 400,
      detail: `this is not a chain that can be read: ${error.message}`,
    });
  }
  const lacking = error.faults.filter(({ code }) => code === "required").map(({ field }) => field);
  if (lacking.includes("strike")) {
    const detail =
      "this is not a chain, for it has no column of strikes or of option symbols. If it has one, " +
      "name it under Columns, as in strike=Basis";
    return new Problem({ status: error.status, detail });
  }
  // Once the rest is known, calls and puts together imply the spot.
  if (!lacking.includes("x") || lacking.length === 1 || lacking.includes("option_type"))
    return error;
  const errors = error.faults.filter(({ field }) => field !== "x");
  return new Problem({ status: error.status, detail: error.message, errors }, error.notices);
}

/**
 * What the random rate adds to the put and the call nearest to each expiry's forward price.
 * @param {Fit} fit
 * @param {Smile[]} smiles
 * @param {AbortSignal} signal
 * @returns {Promise<{ call: Call, rows: Record<string, any>[] }>}
 */
export async function premiumsOf({ parameters, expiries }, smiles, signal) {
  const rows = smiles.flatMap(({ expiry, contracts }) => {
    const forward = expiries.find((each) => each.expiry === expiry.slice(0, 10))?.forward;
    const marked = contracts.filter((row) => row.fair_price);
    if (forward === undefined || marked.length === 0) return [];
    const { strike, spot } = nearest(marked, (row) => Number(row.strike) - forward);
    return ["put", "call"].map((type) => ({ option_type: type, expiry, strike, spot, bid: 0 }));
  });
  const call = { route: "chain", body: { ...parameters, greeks: "all", rows } };
  return { call, rows: rows.length > 0 ? (await ask(call, signal)).rows : [] };
}
