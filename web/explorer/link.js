/** @file The state as the fragment of a URL. */

import { queryString } from "./api.js";
import { FIELDS } from "./fields.js";
import { isActive, withNamed } from "./state.js";

/** @import { State } from "./fields.js" */

/**
 * Every field in use is written, so that a link does not depend on the page's initial values. A link
 * holds no file, and so nothing that was said of one.
 * @param {State} state
 * @returns {string}
 */
export function toFragment(state) {
  const fields = FIELDS.filter((field) => isActive(field, state) && !field.owner);
  return `#${queryString(Object.fromEntries(fields.map(({ name }) => [name, state[name]])))}`;
}

/**
 * Names are read as the API reads them.
 * @param {string} fragment
 * @param {State} beneath The values of what it leaves out.
 * @returns {{ state: State, ignored: string[] }}
 */
export function fromFragment(fragment, beneath) {
  const pairs = [...new URLSearchParams(fragment.slice(1))];
  const { state, ignored } = withNamed(beneath, pairs);
  // A curve has a short rate of its own.
  if (state.model === "hull_white" && !pairs.some(([name]) => ["r", "rate"].includes(name))) {
    state.r = "";
  }
  return { state, ignored: ignored.map((pair) => pair.join("=")) };
}
