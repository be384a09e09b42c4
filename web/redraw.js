/** @file Redraws the pictures in `docs/images`, and prints the tables of `docs/study.md`. */

import { writeFileSync } from "node:fs";
import { join } from "node:path";

import { INITIAL } from "./explorer/fields.js";
import { STUDIES } from "./explorer/presets.js";
import { parametersOf, pointOf } from "./explorer/state.js";
import { ROOT, newPage, settled, startBrowser, startService } from "./tests/harness.js";

/** @import { Page } from "playwright-core" */

/** A random rate on a curve that is near the constant rate of the samples. */
const MARKET =
  "model=hull_white&kappa=0.1&rho=0.2&curve=0.1:0.0485,0.25:0.0483,0.5:0.048,1:0.0478,2:0.047";
const PAPER = parametersOf(INITIAL);
/**
 * Where the tables give the boundary, besides at the paper's point.
 * @type {Record<string, string>[]}
 */
const PLACES = [{ r: "0.01" }, { r: "0.1" }, { t: "0.5" }, { t: "0.9" }];

const [service, browser] = await Promise.all([startService(), startBrowser()]);
try {
  const page = await newPage(browser, service.url, { deviceScaleFactor: 1.25 });
  await page.goto(service.url);
  await settled(page);
  await page.screenshot({ path: inManual("explorer.png") });

  await page.goto(`${service.url}#view=chain&${MARKET}`);
  await page.locator("#sample-chain").click();
  await page.getByRole("radio", { name: "16 Jul 27" }).click();
  await photograph(page, "explorer-chain.png", "#contracts");
  await page.getByRole("tab", { name: "Risk" }).click();
  await page.locator("#sample-portfolio").click();
  await photograph(page, "explorer-risk.png", "#positions");

  await page.getByRole("button", { name: "The paper", exact: true }).click();
  await page.getByRole("tab", { name: "Compare" }).click();
  for (const { label, changes } of STUDIES) {
    await page.getByRole("button", { name: label, exact: true }).click();
    await settled(page);
    // The manual has its own tables, and a picture has no use for buttons.
    await page
      .locator("#compare-quotes, #compare header button")
      .evaluateAll((parts) => parts.forEach((part) => part.setAttribute("hidden", "")));
    const path = inManual(`study-${label.toLowerCase().replace(" ", "-")}.png`);
    await page.locator("#compare .figures").screenshot({ path });
    console.log(`\n${label}`);
    for (const value of changes.values.split(", ")) console.log(await row(changes.vary, value));
  }
  writeFileSync(inManual("boundary.svg"), await (await get("boundary", { format: "svg" })).text());
} finally {
  service.stop();
  await browser.close();
}

/**
 * @param {Page} page
 * @param {string} name
 * @param {string} below The first part that is left out of the picture.
 */
async function photograph(page, name, below) {
  await settled(page);
  const height = (await page.locator(below).boundingBox())?.y ?? 0;
  const clip = { x: 0, y: 0, width: 1440, height };
  await page.screenshot({ path: inManual(name), fullPage: true, clip });
}

/**
 * @param {string} name
 * @returns {string}
 */
function inManual(name) {
  return join(ROOT, "docs/images", name);
}

/**
 * @param {string} route
 * @param {Record<string, string>} query How it differs from the paper's example.
 * @returns {Promise<Response>}
 */
async function get(route, query) {
  const response = await fetch(
    `${service.url}${route}?${new URLSearchParams({ ...PAPER, ...query })}`,
  );
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/**
 * @param {string} name The parameter that is varied.
 * @param {string} value
 * @returns {Promise<string>}
 */
async function row(name, value) {
  const quote = async (/** @type {Record<string, string>} */ moved) =>
    (await get("price", { [name]: value, ...pointOf(INITIAL), ...moved })).json();
  // The rate that triggers exercise of an all but worthless stock is the floor.
  const [now, lowest, ...others] = await Promise.all([{}, { x: "0.001" }, ...PLACES].map(quote));
  const boundaries = [now, ...others].map(({ boundary }) => boundary.toFixed(2));
  const floor = `${(100 * lowest.critical_rate).toFixed(2)}%`;
  return `| ${[value, now.price.toFixed(4), ...boundaries, floor].join(" | ")} |`;
}
