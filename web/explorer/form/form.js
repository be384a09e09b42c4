/** @file A control for each field, kept in step with the state, with its error beside it. */

import { element, find, say } from "../dom.js";
import { FIELDS } from "../fields.js";
import { isUsed, replacerOf, senderOf } from "../state.js";
import { controlFor, tabs } from "./controls.js";
import { inLabels } from "./labels.js";

/** @import { Fault } from "../api.js" */
/** @import { Field, State } from "../fields.js" */
/** @import { Change, Control } from "./controls.js" */

export class Form {
  /** @type {Map<Field, Control & { row: HTMLElement, error: HTMLElement }>} */
  #rows = new Map();

  /** @param {Change} change */
  constructor(change) {
    for (const field of FIELDS) {
      const id = `field-${field.name}`;
      if (field.group === "tabs") {
        this.#rows.set(field, { ...tabs(field, change), row: find("#tabs"), error: element("p") });
        continue;
      }
      const control = controlFor(field, change);
      const label = element("label", { id: `${id}-label`, for: id });
      label.append(field.replaces ? `or ${field.label.toLowerCase()}` : field.label);
      if (field.symbol) label.append(" ", element("var", {}, field.symbol));
      if (field.entry) label.append(" ", element("small", {}, field.entry));
      const error = element("p", { id: `${id}-error`, class: "error", hidden: "" });
      control.input.id = id;
      for (const part of [control.input, control.slider]) {
        part?.setAttribute("aria-labelledby", label.id);
        part?.setAttribute("aria-describedby", error.id);
      }
      const row = element("div", { class: "field" }, label, control.slider ?? "", control.input);
      row.append(control.picker ?? "", error);
      find(`[data-group=${field.group}]`).append(row);
      this.#rows.set(field, { ...control, row, error });
    }
  }

  /** @param {State} state */
  show(state) {
    for (const [field, { row, show }] of this.#rows) {
      const isGiven = state[field.name] !== field.initial;
      const isWanted =
        isGiven || (field.isOffered?.(state) ?? true) || row.matches(":focus-within");
      row.hidden = !isUsed(field, state) || !isWanted;
      row.classList.toggle("derived", replacerOf(field.name, state) !== undefined);
      row.classList.toggle("given", isGiven || row.matches(":focus-within"));
      show(state);
    }
  }

  /**
   * Puts each fault beside its field, and clears the others.
   * @param {Fault[]} faults
   * @param {State} state
   * @returns {(Field | undefined)[]} The field of each fault, if the page has it.
   */
  showFaults(faults, state) {
    const senders = faults.map((fault) => senderOf(fault.field, state));
    for (const [field, { row, input, error }] of this.#rows) {
      const messages = faults
        .filter((_, index) => senders[index] === field)
        .map((fault) => (fault.field.includes("[") ? `${fault.field}: ` : "") + fault.message);
      const text = inLabels(messages.join("\n"));
      const isNew = text !== error.textContent;
      say(error, text);
      input.ariaInvalid = String(messages.length > 0);
      // The message stands under its field, which may be the last in sight.
      if (text && isNew && row.closest("#panel[open]")) row.scrollIntoView({ block: "nearest" });
    }
    return senders;
  }

  /**
   * Brings a field and its message into sight.
   * @param {Field} field
   */
  visit(field) {
    const { row, input } = this.#rows.get(field) ?? {};
    if (!row) return;
    row.closest("details")?.toggleAttribute("open", true);
    input?.focus({ preventScroll: true });
    row.scrollIntoView({ block: "nearest" });
  }
}
