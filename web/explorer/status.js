/** @file What the page says of its own work: progress, warnings, and failures that belong to no field. */

import { button, element, find, say } from "./dom.js";
import { inLabels } from "./form/labels.js";

/** @import { Warning } from "./api.js" */

/** @typedef {{ label: string, action: () => void }} Remedy */

/** Quicker work shows no progress, which would only flicker. */
const PATIENCE_MILLISECONDS = 300;
const TICK_MILLISECONDS = 100;

const box = find("#progress");
const bar = /** @type {HTMLProgressElement} */ (find("progress", box));

/** @type {number | undefined} */
let timer;
/** The time at which the results were last up to date. */
let since = 0;

/**
 * Says what is under way, if it lasts.
 * @param {string} task
 * @param {number} [share] How much of it is done, where that is known.
 */
export function working(task, share) {
  say(find("#task"), task);
  if (share === undefined) bar.removeAttribute("value");
  else bar.value = share;
  if (timer !== undefined) return;
  since = performance.now();
  timer = window.setInterval(tick, TICK_MILLISECONDS);
  find("#results").ariaBusy = "true";
}

/**
 * @param {boolean} isBehind Whether more work follows at once.
 */
export function finished(isBehind) {
  since = performance.now();
  box.hidden = true;
  if (isBehind) return;
  clearInterval(timer);
  timer = undefined;
  find("#results").ariaBusy = "false";
}

function tick() {
  const elapsed = performance.now() - since;
  box.hidden = elapsed < PATIENCE_MILLISECONDS;
  find("#elapsed").textContent = `${(elapsed / 1000).toFixed(1)} s`;
}

/**
 * @param {string} message An empty message clears the failure.
 * @param {Remedy} [remedy]
 */
export function showFailure(message, remedy) {
  say(find("#failure p"), message);
  find("#failure").hidden = !message;
  say(find("#failure button"), remedy?.label ?? "");
  find("#failure button").onclick = remedy?.action ?? null;
}

/**
 * A plot reaches times and rates where the quote's accuracy may not hold. One warning of each kind
 * is shown, unless the quote shows the same.
 * @param {Warning[]} plotted
 * @param {Warning[]} quoted
 */
export function showWarnings(plotted, quoted) {
  const further = plotted.filter(({ message }) => !quoted.some((each) => each.message === message));
  const messages = new Map(further.map(({ code, message }) => [code, message])).values();
  find("#warnings").replaceChildren(
    ...[...messages].map((text) => caution(text, "In these plots")),
  );
}

/**
 * A warning, the service's or the page's own.
 * @param {string} message
 * @param {string} [subject] What it is about.
 * @param {Remedy[]} remedies
 * @returns {HTMLElement}
 */
export function caution(message, subject = "Warning", ...remedies) {
  const words = element("span", {}, `${subject}: ${inLabels(message)}.`);
  const buttons = remedies.map(({ label, action }) => button(label, action));
  return element("p", { class: "banner mild" }, words, ...buttons);
}
