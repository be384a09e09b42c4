/** @file Takes files from a drop or a chooser, and keeps each in the slot of its kind. */

import { Problem, ask } from "../api.js";
import { element, find } from "../dom.js";
import { askForKey } from "../key.js";

/**
 * @typedef {"book" | "chain" | "parameters" | "yields" | "rate_history" | "stock_history" |
 *   "dividend_history"} Kind
 */

/** @typedef {{ kind: Kind | null, sheets: string[] }} Description The answer of `POST /file-kind`. */

/**
 * The inputs of a calibration, under the names that its route gives them.
 * @type {Kind[]}
 */
export const HISTORIES = ["yields", "rate_history", "stock_history", "dividend_history"];

/** The place of one kind of file. In the page it is the element whose `data-takes` is that kind. */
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
      // Without this, the same file, once edited, could not be chosen again.
      input.value = "";
    });
    this.#sheets.addEventListener("change", changed);
    this.#root.querySelector(".remove")?.addEventListener("click", () => {
      this.hold([]);
      changed();
    });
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
  /** @type {Promise<unknown>} */
  #lastTurn = Promise.resolve();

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
   * @returns {Slot} The one slot of that kind.
   */
  slot(kind) {
    const changed = () => this.#listener.changed([], []);
    const slot =
      this.#slots.get(kind) ?? new Slot(kind, (files) => this.take(files, kind), changed);
    this.#slots.set(kind, slot);
    return slot;
  }

  /**
   * Asks the service what each file is, and puts it in the slot of its kind.
   * @param {File[]} files
   * @param {Kind} [aim] The slot that the user gave them to.
   */
  async take(files, aim) {
    if (files.length === 0) return;
    this.#listener.reading();
    // Files are placed in the order that they came, however long each takes to send.
    const turn = this.#lastTurn.then(() => describe(files));
    this.#lastTurn = turn;
    const descriptions = await turn;
    if (!descriptions) {
      askForKey(() => this.take(files, aim));
      return this.#listener.changed([], []);
    }
    /** @type {Map<Kind, File[]>} */
    const sorted = new Map();
    for (const file of files) {
      const seen = descriptions.get(file)?.kind ?? undefined;
      const kind = destination(seen, aim, files.length) ?? this.#listener.fallback();
      sorted.set(kind, [...(sorted.get(kind) ?? []), file]);
    }
    /** @type {Kind[]} */
    const replaced = [];
    for (const [kind, own] of sorted) {
      const slot = this.slot(kind);
      if (slot.files.length > 0 && namesOf(slot.files) !== namesOf(own)) replaced.push(kind);
      slot.hold(own, descriptions.get(own[0])?.sheets);
    }
    this.#listener.changed([...sorted.keys()], replaced);
  }
}

/**
 * A file that cannot be described, such as a folder, is left out: its own request will say why.
 * @param {File[]} files
 * @returns {Promise<Map<File, Description> | undefined>} Nothing, if the service wants a key first.
 */
async function describe(files) {
  const [descriptions, { signal }] = [new Map(), new AbortController()];
  for (const file of files) {
    try {
      descriptions.set(file, await ask({ route: "file-kind", body: file }, signal));
    } catch (error) {
      if (error instanceof Problem && error.status === 401) return;
    }
  }
  return descriptions;
}

/**
 * A lone file goes where it was aimed, if it could be meant for there: one history for another, or
 * a book for a chain. The user can thus overrule a wrong guess at its kind.
 * @param {Kind | undefined} seen
 * @param {Kind | undefined} aim
 * @param {number} count The number of files that came together.
 * @returns {Kind | undefined}
 */
function destination(seen, aim, count) {
  if (!seen || !aim) return seen ?? aim;
  const family = (/** @type {Kind} */ kind) =>
    HISTORIES.includes(kind) ? "history" : kind === "parameters" ? "json" : "options";
  return count === 1 && family(seen) === family(aim) ? aim : seen;
}
