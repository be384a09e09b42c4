/** @file The state as the fragment of a URL. */

import { queryString } from "./api.js";
import { FIELDS, INITIAL } from "./fields.js";
import { isActive, withNamed } from "./state.js";

/** @import { State } from "./fields.js" */

/**
 * Every field in use is written, so that a link does not depend on the page's initial values.
 * @param {State} state
 * @returns {string}
 */
export function toFragment(state) {
  const fields = FIELDS.filter((field) => isActive(field, state));
  return `#${queryString(Object.fromEntries(fields.map(({ name }) => [name, state[name]])))}`;
}

/**
 * Names are read as the API reads them. What is left out has its initial value.
 * @param {string} fragment
 * @returns {{ state: State, ignored: string[] }}
 */
export function fromFragment(fragment) {
  const { state, ignored } = withNamed(INITIAL, [...new URLSearchParams(fragment.slice(1))]);
  return { state, ignored: ignored.map((pair) => pair.join("=")) };
}
