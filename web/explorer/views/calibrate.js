/** @file This view fills the panel from public files or a saved calibration, and draws its curve. */

import { Problem, noticesIn, send } from "../api.js";
import { showCurve } from "../calibration/curve.js";
import { estimateRows, estimateTable } from "../calibration/estimates.js";
import { calibrationOf, changesFor, readCalibration } from "../calibration/parameters.js";
import { Card } from "../charts/card.js";
import { Figure } from "../charts/figure.js";
import { download } from "../csv.js";
import { button, caution, element } from "../dom.js";
import { HISTORIES } from "../files/inbox.js";
import { noticeList } from "../files/results.js";
import { percent } from "../numbers.js";
import { given } from "../state.js";
import { working } from "../status.js";

/** @import { Call } from "../api.js" */
/** @import { Calibration } from "../calibration/parameters.js" */
/** @import { State } from "../fields.js" */
/** @import { Inbox, Slot } from "../files/inbox.js" */
/** @import { FileView } from "../files/results.js" */

/**
 * A calibration and where it came from. One that the service made has its `answer`.
 * @typedef {Calibration & { names: string[], calls: Call[], notices: string[], answer?: File }} Fit
 */

/**
 * @param {HTMLElement} parent
 * @param {Inbox} inbox
 * @param {(changes: State) => void} fill Sets the panel's fields, and draws this view again.
 * @returns {FileView}
 */
export function calibrateView(parent, inbox, fill) {
  const card = new Card(parent, "calibration", "Calibration");
  const curve = new Figure(parent, "zero-curve", "Zero curve");
  const slots = HISTORIES.map((kind) => ({ kind, slot: inbox.slot(kind) }));
  const onward = element("button", { id: "onward", type: "button", class: "primary" });
  const saved = inbox.slot("parameters");
  /** Each calibration fills the panel once, so that it can be edited afterwards. */
  let filledKey = "";
  let savedVersion = 0;

  return async (state, signal) => {
    // A saved calibration and the files for a new one replace each other.
    if (saved.files.length > 0 && saved.version !== savedVersion) {
      for (const { slot } of slots) slot.hold([]);
    }
    const held = slots.flatMap(({ kind, slot }) => slot.files.map((file) => ({ kind, file })));
    if (saved.files.length > 0 && held.length > 0) saved.hold([]);
    savedVersion = saved.version;

    const [json] = saved.files;
    const query = given(state, ({ group }) => group === "fit" || group === "reading");
    Object.assign(query, sheetOf(slots.map(({ slot }) => slot)));
    const versions = slots.map(({ slot }) => slot.version);
    const key = JSON.stringify(json ? saved.version : [versions, query]);
    if (key !== filledKey) {
      card.root.hidden = true;
      filledKey = "";
      working("Calibrating");
      const fit = json
        ? await opened(json)
        : held.length > 0 && (await fitted(held, query, signal));
      signal.throwIfAborted();
      if (fit) {
        const { changes, ...left } = changesFor(fit, state);
        showFit(card, fit, left, onward);
        filledKey = key;
        return fill(changes);
      }
    }
    const [chain] = inbox.slot("chain").files;
    onward.textContent = chain
      ? `Solve ${chain.name} in this market`
      : "Price an option in this market";
    onward.onclick = () => fill({ view: chain ? "chain" : "boundary" });
    working("Reading the curve");
    await showCurve(curve, state, signal);
  };
}

/**
 * @param {Slot[]} slots
 * @returns {{ sheet?: string }} A request has one choice of sheet for all its workbooks.
 */
function sheetOf(slots) {
  const [sheet, other] = new Set(slots.flatMap((slot) => slot.sheet.sheet ?? []));
  if (other === undefined) return sheet ? { sheet } : {};
  const detail = `one sheet's name serves every workbook; save ${sheet} or ${other} as CSV`;
  throw new Problem({ status: 400, detail });
}

/**
 * @param {File} file
 * @returns {Promise<Fit>}
 */
async function opened(file) {
  return { ...(await readCalibration(file)), names: [file.name], calls: [], notices: [] };
}

/**
 * @param {{ kind: string, file: File }[]} held
 * @param {Record<string, string>} query
 * @param {AbortSignal} signal
 * @returns {Promise<Fit>}
 */
async function fitted(held, query, signal) {
  const form = new FormData();
  for (const { kind, file } of held) form.append(kind, file);
  const call = { route: "calibration", query, body: form };
  const { headers, body } = await send(call, signal).catch((error) => {
    if (!(error instanceof Problem) || error.faults.length === 0) throw error;
    // A fault of a file begins with that file's name.
    const told = error.faults.map(({ field, message }) =>
      held.some(({ kind }) => kind === field) ? message : `${field}: ${message}`,
    );
    throw new Problem({ status: error.status, detail: told.join("; "), errors: error.faults });
  });
  return {
    ...calibrationOf(JSON.parse(await body.text())),
    names: held.map(({ file }) => file.name),
    calls: [call],
    notices: noticesIn(headers),
    answer: new File([body], "market.json", { type: "application/json" }),
  };
}

/**
 * @param {Card} card
 * @param {Fit} fit
 * @param {{ ignored: string[], kept: string[] }} left
 * @param {HTMLElement} onward Leads to a view that uses the market.
 */
function showFit(card, fit, { ignored, kept }, onward) {
  const { names, answer, estimates } = fit;
  const words = element("p", { id: "calibration-outcome", role: "status" });
  words.append(element("strong", {}, names.join(", ")), " filled the panel.");
  if (kept.length > 0) words.append(` Left as they were: ${kept.join(", ")}.`);
  const save = answer ? button("Download as JSON", () => download(answer)) : "";
  const notes = [
    typeof estimates.curve_date === "string"
      ? `The yields are those of ${estimates.curve_date}.`
      : "",
    Number.isFinite(estimates.curve_misfit)
      ? `The model's zero rates miss them by ${percent(estimates.curve_misfit, 2)}, in the mean square.`
      : "",
  ];
  card.show(notes.join(" ").trim(), fit.calls, () => estimateRows(fit));
  card.body.replaceChildren(
    element("div", { class: "outcome" }, words, save, onward),
    estimateTable(fit),
    ignored.length > 0 ? caution(ignored.join(", "), "The panel has no field for") : "",
    ...fit.warnings.map((message) => caution(message)),
    noticeList(fit.notices),
  );
}
