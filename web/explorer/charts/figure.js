/** @file A card that holds a plot and its legend. */

import { element, say } from "../dom.js";
import { Card } from "./card.js";
import { Plot, aligned } from "./plot.js";

/** @import { Call } from "../api.js" */
/** @import { Rows } from "../csv.js" */
/** @import { Chart, Line } from "./plot.js" */

/** @typedef {"line" | "dashes" | "dots" | "area" | "dot" | "up" | "down"} Shape */

/**
 * @typedef {object} Content
 * @property {string} note
 * @property {Call[]} calls
 * @property {string} [remark] A sentence that explains the plot.
 * @property {HTMLElement[]} [legend] A legend in place of the lines' own.
 * @property {() => Rows} [rows] The CSV's rows, in place of the lines' values.
 */

/** @typedef {Omit<Content, "calls"> & Omit<Chart, "description">} Picture */

export class Figure {
  #card;
  #plot;
  #title;
  #legend = element("ul", { class: "legend" });
  #remark = element("p", { class: "remark", hidden: "" });

  /**
   * @param {HTMLElement} parent
   * @param {string} name
   * @param {string} title
   */
  constructor(parent, name, title) {
    this.#card = new Card(parent, name, title);
    this.#card.body.append(this.#remark);
    this.#plot = new Plot(this.#card.body);
    this.#card.body.append(this.#legend);
    this.#title = title;
  }

  /** @param {Picture & Pick<Content, "calls">} figure */
  show({ note, calls, remark = "", legend, rows, ...chart }) {
    say(this.#remark, remark);
    this.#card.show(note, calls, rows ?? (() => lineRows(chart.x.name, chart.lines)));
    this.#legend.replaceChildren(...(legend ?? chart.lines.map(lineEntry)));
    this.#plot.draw({ ...chart, description: `${this.#title}. ${note}` });
  }

  hide() {
    this.#card.root.hidden = true;
  }
}

/**
 * @param {Shape} shape
 * @param {string} colour A name in the theme.
 * @returns {HTMLElement}
 */
export function swatch(shape, colour) {
  const made = element("span", { class: `swatch ${shape}` });
  made.style.color = `var(--${colour})`;
  return made;
}

/**
 * @param {Shape} shape
 * @param {string} colour
 * @param {string} label
 * @returns {HTMLElement}
 */
export const entry = (shape, colour, label) => element("li", {}, swatch(shape, colour), label);

/**
 * @param {Line} line
 * @returns {HTMLElement}
 */
export const lineEntry = (line) => entry(line.dash ?? "line", line.colour, line.label);

/**
 * @param {string} axis
 * @param {Line[]} lines
 * @returns {Rows}
 */
function lineRows(axis, lines) {
  const columns = aligned(lines);
  const rows = [...columns[0].keys()].map((index) => columns.map((column) => column[index]));
  return [[axis, ...lines.map((line) => line.name)], ...rows];
}
