/** @file This view fills the panel from public files or a saved calibration, and draws its curve. */

import { Problem, noticesIn, send } from "../api.js";
import { showCurve } from "../calibration/curve.js";
import { estimateRows, estimateTable } from "../calibration/estimates.js";
import { calibrationOf, changesFor, readCalibration } from "../calibration/parameters.js";
import { Card } from "../charts/card.js";
import { Figure } from "../charts/figure.js";
import { download } from "../csv.js";
import { button, element } from "../dom.js";
import { MARKET } from "../fields.js";
import { noticeList } from "../files/results.js";
import { HISTORIES } from "../files/slot.js";
import { percent } from "../numbers.js";
import { isUsed, saidOfFile } from "../state.js";
import { caution, working } from "../status.js";

/** @import { Call } from "../api.js" */
/** @import { Calibration } from "../calibration/parameters.js" */
/** @import { State } from "../fields.js" */
/** @import { Inbox } from "../files/inbox.js" */
/** @import { Slot } from "../files/slot.js" */
/** @import { FileView } from "../files/results.js" */

/**
 * A calibration and where it came from. One that the service made has its `answer`.
 * @typedef {Calibration & { names: string[], calls: Call[], notices: string[], answer?: File }} Fit
 */

/** @typedef {{ key: string, fit: Fit } & ReturnType<typeof changesFor>} Filling */

/** The views whose files wait for a market, and what each does in it. */
const WAITING = /** @type {const} */ ([
  { kind: "portfolio", view: "risk", verb: "Value" },
  { kind: "chain", view: "chain", verb: "Solve" },
]);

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
  /**
   * Each calibration fills the panel once, so that it can be edited afterwards.
   * @type {Filling | undefined}
   */
  let filling;

  return async (state, signal) => {
    const held = slots.flatMap(({ kind, slot }) => slot.files.map((file) => ({ kind, file })));
    const [json] = saved.files;
    const query = { ...saidOfFile(state), ...sheetOf(slots.map(({ slot }) => slot)) };
    const versions = slots.map(({ slot }) => slot.version);
    const key = JSON.stringify(json ? saved.version : [versions, query]);
    if (key === filling?.key) {
      showFit(card, filling, standing(filling, state, fill), onward);
    } else {
      card.root.hidden = true;
      working("Calibrating");
      const fit = json
        ? await opened(json)
        : held.length > 0 && (await fitted(held, query, signal));
      signal.throwIfAborted();
      if (fit) {
        filling = { key, fit, ...changesFor(fit, state, filling?.changes ?? {}) };
        return fill(filling.changes);
      }
    }
    const next = WAITING.find(({ kind }) => inbox.slot(kind).files.length > 0);
    onward.textContent = next
      ? `${next.verb} ${inbox.slot(next.kind).files[0].name} in this market`
      : "Price an option in this market";
    onward.onclick = () => fill({ view: next?.view ?? "boundary" });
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
 * An edit, a preset or Back may have changed what a calibration filled.
 * @param {Filling} filling
 * @param {State} state
 * @param {(changes: State) => void} fill
 * @returns {(Node | string)[]} What has become of it, to follow its files' names.
 */
function standing({ fit, changes, kept }, state, fill) {
  const changed = MARKET.filter(
    (field) =>
      field.name in changes && isUsed(field, state) && state[field.name] !== changes[field.name],
  );
  if (changed.length > 0) {
    const labels = [...new Set(changed.map(({ label }) => label.toLowerCase()))].join(", ");
    return [
      ` is not what the panel now holds. These differ: ${labels}. `,
      button("Fill it again", () => fill(changes)),
    ];
  }
  return [
    " filled the panel.",
    kept.length > 0 ? ` Left as they were: ${kept.join(", ")}.` : "",
    fit.parameters.smile ? " Risk uses its smile, while Chain has no file." : "",
  ];
}

/**
 * @param {Card} card
 * @param {Filling} filling
 * @param {(Node | string)[]} outcome
 * @param {HTMLElement} onward Leads to a view that uses the market.
 */
function showFit(card, { fit, ignored }, outcome, onward) {
  const { names, answer, estimates } = fit;
  const words = element("p", { id: "calibration-outcome", role: "status" });
  words.append(element("strong", {}, names.join(", ")), ...outcome);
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
