/** @file Starts the real service and a real browser. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Only a test that is failing waits this long. */
export const PATIENCE_MILLISECONDS = 60_000;

/**
 * Starts the debug build on a free port, with none of the developer's own settings.
 * @param {Record<string, string>} [settings] As environment variables.
 * @returns {Promise<{ url: string, stop: () => void }>}
 */
export async function startService(settings = {}) {
  const binary = join(process.env.CARGO_TARGET_DIR ?? join(ROOT, "target"), "debug", "stopline");
  if (!existsSync(binary)) throw new Error(`there is no ${binary}; run cargo build first`);
  const child = spawn(binary, ["--bind", "127.0.0.1:0"], {
    env: settings,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const stop = () => void child.kill("SIGKILL");
  process.on("exit", stop);
  const log = createInterface(child.stdout);
  const [first] = await once(log, "line", { signal: AbortSignal.timeout(PATIENCE_MILLISECONDS) });
  return { url: `http://${JSON.parse(first).address}/`, stop };
}

/**
 * Starts the browser that `CHROMIUM` names, or else the first one on the path.
 * @returns {Promise<Browser>}
 */
export function startBrowser() {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error("install Chromium, or set CHROMIUM to its path");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/**
 * A page of its own. With `PAGE_FROM_DISK` set, the page's files come from the source tree, so
 * that an edit needs no build.
 * @param {Browser} browser
 * @param {string} url The service's.
 * @param {BrowserContextOptions} [options]
 * @returns {Promise<Page>}
 */
export async function newPage(browser, url, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
  context.setDefaultTimeout(PATIENCE_MILLISECONDS);
  if (process.env.PAGE_FROM_DISK) {
    const onDisk = (/** @type {string} */ path) => join(ROOT, "web", path);
    // The service's own answer carries the content security policy.
    await context.route(url, async (route) =>
      route.fulfill({
        response: await route.fetch(),
        body: readFileSync(onDisk("explorer/index.html")),
      }),
    );
    await context.route(`${url}explorer/**`, (route) =>
      route.fulfill({ path: onDisk(new URL(route.request().url()).pathname) }),
    );
  }
  return context.newPage();
}

/**
 * Waits until the page has drawn its current state.
 * @param {Page} page
 */
export async function settled(page) {
  await page.locator("#results[aria-busy=false]").waitFor();
}
