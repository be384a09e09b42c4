/** @file All of a chain that depends on the chosen expiry. */

import { Problem } from "../api.js";
import { Card } from "../charts/card.js";
import { Figure } from "../charts/figure.js";
import { dayOf } from "../dates.js";
import { hide } from "../files/results.js";
import { inLabels } from "../form/labels.js";
import { quoteOfContract } from "./contract.js";
import { densityPicture, smilePicture } from "./figures.js";
import { nameOf, nearest } from "./smiles.js";
import { Strip } from "./strip.js";
import { MOST_ROWS, contractTable } from "./tables.js";
import { borrowPicture, premiumPicture, termPicture } from "./terms.js";

/** @import { Change } from "../form/controls.js" */
/** @import { Contract, Smile } from "./smiles.js" */
/** @import { Chain, premiumsOf } from "./solving.js" */

/** The smile shown first is about this many days after the first, which is often ragged. */
const FIRST_SHOWN_DAYS = 30;

/**
 * The choice of expiry outlasts a change of market, and ends with its file.
 * @param {HTMLElement} parent
 * @param {Change} change
 * @returns {(chain: Chain, premiums: Awaited<ReturnType<typeof premiumsOf>> | undefined,
 *   options: { isWhole: boolean, isNew: boolean }) => void}
 */
export function expiryView(parent, change) {
  /** @type {(smile: Smile) => void} */
  let choose;
  let chosen = "";
  const strip = new Strip((smile) => choose(smile));
  parent.append(strip.root);
  const smileFigure = new Figure(parent, "smile", "Smile");
  const densityFigure = new Figure(parent, "density", "Density");
  const termFigure = new Figure(parent, "term-structure", "At the money, by expiry");
  const borrowFigure = new Figure(parent, "implied-borrow", "Implied borrow");
  const premiumFigure = new Figure(parent, "rate-premium", "What the random rate is worth");
  const list = new Card(parent, "contracts", "Contracts");

  return ({ smiles, header, fit, calls: all }, premiums, { isWhole, isNew }) => {
    const calls = [all.contracts];
    const isOnFutures = !(fit instanceof Problem) && fit.parameters.underlying_type === "future";
    const hasBorrow = all.contracts.query?.borrow !== "given" && !isOnFutures;
    const open =
      fit instanceof Problem
        ? undefined
        : (/** @type {Contract} */ contract) => {
            if (!contract.fair_price) return;
            change(quoteOfContract(contract, fit));
            scrollTo(0, 0);
          };
    choose = (smile) => {
      chosen = smile.expiry;
      strip.show(smiles, smile);
      smileFigure.show({
        ...smilePicture(smile, isWhole, open),
        remark: inLabels(ofFit(fit, smile)),
        calls: open ? [...calls, all.curves] : calls,
      });
      if (smile.curve.length > 0)
        densityFigure.show({ ...densityPicture(smile), calls: [all.curves] });
      else densityFigure.hide();
      termFigure.show({ ...termPicture(smiles, smile, choose), calls });
      if (!hasBorrow) borrowFigure.hide();
      else borrowFigure.show({ ...borrowPicture(smiles, smile, choose), calls });
      if (!premiums) premiumFigure.hide();
      else
        premiumFigure.show({
          ...premiumPicture(smiles, smile, choose, premiums.rows),
          calls: [premiums.call],
        });

      const [low, high] = (isWhole ? undefined : smile.near) ?? [-Infinity, Infinity];
      const rows = smile.contracts
        .filter(({ strike }) => !(Number(strike) < low || Number(strike) > high))
        .sort((a, b) => Number(a.strike) - Number(b.strike));
      const note =
        `Expiring ${nameOf(smile)}: ${Math.min(rows.length, MOST_ROWS)} of ${smile.contracts.length}. ` +
        `Greeks are at the ${open ? "smile's σ" : "mid"}; theta is a year's, and vega for +0.01 in σ.`;
      list.show(note, calls, () => [header, ...rows.map((row) => header.map((name) => row[name]))]);
      list.body.replaceChildren(contractTable(rows, open));
    };
    if (smiles.length === 0) return hide([...parent.children].slice(1));
    choose(smiles.find(({ expiry }) => !isNew && expiry === chosen) ?? first(smiles));
  };
}

/**
 * @param {Chain["fit"]} fit
 * @param {Smile} smile
 * @returns {string} How well the smile fits, or why there is none.
 */
function ofFit(fit, { expiry }) {
  if (fit instanceof Problem) return `There is no fitted smile. ${fit.message}.`;
  const own = fit.expiries.find((each) => each.expiry === expiry.slice(0, 10));
  const closeness = own
    ? `The smile is inside ${own.inside} of the ${own.quotes} spreads that it was fitted to.`
    : "This expiry has too few quotes to be fitted.";
  // A spot that the quotes contradict has a banner of its own.
  const doubts = fit.warnings.flatMap(({ code, message }) =>
    code === "spot_disagrees" ? [] : message,
  );
  return doubts.length > 0 ? `${closeness} Of the whole chain: ${doubts.join("; ")}.` : closeness;
}

/**
 * @param {Smile[]} smiles
 * @returns {Smile}
 */
function first(smiles) {
  const [drawn, day] = [
    smiles.filter(({ near }) => near),
    dayOf(smiles[0].expiry) + FIRST_SHOWN_DAYS,
  ];
  return drawn.length > 0 ? nearest(drawn, ({ expiry }) => dayOf(expiry) - day) : smiles[0];
}
