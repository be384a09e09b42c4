/** @file The row of expiries to choose from, each with its smile in small. */

import { extent } from "../charts/axes.js";
import { button, element, reveal } from "../dom.js";
import { fixed } from "../numbers.js";
import { TYPES, levelOf, nameOf } from "./smiles.js";

/** @import { Smile } from "./smiles.js" */

const [WIDTH, HEIGHT] = [64, 26];

export class Strip {
  root = element("div", { id: "expiries", role: "radiogroup", "aria-label": "Expiry", hidden: "" });
  /** @type {Smile[]} */
  #smiles = [];
  #choose;

  /** @param {(smile: Smile) => void} choose */
  constructor(choose) {
    this.#choose = choose;
    this.root.addEventListener("keydown", (event) => {
      const from = [...this.root.children].findIndex((tile) => tile === event.target);
      const to = { ArrowLeft: from - 1, ArrowRight: from + 1, Home: 0, End: -1 }[event.key];
      if (to === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      const index = (to + this.#smiles.length) % this.#smiles.length;
      choose(this.#smiles[index]);
      /** @type {HTMLElement} */ (this.root.children[index]).focus({ preventScroll: true });
    });
  }

  /**
   * @param {Smile[]} smiles
   * @param {Smile} current
   */
  show(smiles, current) {
    if (smiles !== this.#smiles)
      this.root.replaceChildren(...smiles.map((each) => this.#tile(each)));
    [this.#smiles, this.root.hidden] = [smiles, false];
    smiles.forEach((smile, index) => {
      const tile = /** @type {HTMLElement} */ (this.root.children[index]);
      [tile.ariaChecked, tile.tabIndex] = smile === current ? ["true", 0] : ["false", -1];
      if (smile === current) reveal(tile);
    });
  }

  /**
   * @param {Smile} smile
   * @returns {HTMLElement}
   */
  #tile(smile) {
    const level = levelOf(smile);
    const tile = button(nameOf(smile), () => this.#choose(smile), { role: "radio" });
    const text = level === null ? "none" : `${fixed(100 * level, 1)}%`;
    tile.append(sketch(smile), element("small", { title: "At the money" }, text));
    return tile;
  }
}

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @returns {SVGElement}
 */
function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

/**
 * @param {Smile} smile
 * @returns {SVGElement}
 */
function sketch({ marks, near = [0, 0] }) {
  const sides = TYPES.map(({ type }) =>
    marks[type].filter(({ strike }) => near[0] <= strike && strike <= near[1]),
  );
  const [left, right] = extent(near, 0);
  const [low, high] = extent(
    sides.flat().map(({ mid }) => mid),
    0.05,
  );
  const picture = shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "aria-hidden": "true" });
  sides.forEach((side, index) => {
    const points = side.map(({ strike, mid }) => [
      (WIDTH * (strike - left)) / (right - left),
      (HEIGHT * (high - mid)) / (high - low),
    ]);
    const line = shape("polyline", { points: points.join(" ") });
    line.style.stroke = `var(--${TYPES[index].colour})`;
    picture.append(line);
  });
  return picture;
}
