/** @file A broker's export, dropped on the page, as its alerts, its totals, its hedge and its scenarios. */

import { SAMPLE, SAMPLE_STOCK } from "../chain/sample.js";
import { Card } from "../charts/card.js";
import { Figure } from "../charts/figure.js";
import { find } from "../dom.js";
import { described, doubts } from "../files/market.js";
import { hide, noticeList } from "../files/results.js";
import { brief, counted } from "../numbers.js";
import { keyRatePicture, profitPicture } from "../risk/figures.js";
import { POSITIONS } from "../risk/sample.js";
import {
  alertTable,
  hedgeTable,
  leftOut,
  leftOutList,
  positionTable,
  totalTiles,
} from "../risk/tables.js";
import { callFor, markingOf, riskOf } from "../risk/valuing.js";
import { memory } from "../scene.js";
import { lentBy } from "../state.js";
import { working } from "../status.js";

/** @import { ChainSolver } from "../chain/solving.js" */
/** @import { Rows } from "../csv.js" */
/** @import { State } from "../fields.js" */
/** @import { Inbox } from "../files/inbox.js" */
/** @import { FileView } from "../files/results.js" */
/** @import { Change } from "../form/controls.js" */
/** @import { Marking, Risk } from "../risk/valuing.js" */

/**
 * @param {HTMLElement} parent
 * @param {Inbox} inbox
 * @param {ChainSolver} chain
 * @param {Change} change
 * @returns {FileView}
 */
export function riskView(parent, inbox, chain, change) {
  const slot = inbox.slot("portfolio");
  const alerts = new Card(parent, "alerts", "Alerts");
  const totals = new Card(parent, "totals", "Totals");
  const hedge = new Card(parent, "portfolio-hedge", "Hedge");
  const keyRates = new Figure(parent, "key-rates", "DV01 by pillar");
  const profit = new Figure(parent, "scenarios", "Profit against the stock and its volatility");
  const positions = new Card(parent, "positions", "Positions");
  /** @type {ReturnType<typeof memory<Awaited<ReturnType<typeof riskOf>>>>} */
  const remembered = memory();
  let shownVersion = 0;
  find("#sample-portfolio").addEventListener("click", () => {
    const file = new File([POSITIONS], "sample-positions.csv");
    // The sample brings its own chain, unless that would push out the user's.
    if (chain.file) return inbox.take([file], "portfolio");
    inbox.take([file, new File([SAMPLE], "sample.csv")], undefined, { chain_root: SAMPLE_STOCK });
  });

  return async (state, signal) => {
    const [[file], version] = [slot.files, slot.version];
    if (version !== shownVersion) hide(parent.children);
    if (!file) return;
    working(`Valuing ${file.name}`);
    const offered = await markingOf(chain, inbox.slot("parameters"), state, signal);
    const key = [version, callFor(slot, state, offered).query, offered];
    const { risk, call, marking } = await remembered(key, () =>
      riskOf(slot, state, offered, signal),
    );

    const calls = [call];
    const root = risk.underlyings.find(({ spot }) => spot !== null)?.root ?? "";
    const day = state.risk_date || String(marking.parameters?.valuation_date ?? "").slice(0, 10);
    alerts.show(caption(risk, marking, state), calls, () => flat(risk.alerts));
    alerts.body.replaceChildren(
      alertTable(risk.alerts),
      leftOutList(risk),
      ...doubts(state, { root, day }, change),
    );
    totals.show(leftOut(risk), calls, () => flat(risk.underlyings));
    totals.body.replaceChildren(totalTiles(risk), noticeList(risk.notices));
    hedge.show(`${leftOut(risk)}These trades cancel the delta and each DV01.`, calls, () => [
      ["root", "hedge_shares", "time", "hedge_face_value"],
      ...risk.underlyings.map((stock) => [stock.root, stock.hedge_shares, "", ""]),
      ...risk.key_rates.map((rate) => ["", "", rate.time, rate.hedge_face_value]),
    ]);
    hedge.body.replaceChildren(hedgeTable(risk));
    keyRates.show({ ...keyRatePicture(risk, state.model === "hull_white"), calls });
    profit.show({ ...profitPicture(risk), calls });
    positions.show(
      `${counted(risk.positions.length, "position")}, in the units of the totals`,
      calls,
      () => flat(risk.positions),
    );
    positions.body.replaceChildren(positionTable(risk));
    shownVersion = version;
  };
}

/**
 * @param {Risk} risk
 * @param {Marking} marking
 * @param {State} state
 * @returns {string} What the portfolio was valued at.
 */
function caption({ underlyings }, { words, parameters }, state) {
  const spots = underlyings.flatMap(({ root, spot }) =>
    spot === null ? [] : `${root ?? "the stock"} at ${brief(spot)}`,
  );
  const lent = lentBy(state);
  if (parameters) delete lent.dividend_yield;
  return [
    spots.length > 0 && `With ${spots.join(", ")}`,
    parameters
      ? `Volatilities and yields are from ${words}`
      : `Volatilities are implied from the file's marks. ${words}`,
    `From the panel: ${described(lent, state)}${lent.dividends ? "" : ", no cash dividends"}.`,
  ]
    .filter(Boolean)
    .join(". ");
}

/**
 * @param {Record<string, any>[]} rows
 * @returns {Rows} Their plain members, and the codes of their warnings.
 */
function flat(rows) {
  const names = Object.keys(rows[0] ?? { symbol: "" }).filter((name) => name !== "error_estimates");
  const cell = (/** @type {any} */ value) =>
    Array.isArray(value) ? value.map(({ code }) => code).join(" ") : value;
  return [names, ...rows.map((row) => names.map((name) => cell(row[name])))];
}
