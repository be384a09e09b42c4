/** @file Joins the page: a change of state gets its quote, or sends its file, and draws the view. */

import { Problem } from "./api.js";
import { ChainSolver } from "./chain/solving.js";
import { button, find, say } from "./dom.js";
import { Inbox } from "./files/inbox.js";
import { ofAnotherDay } from "./files/market.js";
import { noticeList } from "./files/results.js";
import { Form } from "./form/form.js";
import { inLabels } from "./form/labels.js";
import { askForKey } from "./key.js";
import { PRESETS, STUDIES, applied, isAt } from "./presets.js";
import { whyNoPlots, whyNoSurface } from "./quoting.js";
import { Runner } from "./runner.js";
import { isQuoted, lentBy, strayPercentages } from "./state.js";
import { finished, showFailure, showWarnings, working } from "./status.js";
import { Store } from "./store.js";
import { Ticker } from "./ticker.js";
import { bookView } from "./views/book.js";
import { boundaryView } from "./views/boundary.js";
import { calibrateView } from "./views/calibrate.js";
import { chainView } from "./views/chain.js";
import { compareView } from "./views/compare.js";
import { hedgeView } from "./views/hedge.js";
import { quoteView } from "./views/quote.js";
import { riskView } from "./views/risk.js";
import { valueView } from "./views/value.js";

/** @import { State } from "./fields.js" */
/** @import { FileView } from "./files/results.js" */
/** @import { Kind } from "./files/slot.js" */
/** @import { View } from "./scene.js" */

/**
 * The view of each kind of file. Of several files, the first kind here decides: a market must fill
 * the panel before anything is solved in it.
 * @type {[Kind, string][]}
 */
// prettier-ignore
const HOMES = [
  ["yields", "calibrate"], ["rate_history", "calibrate"], ["stock_history", "calibrate"],
  ["dividend_history", "calibrate"], ["parameters", "calibrate"],
  ["portfolio", "risk"], ["chain", "chain"], ["book", "book"],
];

const store = new Store(refresh);
const runner = new Runner();
const change = (/** @type {State} */ changes) => store.change(changes);
const form = new Form(change);
const showQuote = quoteView(find("#quote"));
const ticker = new Ticker((quoted) => {
  showQuote(quoted);
  find("#quote").classList.remove("pending");
  derive({ volatility: quoted.implied?.implied_volatility });
});
const inbox = new Inbox({
  fallback: () => HOMES.find(([, view]) => view === store.state.view)?.[0] ?? "book",
  reading: () => working("Reading the file"),
  changed(taken, changes) {
    const view = HOMES.find(([kind]) => taken.includes(kind))?.[1] ?? store.state.view;
    change({ ...changes, view });
  },
});
const chain = new ChainSolver(inbox.slot("chain"));

/** @type {Record<string, View>} */
const views = {
  boundary: boundaryView(find("#boundary .figures"), change),
  value: valueView(find("#value .figures")),
  compare: compareView(find("#compare .figures")),
  hedge: hedgeView(find("#hedge .figures")),
};

/** @type {Record<string, FileView>} */
const fileViews = {
  book: bookView(find("#book .figures"), inbox),
  chain: chainView(find("#chain .figures"), inbox, chain, change),
  risk: riskView(find("#risk .figures"), inbox, chain, change),
  calibrate: calibrateView(find("#calibrate .figures"), inbox, (changes) => store.fill(changes)),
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
  const noPlots = isQuoted(state) ? whyNoPlots(state) : "";
  say(find("#no-surface"), noPlots);
  find("#results").classList.toggle("flat", Boolean(noPlots));
  const day = lentBy(state).valuation_date ?? "";
  find("#doubts").replaceChildren(...ofAnotherDay(state, day, "its valuation date is"));
  find("#quote").hidden = find("#glance").hidden = !isQuoted(state);
  // Whatever is still pending when the work drags or fails is greyed, as out of date.
  for (const part of document.querySelectorAll("#quote, .figures")) part.classList.add("pending");
  const settle = isQuoted(state) ? ticker.follow(state) : undefined;
  runner.submit((signal) => draw(state, settle, signal));
}

/** @param {Record<string, number | undefined>} values */
function derive(values) {
  store.derive(values);
  form.show(store.state);
}

/**
 * @param {State} state
 * @param {ReturnType<Ticker["follow"]> | undefined} settle Gets the quote, if the view has one.
 * @param {AbortSignal} signal
 */
async function draw(state, settle, signal) {
  let quoted;
  try {
    const faults = strayPercentages(state);
    if (faults.length > 0) throw Problem.listing(faults);
    if (settle) {
      working(whyNoSurface(state) ? "Pricing" : "Solving the surface");
      quoted = await settle(signal);
      if (!quoted) return;
    } else {
      await fileViews[state.view](state, signal);
    }
    form.showFaults([], state);
    showFailure("");
    derive({ maturity: quoted?.maturity });
    const scene = whyNoPlots(state) ? undefined : quoted;
    showWarnings(scene ? await views[state.view](scene) : [], quoted?.quote.warnings ?? []);
    if (!runner.isBehind) find(`#${state.view} .figures`).classList.remove("pending");
  } catch (error) {
    if (signal.aborted) return;
    // A fault of a state that has been left behind would stand beside the wrong text.
    if (!runner.isBehind) {
      find("#quote").classList.toggle("pending", !ticker.close());
      explain(error, state);
    }
  }
  finished(runner.isBehind);
  if (quoted && !runner.isBehind) ticker.complete(quoted);
}

/**
 * @param {unknown} error
 * @param {State} state
 */
function explain(error, state) {
  const retry = { label: "Try again", action: refresh };
  if (!(error instanceof Problem)) {
    showFailure(`The page failed: ${error}`, retry);
    return reportError(error);
  }
  if (!isQuoted(state)) find("#warnings").replaceChildren(noticeList(error.notices));
  const fields = form.showFaults(error.faults, state);
  if (fields.length > 0 && fields.every(Boolean)) {
    const labels = new Set(fields.map((field) => field?.label));
    const stale = document.querySelector(
      `:is(#quote, #${state.view}):not([hidden]) article:not([hidden])`,
    )
      ? " Results in grey are out of date."
      : "";
    const isLacking = fields.every((field) => field && !state[field.name]);
    const show = { label: "Show", action: () => fields[0] && form.visit(fields[0]) };
    showFailure(`${isLacking ? "Fill in" : "Check"} ${[...labels].join(", ")}.${stale}`, show);
  } else {
    const mayPass = error.status === undefined || error.status === 401 || error.status >= 500;
    showFailure(`No result: ${inLabels(error.message)}`, mayPass ? retry : undefined);
  }
  if (error.status === 401) askForKey(refresh);
}

// On a narrow screen the panel is a sheet over the results, so it starts closed.
const wide = matchMedia("(min-width: 900px)");
wide.onchange = () => find("#panel").toggleAttribute("open", wide.matches);
find("#panel").toggleAttribute("open", wide.matches);
find("#skip").addEventListener("click", () => find("#results").focus());
store.load();
