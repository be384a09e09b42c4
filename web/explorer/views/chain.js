/** @file An option chain, dropped on the page, as smiles, a term structure and the implied borrow. */

import { borrowPicture, closest, smilePicture, termPicture } from "../chain/figures.js";
import { SAMPLE } from "../chain/sample.js";
import { dayOf, nameOf, smilesOf } from "../chain/smiles.js";
import { Strip } from "../chain/strip.js";
import { MOST_ROWS, census, contractTable, errorsIn } from "../chain/tables.js";
import { Card } from "../charts/card.js";
import { Figure } from "../charts/figure.js";
import { caution, find } from "../dom.js";
import { described, isExample } from "../files/market.js";
import { blame, noticeList, outcome, resultOf, upload } from "../files/results.js";
import { memory } from "../scene.js";
import { given, lentBy } from "../state.js";
import { working } from "../status.js";

/** @import { Call } from "../api.js" */
/** @import { Contract, Smile } from "../chain/smiles.js" */
/** @import { State } from "../fields.js" */
/** @import { Inbox } from "../files/inbox.js" */
/** @import { FileView, Result } from "../files/results.js" */

/** @typedef {Result & { contracts: Contract[], smiles: Smile[] }} Chain */

/** The groups of the fields that say what the file does not. */
const OPTIONS = ["chain", "lacking", "reading"];
/** The smile shown first is about this many days after the first, which is often ragged. */
const FIRST_SHOWN_DAYS = 30;

/**
 * @param {HTMLElement} parent
 * @param {Inbox} inbox
 * @returns {FileView}
 */
export function chainView(parent, inbox) {
  const slot = inbox.slot("chain");
  const summary = new Card(parent, "solved-chain", "Chain");
  const showExpiries = expiryView(parent);
  /** @type {ReturnType<typeof memory<Chain>>} */
  const remembered = memory();
  let shownVersion = 0;
  find("#sample-chain").addEventListener("click", () =>
    inbox.take([new File([SAMPLE], "sample.csv")], "chain"),
  );

  return async (state, signal) => {
    const [[file], version] = [slot.files, slot.version];
    if (!file) return;
    if (version !== shownVersion) hide([...parent.children]);
    const lent = lentBy(state);
    const options = given(state, ({ group }) => OPTIONS.includes(group));
    const call = upload("chain", { ...lent, ...options }, slot);
    working(`Solving ${file.name}`);
    const chain = await remembered([version, call.query], () =>
      solve(call, signal).catch((error) => blame(error, file)),
    );

    summary.show(caption(chain, lent, state), [call], () => chain.file);
    summary.body.replaceChildren(
      outcome(census(file.name, chain.contracts, chain.smiles), chain.file),
      ...doubts(chain, state).map((doubt) => caution(doubt)),
      ...errorsIn(chain.contracts),
      noticeList(chain.notices),
    );
    showExpiries(chain, call, state.strikes === "all");
    shownVersion = version;
  };
}

/**
 * @param {Call & { body: File }} call
 * @param {AbortSignal} signal
 * @returns {Promise<Chain>}
 */
async function solve(call, signal) {
  const result = await resultOf(call, "volatilities", signal);
  const contracts = Array.from(result.rows, (row) =>
    Object.fromEntries(result.header.map((name, column) => [name, row[column]])),
  );
  return { ...result, contracts, smiles: smilesOf(contracts) };
}

/**
 * @param {Chain} chain
 * @returns {string} The day of its quotes, unless that differs from row to row.
 */
const quotedOn = ({ headers }) => headers.get("stopline-valuation-date")?.slice(0, 10) ?? "";

/**
 * @param {Chain} chain
 * @param {Record<string, string>} lent
 * @param {State} state
 * @returns {string}
 */
function caption(chain, lent, state) {
  const [spot, day] = [chain.headers.get("stopline-spot"), quotedOn(chain)];
  const taken = [spot && `at a stock price of ${spot}`, day && `on ${day}`].filter(Boolean);
  const quoted = taken.length > 0 ? `Quoted ${taken.join(" ")}. ` : "";
  const none = lent.dividends ? "" : ", no cash dividends";
  return `${quoted}From the panel: ${described(lent, state)}${none}.`;
}

/**
 * The service takes the market on trust, but the page knows where it came from.
 * @param {Chain} chain
 * @param {State} state
 * @returns {string[]}
 */
function doubts(chain, state) {
  if (isExample(state)) {
    return [
      "these rates are the page's example, and no market's. Set them in the panel, or drop the " +
        "Treasury's yields here",
    ];
  }
  const [day, own] = [quotedOn(chain), state.valuation_date.trim()];
  return day && own && !own.startsWith(day)
    ? [`the panel's rates and dividends are those of ${own}, but the quotes are of ${day}`]
    : [];
}

/**
 * All that depends on the chosen expiry. The choice outlasts a change of market.
 * @param {HTMLElement} parent
 * @returns {(chain: Chain, call: Call, isWhole: boolean) => void}
 */
function expiryView(parent) {
  /** @type {(smile: Smile) => void} */
  let choose;
  let chosen = "";
  const strip = new Strip((smile) => choose(smile));
  parent.append(strip.root);
  const smileFigure = new Figure(parent, "smile", "Smile");
  const termFigure = new Figure(parent, "term-structure", "At the money, by expiry");
  const borrowFigure = new Figure(parent, "implied-borrow", "Implied borrow");
  const list = new Card(parent, "contracts", "Contracts");

  return ({ smiles, header }, call, isWhole) => {
    const calls = [call];
    choose = (smile) => {
      chosen = smile.expiry;
      strip.show(smiles, smile);
      smileFigure.show({ ...smilePicture(smile, isWhole), calls });
      termFigure.show({ ...termPicture(smiles, smile, choose), calls });
      if (call.query?.borrow) borrowFigure.show({ ...borrowPicture(smiles, smile, choose), calls });
      else borrowFigure.hide();

      const [low, high] = (isWhole ? undefined : smile.near) ?? [-Infinity, Infinity];
      const rows = smile.contracts.filter(
        ({ strike }) => !(Number(strike) < low || Number(strike) > high),
      );
      rows.sort((a, b) => Number(a.strike) - Number(b.strike));
      const note =
        `Expiring ${nameOf(smile)}: ${Math.min(rows.length, MOST_ROWS)} of ${smile.contracts.length}. ` +
        "Greeks are at the mid; theta is a year's, and vega for +0.01 in σ.";
      list.show(note, calls, () => [header, ...rows.map((row) => header.map((name) => row[name]))]);
      list.body.replaceChildren(contractTable(rows));
    };
    if (smiles.length > 0) choose(smiles.find(({ expiry }) => expiry === chosen) ?? first(smiles));
    else hide([...parent.children].slice(1));
  };
}

/** @param {Element[]} parts */
function hide(parts) {
  for (const part of parts) part.setAttribute("hidden", "");
}

/**
 * @param {Smile[]} smiles
 * @returns {Smile}
 */
function first(smiles) {
  const drawn = smiles.filter(({ near }) => near);
  return drawn[closest(drawn.map(dayOf), dayOf(smiles[0]) + FIRST_SHOWN_DAYS)] ?? smiles[0];
}
