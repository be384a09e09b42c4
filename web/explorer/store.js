/** @file The state: how it changes, and how it keeps step with the address bar. */

import { FIELDS, INITIAL } from "./fields.js";
import { fromFragment, toFragment } from "./link.js";
import { asDecimals, rounded } from "./numbers.js";
import { fieldNamed, isDerived } from "./state.js";

/** @import { State } from "./fields.js" */

/** Browsers limit how often history may be written, and a slider would pass that limit. */
const WRITE_MILLISECONDS = 350;
const DERIVED_DIGITS = 5;

export class Store {
  state = INITIAL;
  /**
   * What could not be read in the link that gave this state.
   * @type {string[]}
   */
  ignored = [];
  #listener;
  #timer = 0;

  /** @param {() => void} listener Called after each change. */
  constructor(listener) {
    this.#listener = listener;
    addEventListener("hashchange", () => this.load());
  }

  /** Takes the state from the address bar. */
  load() {
    clearTimeout(this.#timer);
    ({ state: this.state, ignored: this.ignored } = fromFragment(location.hash));
    this.#listener();
  }

  /**
   * Edits some fields. Only a change of view is a step that Back undoes.
   * @param {State} changes
   */
  change(changes) {
    const state = withConsequences(changes, this.state);
    if (state.view !== this.state.view) return this.go(state);
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => this.#write(), WRITE_MILLISECONDS);
    this.#set(state);
  }

  /**
   * Sets many fields from a file, as a step that Back undoes.
   * @param {State} changes
   */
  fill(changes) {
    this.go(withConsequences(changes, this.state));
  }

  /**
   * Records what the service worked out for the derived fields. Nothing need be drawn again.
   * @param {Record<string, number | undefined>} values
   */
  derive(values) {
    for (const [name, value] of Object.entries(values)) {
      if (value === undefined || !isDerived(name, this.state)) continue;
      this.state = { ...this.state, [name]: String(rounded(value, DERIVED_DIGITS)) };
    }
  }

  /**
   * Moves to `state`, as a step in the history.
   * @param {State} state
   */
  go(state) {
    this.#write();
    if (toFragment(state) !== location.hash) history.pushState(null, "", toFragment(state));
    this.#set(state);
  }

  #write() {
    clearTimeout(this.#timer);
    history.replaceState(null, "", toFragment(this.state));
  }

  /** @param {State} state */
  #set(state) {
    [this.state, this.ignored] = [state, []];
    this.#listener();
  }
}

/**
 * Keeps an edit of one field from making another meaningless.
 * @param {State} changes
 * @param {State} before
 * @returns {State}
 */
function withConsequences(changes, before) {
  const state = { ...before, ...changes };
  // Of two fields that say the same, the one that was edited last holds.
  for (const { name, replaces } of FIELDS) {
    if (replaces && replaces in changes && !(name in changes)) state[name] = "";
  }
  if (changes.expiry && !state.valuation_date) state.valuation_date = today();

  const maturity = Number(state.maturity);
  if (state.maturity !== before.maturity && maturity > 0 && Number(state.t) > maturity) {
    state.t = state.maturity;
  }
  // Only a curve has a rate of its own.
  if (state.model !== before.model && state.model !== "hull_white" && !state.r) state.r = INITIAL.r;

  state.vary = fieldNamed(state.vary, state)?.name ?? INITIAL.vary;
  if (state.vary !== before.vary) state.values = valuesAround(state);
  return state;
}

/** @returns {string} Today's date on the user's own calendar. */
function today() {
  const now = new Date();
  return new Date(now.getTime() - 60_000 * now.getTimezoneOffset()).toISOString().slice(0, 10);
}

/**
 * Three values to compare, about the varied field's own.
 * @param {State} state
 * @returns {string}
 */
function valuesAround(state) {
  const value = Number(asDecimals(state[state.vary]));
  const [low, high] = fieldNamed(state.vary, state)?.slider?.(state) ?? [0, 1];
  const spread = state.vary === "strike" ? 0.1 : 0.5;
  const values =
    value && state.vary !== "correlation"
      ? [1 - spread, 1, 1 + spread].map((factor) => factor * value)
      : [low / 2, (low + high) / 4, high / 2];
  return values.map((each) => rounded(each, 6)).join(", ");
}
