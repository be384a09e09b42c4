/** @file Joins the page: a change of state asks for a quote, and then draws the current view. */

import { Problem } from "./api.js";
import { button, find, say } from "./dom.js";
import { Form } from "./form.js";
import { askForKey } from "./key.js";
import { PRESETS, STUDIES, applied, isAt } from "./presets.js";
import { Runner } from "./runner.js";
import { sceneOf } from "./scene.js";
import { finished, showFailure, showWarnings, working } from "./status.js";
import { Store } from "./store.js";
import { bookView } from "./views/book.js";
import { boundaryView } from "./views/boundary.js";
import { compareView } from "./views/compare.js";
import { hedgeView } from "./views/hedge.js";
import { quoteView } from "./views/quote.js";
import { valueView } from "./views/value.js";

/** @import { State } from "./fields.js" */
/** @import { View } from "./scene.js" */

const store = new Store(refresh);
const runner = new Runner();
const change = (/** @type {State} */ changes) => store.change(changes);
const form = new Form(change);
const showQuote = quoteView(find("#quote"));

/** @type {Record<string, View>} */
const views = {
  boundary: boundaryView(find("#boundary .figures"), change),
  value: valueView(find("#value .figures")),
  compare: compareView(find("#compare .figures")),
  hedge: hedgeView(find("#hedge .figures")),
  book: bookView(find("#book .figures"), () => change({ view: "book" })),
};

const chips = [...PRESETS, ...STUDIES].map((preset) => {
  const chip = button(preset.label, () => store.go(applied(preset, store.state)));
  find(preset.finding ? "#studies" : "#presets").append(chip);
  return { preset, chip };
});

function refresh() {
  const { state, ignored } = store;
  form.show(state);
  for (const { preset, chip } of chips) chip.ariaPressed = String(isAt(preset, state));
  say(find("#finding"), STUDIES.find((study) => isAt(study, state))?.finding ?? "");
  say(find("#ignored"), ignored.length ? `Ignored in this link: ${ignored.join(", ")}` : "");
  runner.submit((signal) => draw(state, signal));
}

/**
 * @param {State} state
 * @param {AbortSignal} signal
 */
async function draw(state, signal) {
  const [quote, figures] = [find("#quote"), find(`#${state.view} .figures`)];
  // Whatever is still pending when the work drags or fails is greyed, as out of date.
  for (const part of [quote, ...document.querySelectorAll(".figures")]) {
    part.classList.add("pending");
  }
  try {
    working("Solving the surface");
    const scene = await sceneOf(state, signal);
    form.showFaults([], state);
    showFailure("");
    showQuote(scene);
    quote.classList.remove("pending");
    showWarnings(await views[state.view](scene), scene.quote.warnings);
    figures.classList.remove("pending");
  } catch (error) {
    if (signal.aborted) return;
    // A fault of a state that has been left behind would stand beside the wrong text.
    if (!runner.isBehind) explain(error, state);
  }
  finished(runner.isBehind);
}

/**
 * @param {unknown} error
 * @param {State} state
 */
function explain(error, state) {
  if (!(error instanceof Problem)) {
    showFailure(`The page failed: ${error}`, refresh);
    return reportError(error);
  }
  const fields = form.showFaults(error.faults, state);
  if (fields.length > 0 && fields.every(Boolean)) {
    const labels = new Set(fields.map((field) => field?.label));
    const stale = find("#point-quote").hidden ? "" : " Results in grey are out of date.";
    showFailure(`Check ${[...labels].join(", ")}.${stale}`);
  } else {
    const mayPass = error.status === undefined || error.status === 401 || error.status >= 500;
    showFailure(`No result: ${error.message}`, mayPass ? refresh : undefined);
  }
  if (error.status === 401) askForKey(refresh);
}

// On a narrow screen the panel is a sheet over the results, so it starts closed.
const wide = matchMedia("(min-width: 900px)");
wide.onchange = () => find("#panel").toggleAttribute("open", wide.matches);
find("#panel").toggleAttribute("open", wide.matches);
find("#skip").addEventListener("click", () => find("#results").focus());
store.load();
