/** @file The place of one kind of file. In the page it is the element whose `data-takes` is that kind. */

import { button, element, find } from "../dom.js";

/** @import { Remedy } from "../status.js" */

/**
 * @typedef {"book" | "chain" | "portfolio" | "parameters" | "yields" | "rate_history" |
 *   "stock_history" | "dividend_history"} Kind
 */

/**
 * The inputs of a calibration, under the names that its route gives them.
 * @type {Kind[]}
 */
export const HISTORIES = ["yields", "rate_history", "stock_history", "dividend_history"];

/**
 * @param {File[]} files
 * @returns {string}
 */
const namesOf = (files) => files.map(({ name }) => name).join(", ");

export class Slot {
  /**
   * A history may come in parts, as the Treasury's does by year. Any other kind has one file.
   * @type {File[]}
   */
  files = [];
  /** The number of changes of file, since an edited file keeps its name. */
  version = 0;
  #root;
  #takesParts;
  #sheets = element("select");
  #sheetRow = element("label", { class: "sheets", hidden: "" }, "Sheet ", this.#sheets);
  #refusal = element("p", { class: "banner refusal", role: "alert", hidden: "" });

  /**
   * @param {Kind} kind
   * @param {object} listener
   * @param {(files: File[]) => void} listener.chosen
   * @param {() => void} listener.removed
   * @param {() => void} listener.turned Told of another sheet.
   */
  constructor(kind, { chosen, removed, turned }) {
    this.#root = find(`[data-takes=${kind}]`);
    this.#takesParts = HISTORIES.includes(kind);
    const input = element("input", { type: "file", hidden: "" });
    input.multiple = this.#takesParts;
    find(".remove", this.#root).after(input, this.#sheetRow);
    this.#root.append(this.#refusal);
    find(".choose", this.#root).addEventListener("click", () => input.click());
    input.addEventListener("change", () => {
      chosen([...(input.files ?? [])]);
      // Without this, the same file, once edited, could not be chosen again.
      input.value = "";
    });
    this.#sheets.addEventListener("change", turned);
    find(".remove", this.#root).addEventListener("click", removed);
    const more = this.#root.querySelector(".more");
    more?.addEventListener(
      "click",
      () => (more.ariaExpanded = String(more.ariaExpanded !== "true")),
    );
  }

  /** @returns {{ sheet?: string }} The query's sheet. Without one, the service chooses. */
  get sheet() {
    return this.#sheets.value ? { sheet: this.#sheets.value } : {};
  }

  /**
   * @param {File[]} files The files that replace those in the slot.
   * @param {string[]} [sheets] The first file's sheets, if it is a workbook.
   */
  hold(files, sheets = []) {
    this.files = this.#takesParts ? files : files.slice(0, 1);
    this.version += 1;
    this.#sheets.replaceChildren(
      element("option", { value: "" }, "Automatic"),
      ...sheets.map((name) => element("option", { value: name }, name)),
    );
    this.#sheetRow.hidden = sheets.length < 2;
    this.#root.classList.toggle("filled", files.length > 0);
    const left = namesOf(files.slice(this.files.length));
    find(".name", this.#root).replaceChildren(
      namesOf(this.files),
      left && element("small", { class: "error" }, ` One at a time: ${left} left out.`),
    );
  }

  /**
   * Says why a file was not taken. The slot keeps what it had.
   * @param {string} message An empty one clears the last.
   * @param {Remedy[]} remedies
   */
  refuse(message, ...remedies) {
    const buttons = remedies.map(({ label, action }) => button(label, action));
    this.#refusal.replaceChildren(element("span", {}, message), ...buttons);
    this.#refusal.hidden = !message;
  }
}
