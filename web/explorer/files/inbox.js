/** @file Takes files from a drop or a chooser, and keeps each in the slot of its kind. */

import { element, find } from "../dom.js";
import { HISTORIES, kindOf } from "./kinds.js";
import { sheetNames } from "./workbook.js";

/** @import { Kind } from "./kinds.js" */

/** The place of one kind of file. In the page it is the element whose `data-takes` is that kind. */
export class Slot {
  /**
   * A history may come in parts, as the Treasury's does by year. Any other kind has one file.
   * @type {File[]}
   */
  files = [];
  /** Counts changes of file, since an edited file keeps its name. */
  version = 0;
  #root;
  #takesParts;
  #sheets = element("select");
  #sheetRow = element("label", { class: "sheets", hidden: "" }, "Sheet ", this.#sheets);

  /**
   * @param {Kind} kind
   * @param {(files: File[]) => void} chosen
   * @param {() => void} changed
   */
  constructor(kind, chosen, changed) {
    this.#root = find(`[data-takes=${kind}]`);
    this.#takesParts = HISTORIES.includes(kind);
    const input = element("input", { type: "file", hidden: "" });
    input.multiple = this.#takesParts;
    this.#root.append(input, this.#sheetRow);
    find(".choose", this.#root).addEventListener("click", () => input.click());
    input.addEventListener("change", () => {
      chosen([...(input.files ?? [])]);
      // Or else the same file, once edited, could not be chosen again.
      input.value = "";
    });
    this.#sheets.addEventListener("change", changed);
    this.#root.querySelector(".remove")?.addEventListener("click", () => {
      this.hold([]);
      changed();
    });
  }

  /** @returns {{ sheet?: string }} For the request. Without it, the service chooses. */
  get sheet() {
    return this.#sheets.value ? { sheet: this.#sheets.value } : {};
  }

  /**
   * @param {File[]} files In place of those that it held.
   * @param {string[]} [sheets] The first one's, if it is a workbook.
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
}

/**
 * @param {File[]} files
 * @returns {string}
 */
const namesOf = (files) => files.map(({ name }) => name).join(", ");

export class Inbox {
  /** @type {Map<Kind, Slot>} */
  #slots = new Map();
  #listener;

  /**
   * @param {object} listener
   * @param {() => Kind} listener.fallback The kind of a file that does not show its own.
   * @param {() => void} listener.reading Told as soon as files come.
   * @param {(taken: Kind[], replaced: Kind[]) => void} listener.changed Told once they are in their
   *   slots: their kinds, and those of them that took the place of files of other names.
   */
  constructor(listener) {
    this.#listener = listener;
    for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
      addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        const box = event.target instanceof Element ? event.target.closest("[data-takes]") : null;
        document.body.classList.toggle("dragging", type === "dragover" && !box);
        document.querySelector(".aimed")?.classList.remove("aimed");
        box?.classList.toggle("aimed", type === "dragover");
        const kind = /** @type {Kind | undefined} */ (box?.getAttribute("data-takes") ?? undefined);
        if (type === "drop") this.take([...event.dataTransfer.files], kind);
      });
    }
  }

  /**
   * @param {Kind} kind
   * @returns {Slot} The same for each call.
   */
  slot(kind) {
    const changed = () => this.#listener.changed([], []);
    const slot =
      this.#slots.get(kind) ?? new Slot(kind, (files) => this.take(files, kind), changed);
    this.#slots.set(kind, slot);
    return slot;
  }

  /**
   * @param {File[]} files
   * @param {Kind} [aim] The slot that the user gave them to.
   */
  async take(files, aim) {
    if (files.length === 0) return;
    this.#listener.reading();
    /** @type {Map<Kind, File[]>} */
    const sorted = new Map();
    for (const file of files) {
      // A folder cannot be read, which its request will report.
      const seen = await kindOf(file).catch(() => undefined);
      const kind = destination(seen, aim, files.length) ?? this.#listener.fallback();
      sorted.set(kind, [...(sorted.get(kind) ?? []), file]);
    }
    /** @type {Kind[]} */
    const replaced = [];
    for (const [kind, own] of sorted) {
      const slot = this.slot(kind);
      if (slot.files.length > 0 && namesOf(slot.files) !== namesOf(own)) replaced.push(kind);
      slot.hold(own, await sheetNames(own[0]));
    }
    this.#listener.changed([...sorted.keys()], replaced);
  }
}

/**
 * A lone file goes where it was aimed, if it could be meant for there: one history for another, or
 * a book for a chain. That is how a wrong guess at its kind is overruled.
 * @param {Kind | undefined} seen
 * @param {Kind | undefined} aim
 * @param {number} count Of the files that came together.
 * @returns {Kind | undefined}
 */
function destination(seen, aim, count) {
  if (!seen || !aim) return seen ?? aim;
  const family = (/** @type {Kind} */ kind) =>
    HISTORIES.includes(kind) ? "history" : kind === "parameters" ? "json" : "options";
  return count === 1 && family(seen) === family(aim) ? aim : seen;
}
