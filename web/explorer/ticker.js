/**
 * @file Keeps the quote up with the fields.
 *
 * A quote is read from a surface, which may take a second to solve. While surfaces are that slow
 * the point engine quotes each state at once, and no surface is begun until the fields rest.
 */

import { Problem } from "./api.js";
import { hasPointEngine, quoteOf, whyNoSurface, withGreeks } from "./quoting.js";
import { Runner } from "./runner.js";
import { sceneOf } from "./scene.js";
import { parametersOf, pointOf, strayPercentages } from "./state.js";

/** @import { State } from "./fields.js" */
/** @import { Quoted } from "./quoting.js" */
/** @import { Scene } from "./scene.js" */

/** A solve that takes longer than this does not seem to follow a slider. */
const SLOW_MILLISECONDS = 150;
/** Fields that have been still for this long are at rest. */
const REST_MILLISECONDS = 200;

/**
 * @param {number} milliseconds
 * @returns {Promise<void>}
 */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * The quote that follows reports any fault, so one of a call that only adds to it is dropped.
 * @param {unknown} error
 * @returns {undefined}
 */
function dropped(error) {
  if (error instanceof Problem || error instanceof DOMException) return;
  throw error;
}

/**
 * Two states that share a surface have the same key. An implied volatility moves with the point.
 * @param {State} state
 * @returns {string}
 */
const surfaceKey = (state) => JSON.stringify([parametersOf(state), state.price && pointOf(state)]);

export class Ticker {
  #show;
  #points = new Runner();
  #greeks = new AbortController();
  /** States are counted, so that no quote replaces a newer one. */
  #turn = 0;
  #shownTurn = 0;
  /** The key of the last surface to be solved. */
  #solved = "";
  #isSlow = false;
  /**
   * The page opens on its final digits: there is no slider to keep up with yet.
   * @type {State | undefined}
   */
  #opening;

  /** @param {(quoted: Quoted) => void} show */
  constructor(show) {
    this.#show = show;
  }

  /**
   * Starts quoting `state`. It must be called for each new state, in order.
   * @param {State} state
   * @returns {(signal: AbortSignal) => Promise<Scene | undefined>} Gets the state's final quote and
   *   shows it, unless the fields have moved on.
   */
  follow(state) {
    const turn = (this.#turn += 1);
    this.#greeks.abort();
    this.#opening ??= state;
    const mayLead = state !== this.#opening && hasPointEngine(state) && !whyNoSurface(state);
    if (mayLead && strayPercentages(state).length === 0) {
      this.#points.submit((signal) => this.#anticipate(state, turn, signal).catch(dropped));
    }
    return (signal) => this.#settle(state, turn, signal);
  }

  /**
   * After a failure, lets no quote still under way be shown.
   * @returns {boolean} Whether the latest state had been quoted by then.
   */
  close() {
    const isCurrent = this.#shownTurn === this.#turn;
    this.#shownTurn = this.#turn;
    return isCurrent;
  }

  /**
   * Adds the further Greeks that the point engine could not give. They take six more solves, so
   * they wait for the plots, and nothing waits for them.
   * @param {Quoted} quoted
   */
  async complete(quoted) {
    if (quoted.quote.vega !== undefined || this.#shownTurn !== this.#turn) return;
    const { signal } = (this.#greeks = new AbortController());
    await pause(REST_MILLISECONDS);
    const whole = await withGreeks(quoted, quoted.state.engine, signal).catch(dropped);
    if (!signal.aborted) this.#show(whole ?? { ...quoted, quote: { ...quoted.quote, vega: null } });
  }

  /**
   * @param {State} state
   * @returns {boolean} Whether its surface is likely to take long.
   */
  #lags(state) {
    return this.#isSlow && surfaceKey(state) !== this.#solved;
  }

  /**
   * @param {State} state
   * @param {number} turn
   * @param {AbortSignal} signal
   */
  async #anticipate(state, turn, signal) {
    if (!this.#lags(state)) await pause(SLOW_MILLISECONDS);
    if (turn <= this.#shownTurn) return;
    const quoted = await quoteOf({ ...state, engine: "point" }, signal);
    if (turn > this.#shownTurn) this.#offer({ ...quoted, state }, turn);
  }

  /**
   * @param {State} state
   * @param {number} turn
   * @param {AbortSignal} signal
   * @returns {Promise<Scene | undefined>}
   */
  async #settle(state, turn, signal) {
    if (whyNoSurface(state)) {
      return this.#offer(await sceneOf(await quoteOf(state, signal), signal), turn);
    }
    if (this.#lags(state)) {
      await pause(REST_MILLISECONDS);
      if (turn !== this.#turn) return;
    }
    const scene = await sceneOf(await this.#timed(state, signal), signal);
    const isCheap = hasPointEngine(state) && state.engine === "auto";
    const whole = isCheap ? await withGreeks(scene, "point", signal).catch(dropped) : undefined;
    signal.throwIfAborted();
    return this.#offer(whole ?? scene, turn);
  }

  /**
   * @param {State} state
   * @param {AbortSignal} signal
   * @returns {Promise<Quoted>}
   */
  async #timed(state, signal) {
    const key = surfaceKey(state);
    if (key === this.#solved) return quoteOf(state, signal);
    let isSlow = false;
    const timer = setTimeout(() => (this.#isSlow = isSlow = true), SLOW_MILLISECONDS);
    const quoted = await quoteOf(state, signal).finally(() => clearTimeout(timer));
    [this.#solved, this.#isSlow] = [key, isSlow];
    return quoted;
  }

  /**
   * @template {Quoted} T
   * @param {T} quoted
   * @param {number} turn
   * @returns {T}
   */
  #offer(quoted, turn) {
    if (turn >= this.#shownTurn) {
      this.#shownTurn = turn;
      this.#show(quoted);
    }
    return quoted;
  }
}
