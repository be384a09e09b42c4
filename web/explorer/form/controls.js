/** @file The kinds of control: numbers, dates, lists, menus, segments and tabs. */

import { button, element, find, reveal } from "../dom.js";
import { fieldNamed, plain, replacerOf } from "../state.js";
import { listFrom } from "./lists.js";

/** @import { Field, State } from "../fields.js" */

/** @typedef {(changes: State) => void} Change */

/**
 * @typedef {object} Control
 * @property {HTMLElement} input What the label and the error refer to.
 * @property {HTMLElement} [slider]
 * @property {HTMLElement} [picker]
 * @property {(state: State) => void} show
 */

/** More choices than this go in a menu. */
const MOST_SEGMENTS = 3;
const MOST_LIST_LINES = 6;
/** A pause this long means that a number has been typed to its end. */
const TYPING_MILLISECONDS = 350;

/**
 * @param {Field} field
 * @param {Change} change
 * @returns {Control}
 */
export function controlFor(field, change) {
  const choices = Object.entries(field.choices ?? {});
  if (choices.length > MOST_SEGMENTS) return menu(field, choices, change);
  if (choices.length > 0) return segments(field, choices, change);
  if (field.isDate) return date(field, change);
  return field.entry ? list(field, change) : number(field, change);
}

/**
 * @param {Field} field
 * @param {Change} change
 * @returns {Control}
 */
function number(field, change) {
  const { name, slider: range } = field;
  const input = element("input", { type: "text", autocomplete: "off", spellcheck: "false" });
  const showText = typed(input, (text) => change({ [name]: text }));
  const slider = range && element("input", { type: "range" });
  slider?.addEventListener("input", () => change({ [name]: slider.value }));
  return {
    input,
    slider,
    show(state) {
      const standIn = replacerOf(name, state)?.standsIn;
      showText(standIn ? "" : state[name]);
      const hasDefault = name === "r" && state.model === "hull_white";
      input.placeholder = standIn ?? (hasDefault ? "curve" : (field.placeholder ?? ""));
      if (!slider) return;
      [slider.min, slider.max, slider.step] = range(state).map(String);
      slider.value = plain(field, state[name]);
    },
  };
}

/**
 * A date is typed as text, since it may have a time of day. A button opens the browser's calendar.
 * @param {Field} field
 * @param {Change} change
 * @returns {Control}
 */
function date(field, change) {
  const { input, show } = number(field, change);
  const calendar = element("input", { type: "date", tabindex: "-1", "aria-hidden": "true" });
  calendar.addEventListener("change", () => change({ [field.name]: calendar.value }));
  const open = button("", () => calendar.showPicker(), {
    "aria-label": `Calendar: ${field.label}`,
  });
  return {
    input,
    picker: element("span", { class: "picker" }, calendar, open),
    show(state) {
      show(state);
      const day = state[field.name].slice(0, 10);
      calendar.valueAsDate = /^\d{4}-\d\d-\d\d$/.test(day) ? new Date(day) : null;
    },
  };
}

/**
 * A list has an entry on each line. Once the user leaves it, it shows how it was read.
 * @param {Field} field
 * @param {Change} change
 * @returns {Control}
 */
function list(field, change) {
  const { name, placeholder = "", entry = "" } = field;
  const input = element("textarea", { placeholder, spellcheck: "false", wrap: "off" });
  const read = (/** @type {string} */ text) => listFrom(text, field);
  const write = (/** @type {string} */ value) =>
    value.replaceAll(",", "\n").replaceAll(":", entry.includes(":") ? ": " : ":");
  const fit = () => (input.rows = Math.min(input.value.split("\n").length, MOST_LIST_LINES));
  const showText = typed(input, (text) => change({ [name]: text }), read);
  input.addEventListener("input", fit);
  input.addEventListener("blur", () => {
    input.value = write(read(input.value));
    fit();
  });
  return {
    input,
    show(state) {
      showText(state[name], write(state[name]));
      fit();
    },
  };
}

/**
 * Commits what is typed into `input` after a pause, on Enter, and on leaving it. The same text
 * counts too: a value that was worked out from another then holds by itself.
 * @param {HTMLInputElement | HTMLTextAreaElement} input
 * @param {(value: string) => void} commit
 * @param {(text: string) => string} [read]
 * @returns {(value: string, text?: string) => void} A function to show a value set elsewhere.
 */
function typed(input, commit, read = (text) => text) {
  let [known, timer] = ["", 0];
  const settle = () => {
    if (!timer) return;
    clearTimeout(timer);
    timer = 0;
    commit((known = read(input.value)));
  };
  for (const type of ["change", "blur"]) input.addEventListener(type, settle);
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = window.setTimeout(settle, TYPING_MILLISECONDS);
  });
  return (value, text = value) => {
    if (value !== known && !timer) [known, input.value] = [value, text];
  };
}

/**
 * @param {Field} field
 * @param {[string, string][]} choices
 * @param {Change} change
 * @returns {Control}
 */
function menu({ name }, choices, change) {
  const options = choices.map(([value, label]) => element("option", { value }, label));
  const input = element("select", {}, ...options);
  input.addEventListener("change", () => change({ [name]: input.value }));
  return {
    input,
    show(state) {
      // Only a parameter of the current model can be varied.
      for (const option of name === "vary" ? options : []) {
        option.hidden = option.disabled = fieldNamed(option.value, state)?.name !== option.value;
      }
      input.value = state[name];
    },
  };
}

/**
 * @param {Field} field
 * @param {[string, string][]} choices
 * @param {Change} change
 * @returns {Control}
 */
function segments({ name }, choices, change) {
  const input = element("div", { class: "segments", role: "radiogroup" });
  const radios = choices.map(([value, label]) => {
    const radio = element("input", { type: "radio", name, value });
    radio.addEventListener("change", () => change({ [name]: value }));
    input.append(element("label", {}, radio, label));
    return radio;
  });
  return {
    input,
    show: (state) => radios.forEach((radio) => (radio.checked = radio.value === state[name])),
  };
}

/**
 * Each choice is the id of a panel. Arrow keys move between them.
 * @param {Field} field
 * @param {Change} change
 * @returns {Control}
 */
export function tabs({ name, choices = {} }, change) {
  const [input, panels] = [find("#tabs"), Object.keys(choices)];
  const buttons = panels.map((panel) => {
    const attributes = { id: `${panel}-tab`, role: "tab", "aria-controls": panel };
    find(`#${panel}`).setAttribute("aria-labelledby", attributes.id);
    return button(choices[panel], () => change({ [name]: panel }), attributes);
  });
  let shown = "";
  input.append(...buttons);
  input.addEventListener("keydown", (event) => {
    const from = buttons.findIndex((tab) => tab === event.target);
    const to = { ArrowLeft: from - 1, ArrowRight: from + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    buttons.at(to % buttons.length)?.focus();
    buttons.at(to % buttons.length)?.click();
  });
  return {
    input,
    show(state) {
      // Revealing a tab lays the page out, which each move of a slider must not do.
      if (state[name] === shown) return;
      shown = state[name];
      panels.forEach((panel, index) => {
        const isCurrent = panel === state[name];
        buttons[index].ariaSelected = String(isCurrent);
        buttons[index].tabIndex = isCurrent ? 0 : -1;
        find(`#${panel}`).hidden = !isCurrent;
        if (isCurrent) reveal(buttons[index]);
      });
    },
  };
}
