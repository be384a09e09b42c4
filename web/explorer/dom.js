/** @file Finding and making elements. Strings only ever become text. */

/**
 * The element that `selector` must find.
 * @param {string} selector
 * @param {ParentNode} [root]
 * @returns {HTMLElement}
 */
export function find(selector, root = document) {
  const found = root.querySelector(selector);
  if (!(found instanceof HTMLElement)) throw new Error(`the page has no ${selector}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/**
 * @param {string} label
 * @param {() => void} action
 * @param {Record<string, string>} [attributes]
 * @returns {HTMLButtonElement}
 */
export function button(label, action, attributes = {}) {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", action);
  return made;
}

/**
 * Shows `text` in `target`, or hides it if there is none. The same text is not announced twice.
 * @param {HTMLElement} target
 * @param {string} text
 */
export function say(target, text) {
  if (target.textContent !== text) target.textContent = text;
  target.hidden = !text;
}

/**
 * Scrolls a row sideways until `item` is in it, and leaves the page where it is.
 * @param {HTMLElement} item
 */
export function reveal(item) {
  const row = item.parentElement;
  if (!row) return;
  const [inner, outer] = [item.getBoundingClientRect(), row.getBoundingClientRect()];
  if (inner.left >= outer.left && inner.right <= outer.right) return;
  row.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
}

/**
 * A table that scrolls, by keyboard too, where it does not fit.
 * @param {string} label
 * @param {string[]} headings
 * @param {(Node | string)[][]} rows
 * @param {(column: number) => boolean} [isText] Text stands to the left, and numbers to the right.
 * @returns {HTMLElement}
 */
export function table(label, headings, rows, isText = (column) => column === 0) {
  /** @type {(tag: "th" | "td", cells: (Node | string)[]) => HTMLElement} */
  const line = (tag, cells) =>
    element(
      "tr",
      {},
      ...cells.map((cell, column) => element(tag, isText(column) ? { class: "text" } : {}, cell)),
    );
  const [head, body] = [line("th", headings), rows.map((row) => line("td", row))];
  for (const heading of head.children) heading.setAttribute("scope", "col");
  return element(
    "div",
    { class: "table", role: "region", "aria-label": label, tabindex: "0" },
    element("table", {}, element("thead", {}, head), element("tbody", {}, ...body)),
  );
}

/**
 * A colour of the current theme, for a canvas.
 * @param {string} name A custom property of `theme.css`, without its dashes.
 * @returns {string}
 */
export function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}
