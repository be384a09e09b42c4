/** @file Takes files from a drop or a chooser, and keeps each in the slot of its kind. */

import { Problem, ask } from "../api.js";
import { askForKey } from "../key.js";
import { forgotten } from "./fields.js";
import { HISTORIES, Slot } from "./slot.js";

/** @import { State } from "../fields.js" */
/** @import { Owner } from "./fields.js" */
/** @import { Kind } from "./slot.js" */

/** @typedef {{ kind: Kind | null, sheets: string[] }} Description The answer of `POST /file-kind`. */

/**
 * Each kind in words, and its family. A file may well be mistaken for another of its family.
 * @type {Record<Kind, [words: string, family: string]>}
 */
const KINDS = {
  book: ["a book", "options"],
  chain: ["a chain", "options"],
  portfolio: ["a portfolio", "options"],
  parameters: ["a parameter file", "parameters"],
  yields: ["a file of yields", "history"],
  rate_history: ["a short rate's history", "history"],
  stock_history: ["a stock's closes", "history"],
  dividend_history: ["a stock's dividends", "history"],
};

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
   * @param {(taken: Kind[], changes: State) => void} listener.changed Told once they are in their
   *   slots: their kinds, and a blank for all that was said of the files that have gone.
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
    const slot =
      this.#slots.get(kind) ??
      new Slot(kind, {
        chosen: (files) => this.take(files, kind),
        removed: () => this.#listener.changed([], forgotten(this.#place(kind, []))),
        turned: () => this.#listener.changed([], {}),
      });
    this.#slots.set(kind, slot);
    return slot;
  }

  /**
   * Asks the service what each file is, and puts it in the slot of its kind.
   * @param {File[]} files
   * @param {Kind} [aim] The slot that the user gave them to.
   * @param {State} [known] What is known of them.
   */
  async take(files, aim, known = {}) {
    if (files.length === 0) return;
    this.#listener.reading();
    // Files are placed in the order that they came, however long each takes to send.
    const turn = this.#lastTurn.then(() => describe(files));
    this.#lastTurn = turn;
    const descriptions = await turn;
    if (!descriptions) {
      askForKey(() => this.take(files, aim, known));
      return this.#listener.changed([], {});
    }
    for (const slot of this.#slots.values()) slot.refuse("");
    /** @type {Map<Kind, File[]>} */
    const sorted = new Map();
    for (const file of files) {
      const seen = descriptions.get(file)?.kind;
      // A lone file goes where it was aimed, so that the user can overrule a wrong guess at its kind.
      const kind =
        (files.length === 1 ? aim : undefined) ?? seen ?? aim ?? this.#listener.fallback();
      if (seen && KINDS[seen][1] !== KINDS[kind][1]) this.#refuse(file, kind, seen);
      else sorted.set(kind, [...(sorted.get(kind) ?? []), file]);
    }
    const hadHistories = this.#holdsHistories();
    // Of a saved market and the files for a new one that come together, the saved one stands.
    const ended = [...sorted]
      .sort(([a], [b]) => Number(a === "parameters") - Number(b === "parameters"))
      .flatMap(([kind, own]) => this.#place(kind, own, descriptions.get(own[0])?.sheets))
      .filter((owner) => hadHistories || !["fit", "histories"].includes(owner));
    this.#listener.changed([...sorted.keys()], { ...forgotten(ended), ...known });
  }

  /**
   * @param {File} file
   * @param {Kind} aim
   * @param {Kind} seen
   */
  #refuse(file, aim, seen) {
    this.slot(aim).refuse(`This is not ${KINDS[aim][0]}: ${file.name} is ${KINDS[seen][0]}.`, {
      label: "Use it as that",
      action: () => this.take([file], seen),
    });
  }

  /** @returns {boolean} */
  #holdsHistories() {
    return HISTORIES.some((kind) => this.slot(kind).files.length > 0);
  }

  /**
   * What was said before a slot had any file is meant for its first, and does not end here.
   * @param {Kind} kind
   * @param {File[]} files
   * @param {string[]} [sheets]
   * @returns {Owner[]} Those that have ended.
   */
  #place(kind, files, sheets) {
    const isReplaced = this.slot(kind).files.length > 0;
    this.slot(kind).hold(files, sheets);
    if (kind === "book" || kind === "chain" || kind === "portfolio")
      return isReplaced ? [kind] : [];
    // A saved market and the files for a new one replace each other.
    for (const rival of kind === "parameters" ? HISTORIES : ["parameters"]) {
      this.slot(/** @type {Kind} */ (rival)).hold([]);
    }
    return isReplaced || kind === "parameters" ? ["histories", "fit"] : ["histories"];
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
