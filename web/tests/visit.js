/** @file A visit to the page, which fails its test if the console does not stay clean. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before } from "node:test";

import { ROOT, newPage, settled, startBrowser, startService } from "./harness.js";

/** Starts a service and a browser for the tests of one file. */
export function site(settings = {}) {
  let service, browser;
  before(async () => {
    [service, browser] = await Promise.all([startService(settings), startBrowser()]);
  });
  after(async () => {
    service?.stop();
    await browser?.close();
  });

  /** Chromium logs each refused request, so a test names the `refusals` that it will cause. */
  return async (test, fragment = "", { refusals = [], ...options } = {}) => {
    const page = await newPage(browser, service.url, options);
    const complaints = [];
    page.on("pageerror", (error) => complaints.push(error.stack));
    page.on("console", (message) => {
      const isExpected = refusals.some((words) => message.text().includes(words));
      if (!isExpected) complaints.push(message.text());
    });
    page.on("request", (request) => {
      if (!request.url().startsWith(service.url)) complaints.push(`called ${request.url()}`);
    });
    test.after(async () => {
      await page.context().close();
      assert.deepEqual(complaints, []);
    });
    await page.goto(service.url + fragment);
    await settled(page);
    return page;
  };
}

/** A file of values that were computed independently of the service. */
export const reference = (name) =>
  JSON.parse(readFileSync(join(ROOT, `tests/data/reference/${name}.json`), "utf8"));

export function assertNear(actual, expected, tolerance) {
  assert.ok(
    Math.abs(actual - expected) <= tolerance,
    `${actual} is not ${expected} ± ${tolerance}`,
  );
}

export const textOf = (page, selector) => page.locator(selector).innerText();

export const priceOn = async (page) => Number(await textOf(page, "#price"));

/** Types into a field, and waits for the result. */
export async function enter(page, name, text) {
  await page.locator(`#field-${name}`).fill(text);
  await page.locator(`#field-${name}`).blur();
  await settled(page);
}

/** Clicks a button or a tab, and waits for the result. */
export async function press(page, name, role = "button") {
  await page.getByRole(role, { name, exact: true }).click();
  await settled(page);
}

/** The name and text of the file that a click on `target` saves. */
export async function saved(page, target) {
  const [download] = await Promise.all([page.waitForEvent("download"), target.click()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
}

/** The rows of a CSV text without quotes, by heading. A blank is null. */
export function rowsOf(text) {
  const [header, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const read = (cell) => (cell === "" ? null : Number.isNaN(Number(cell)) ? cell : Number(cell));
  return rows.map((row) => Object.fromEntries(row.map((cell, i) => [header[i], read(cell)])));
}

/** What the CSV button of a card offers. */
export const dataOf = async (page, card) =>
  rowsOf((await saved(page, page.locator(`#${card} header button`).last())).text);

/** Holds back the requests that `isHeld` picks until the function returned is called. */
export async function holdBack(page, isHeld) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(isHeld, async (route) => {
    await released;
    await route.continue();
  });
  return release;
}

/** Drops a file of text or bytes, or several by their names, and waits for the result. */
export async function drop(page, name, content) {
  const files = Object.entries(typeof name === "string" ? { [name]: content } : name);
  const dataTransfer = await page.evaluateHandle(
    (all) => {
      const transfer = new DataTransfer();
      for (const file of all) {
        const bytes = Uint8Array.from(atob(file.base64), (letter) => letter.charCodeAt(0));
        transfer.items.add(new File([bytes], file.name));
      }
      return transfer;
    },
    files.map((file) => ({ name: file[0], base64: Buffer.from(file[1]).toString("base64") })),
  );
  await page.dispatchEvent("h1", "drop", { dataTransfer });
  await settled(page);
}

/** Gives a file to the box of one kind, and waits for the result. */
export async function give(page, kind, name, content) {
  const file = { name, mimeType: "application/octet-stream", buffer: Buffer.from(content) };
  await page.locator(`[data-takes=${kind}] input[type=file]`).setInputFiles(file);
  await settled(page);
}

/** Goes back so many steps, and waits for the result. */
export async function back(page, steps = 1) {
  await page.evaluate(
    (count) =>
      new Promise((resolve) => {
        addEventListener("hashchange", resolve, { once: true });
        history.go(-count);
      }),
    steps,
  );
  await settled(page);
}

/** The text of a file in `examples`. */
export const example = (name) => readFileSync(join(ROOT, "examples", name), "utf8");
