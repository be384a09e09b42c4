/** @file The state: how it changes, and how it keeps step with the address bar. */

import { today } from "./dates.js";
import { FIELDS, INITIAL } from "./fields.js";
import { ofFiles } from "./files/fields.js";
import { fromFragment, toFragment } from "./link.js";
import { asDecimals, rounded } from "./numbers.js";
import { asStyle, fieldNamed, replacerOf } from "./state.js";

/** @import { Field, State } from "./fields.js" */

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

  /** Takes the state from the address bar. Its step in the history has the fields of other views. */
  load() {
    clearTimeout(this.#timer);
    const beneath = { ...INITIAL, ...history.state, ...ofFiles(this.state) };
    ({ state: this.state, ignored: this.ignored } = fromFragment(location.hash, beneath));
    // What a link says of a file is taken once, and must not come back with a reload.
    if (Object.entries(ofFiles(this.state)).some(([name, text]) => text !== beneath[name])) {
      this.#write();
    }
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
      if (value === undefined || !replacerOf(name, this.state)) continue;
      this.state = { ...this.state, [name]: String(rounded(value, DERIVED_DIGITS)) };
    }
  }

  /**
   * Moves to `state`, as a step in the history.
   * @param {State} state
   */
  go(state) {
    this.#write();
    if (toFragment(state) !== location.hash) history.pushState(state, "", toFragment(state));
    this.#set(state);
  }

  #write() {
    clearTimeout(this.#timer);
    history.replaceState(this.state, "", toFragment(this.state));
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
  const state = { ...before, ...Object.fromEntries(Object.entries(changes).map(asStyle)) };
  // Of the fields that say the same, the one that was edited last holds.
  for (const { name, replaces } of FIELDS) {
    const isRival = (/** @type {Field} */ other) =>
      other.name === replaces
        ? other.name in changes
        : other.replaces === replaces && changes[other.name];
    if (replaces && !(name in changes) && FIELDS.some(isRival)) state[name] = "";
  }
  if (changes.expiry && !state.valuation_date) state.valuation_date = today();
  if (state.exercise_style === "perpetual" && before.exercise_style !== "perpetual") {
    state.option_type = changes.option_type ?? "put";
  }

  const maturity = Number(state.maturity);
  if (state.maturity !== before.maturity && maturity > 0 && Number(state.t) > maturity) {
    state.t = state.maturity;
  }
  // A curve has a short rate of its own, and no other model has.
  const isNewModel = state.model !== before.model;
  if (!("r" in changes) && state.model === "hull_white") {
    if (isNewModel || state.curve !== before.curve) state.r = "";
  } else if (!("r" in changes) && isNewModel) {
    state.r ||= INITIAL.r;
  }

  state.vary = fieldNamed(state.vary, state)?.name ?? INITIAL.vary;
  if (state.vary !== before.vary) state.values = valuesAround(state);
  return state;
}

/**
 * Three values to compare, about the varied field's own.
 * @param {State} state
 * @returns {string}
 */
function valuesAround(state) {
  const value = Number(asDecimals(state[state.vary]));
  const [low, high] = fieldNamed(state.vary, state)?.slider?.(state) ?? [0, 1];
  // A negative yield has no surface.
  const least = state.vary === "dividend_yield" ? 0 : low;
  const spread = state.vary === "strike" ? 0.1 : 0.5;
  const values =
    value && state.vary !== "correlation" && (value > 0 || least < 0)
      ? [1 - spread, 1, 1 + spread].map((factor) => factor * value)
      : [least / 2, (least + high) / 4, high / 2];
  return values.map((each) => rounded(each, 6)).join(", ");
}
