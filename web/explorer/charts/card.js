/** @file The frame of every result: a title, its curl command, and its data as CSV. */

import { curl } from "../api.js";
import { download, toCsv } from "../csv.js";
import { button, element, say } from "../dom.js";

/** @import { Call } from "../api.js" */
/** @import { Rows } from "../csv.js" */

export class Card {
  /** The element that holds the result. */
  body = element("div", { class: "body" });
  #note = element("p", { class: "note" });
  #code = element("pre", { tabindex: "0" });
  #copy = button("Copy", () => this.#copyCommand());
  #command = element("div", { class: "command", hidden: "" }, this.#code, this.#copy);
  /** @type {() => Rows | File} */
  #data = () => [];
  #curl;

  /**
   * @param {HTMLElement} parent
   * @param {string} name The name of the card's element and of its CSV file.
   * @param {string} title
   */
  constructor(parent, name, title) {
    const toggle = button("curl", () => {
      this.#command.hidden = !this.#command.hidden;
      toggle.ariaExpanded = String(!this.#command.hidden);
    });
    this.#curl = toggle;
    toggle.ariaExpanded = "false";
    toggle.ariaLabel = `curl command: ${title}`;
    const save = button("CSV", () => this.#save(name), { "aria-label": `CSV: ${title}` });
    const header = element("header", {}, element("h2", {}, title), toggle, save);
    this.root = element("article", { id: name, class: "card", hidden: "" }, header, this.#note);
    this.root.append(this.#command, this.body);
    parent.append(this.root);
  }

  /**
   * @param {string} note The line under the title.
   * @param {Call[]} calls The calls that gave the result.
   * @param {() => Rows | File} data
   */
  show(note, calls, data) {
    // An equation is not broken across lines.
    say(this.#note, note.replaceAll(" = ", "\u00a0=\u00a0"));
    this.#curl.hidden = calls.length === 0;
    if (calls.length === 0) [this.#command.hidden, this.#curl.ariaExpanded] = [true, "false"];
    this.#code.textContent = calls.map(curl).join("\n");
    this.#copy.textContent = "Copy";
    this.#data = data;
    this.root.hidden = false;
  }

  /** @param {string} name */
  #save(name) {
    const data = this.#data();
    download(data instanceof File ? data : new File([toCsv(data)], `${name}.csv`));
  }

  async #copyCommand() {
    try {
      await navigator.clipboard.writeText(this.#code.textContent ?? "");
      this.#copy.textContent = "Copied";
    } catch {
      // There is no clipboard over plain HTTP to another machine.
      getSelection()?.selectAllChildren(this.#code);
      this.#copy.textContent = "Selected";
    }
  }
}
