/** @file An option chain, dropped on the page, as its fitted smile, its term structure and its contracts. */

import { Problem } from "../api.js";
import { expiryView } from "../chain/expiry.js";
import { SAMPLE, SAMPLE_STOCK } from "../chain/sample.js";
import { stockDays } from "../chain/smiles.js";
import { premiumsOf } from "../chain/solving.js";
import { census, errorsIn } from "../chain/tables.js";
import { Card } from "../charts/card.js";
import { download } from "../csv.js";
import { button, find } from "../dom.js";
import { described, doubts } from "../files/market.js";
import { hide, noticeList, outcome } from "../files/results.js";
import { brief } from "../numbers.js";
import { memory } from "../scene.js";
import { lentBy } from "../state.js";
import { caution, working } from "../status.js";

/** @import { Chain, ChainSolver, Fit } from "../chain/solving.js" */
/** @import { State } from "../fields.js" */
/** @import { Inbox } from "../files/inbox.js" */
/** @import { FileView } from "../files/results.js" */
/** @import { Change } from "../form/controls.js" */

/**
 * @param {HTMLElement} parent
 * @param {Inbox} inbox
 * @param {ChainSolver} solver
 * @param {Change} change
 * @returns {FileView}
 */
export function chainView(parent, inbox, solver, change) {
  const slot = inbox.slot("chain");
  const summary = new Card(parent, "solved-chain", "Chain");
  const showExpiries = expiryView(parent, change);
  /** @type {ReturnType<typeof memory<Awaited<ReturnType<typeof premiumsOf>>>>} */
  const remembered = memory();
  let shownVersion = 0;
  find("#sample-chain").addEventListener("click", () =>
    inbox.take([new File([SAMPLE], "sample.csv")], "chain", { chain_root: SAMPLE_STOCK }),
  );

  return async (state, signal) => {
    const [[file], version] = [slot.files, slot.version];
    const isNew = version !== shownVersion;
    if (isNew) hide(parent.children);
    if (!file) return;
    working(`Solving ${file.name}`);
    const chain = await solver.solve(state, signal);
    const fit = chain.fit instanceof Problem ? undefined : chain.fit;
    const premiums =
      fit &&
      (await remembered([version, chain.calls.fit.query], () =>
        premiumsOf(fit, chain.smiles, signal),
      ));

    const result = outcome(census(file.name, chain.contracts, chain.smiles), chain.file);
    if (fit) result.append(button("Download the smile", () => download(saved(fit))));
    summary.show(caption(chain, state), [chain.calls.contracts, chain.calls.fit], () => chain.file);
    summary.body.replaceChildren(
      result,
      ...warningsOf(chain, state, change),
      ...errorsIn(chain.contracts),
      noticeList(chain.notices),
    );
    showExpiries(chain, premiums, { isWhole: state.strikes === "all", isNew });
    shownVersion = version;
  };
}

/**
 * @param {Fit} fit
 * @returns {File} What `stopline smile` writes.
 */
const saved = (fit) => new File([JSON.stringify(fit)], "smile.json", { type: "application/json" });

/**
 * @param {Chain} chain
 * @param {State} state
 * @returns {string}
 */
function caption({ headers }, state) {
  const [spot, day] = [headers.get("stopline-spot"), headers.get("stopline-valuation-date")];
  const taken = [
    spot && `at a stock price of ${brief(Number(spot))}`,
    day && `on ${day.slice(0, 10)}`,
  ];
  const quoted = spot || day ? `Quoted ${taken.filter(Boolean).join(" ")}. ` : "";
  const lent = lentBy(state);
  const none = lent.dividends ? "" : ", no cash dividends";
  return `${quoted}From the panel: ${described(lent, state)}${none}.`;
}

/**
 * @param {Chain} chain
 * @param {State} state
 * @param {Change} change
 * @returns {HTMLElement[]}
 */
function warningsOf({ contracts, fit }, state, change) {
  const [[main] = [], ...others] = stockDays(contracts);
  const root = fit instanceof Problem ? main?.root : fit.parameters.root;
  const day = main?.valuation_date.slice(0, 10) ?? "";
  const found = doubts(state, { root: root ?? "", day }, change);
  if (others.length > 0) {
    const drawn = `${root || "the options"} on ${day}`;
    found.push(
      caution(
        `the file has several stocks or days. These plots are of ${drawn}, and the download has all. Ticker picks another stock`,
      ),
    );
  }
  if (main?.warnings.includes("spot_disagrees") && state.chain_spot !== "implied") {
    const remedy = {
      label: "Use the implied price",
      action: () => change({ chain_spot: "implied" }),
    };
    const told = fit instanceof Problem ? [] : fit.warnings;
    const { message = "the calls and puts contradict the stock price that was given" } =
      told.find(({ code }) => code === "spot_disagrees") ?? {};
    found.push(caution(message, "Warning", remedy));
  }
  return found;
}
