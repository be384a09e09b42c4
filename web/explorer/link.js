/** @file The state as the fragment of a URL. */

import { queryString } from "./api.js";
import { FIELDS, INITIAL, fieldNamed, isActive } from "./fields.js";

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
  const state = { ...INITIAL };
  const ignored = [];
  // These two decide which other fields there are.
  const rank = (/** @type {string[]} */ [name]) => (name === "model" || name === "view" ? 0 : 1);
  const pairs = [...new URLSearchParams(fragment.slice(1))].sort((a, b) => rank(a) - rank(b));
  for (const [name, text] of pairs) {
    const field = fieldNamed(name, state);
    if (field && (!field.choices || Object.hasOwn(field.choices, text))) state[field.name] = text;
    else ignored.push(`${name}=${text}`);
  }
  return { state, ignored };
}
