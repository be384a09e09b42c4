/** @file Every example on `/docs`, run as that page fills it in. */

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";

import { ROOT, startBrowser, startService } from "./harness.js";
import { assertNear } from "./visit.js";

/** For a body that is a file, the part to choose one for, and the file in `examples`. */
const FILES = {
  "/price": ["file", "book.csv", "market.json"],
  "/implied-volatility": ["file", undefined],
  "/chain": ["file", "chain.csv"],
  "/smile": ["file", "chain.csv"],
  "/risk": ["file", "positions.csv"],
  "/calibration": ["yields", "history/yields.csv"],
  "/file-kind": [undefined, "chain.csv"],
};
const PRICES = "K,T,rho,kappa,theta,beta,r,x,price\n100,1,0.5,0.3,0.05,0.01,0.0478,82.11,22.6687\n";

const isFile = (type) => /multipart|octet/.test(type);

async function chooseFiles(block, path) {
  const [part, name, market] = FILES[path];
  const input = (key) =>
    block.locator(`${key ? `[data-property-name=${key}] ` : ""}input[type=file]`);
  const prices = { name: "prices.csv", mimeType: "text/csv", buffer: Buffer.from(PRICES) };
  await input(part).setInputFiles(name ? join(ROOT, "examples", name) : prices);
  if (market) await input("parameters").setInputFiles(join(ROOT, "examples", market));
}

test("every example gets a 200, and that of GET /price reads the surface just posted", async (t) => {
  const [service, browser] = await Promise.all([startService(), startBrowser()]);
  t.after(async () => {
    service.stop();
    await browser.close();
  });
  const page = await browser.newPage();
  await page.goto(`${service.url}docs/`);
  await page.locator(".opblock").first().waitFor();
  const execute = async (block, path) => {
    const answer = page.waitForResponse((response) => new URL(response.url()).pathname === path);
    await block.locator("button.execute").click();
    return answer;
  };

  const ran = [];
  for (const block of await page.locator(".opblock").all()) {
    const path = await block.locator("[data-path]").getAttribute("data-path");
    const method = await block.locator(".opblock-summary-method").innerText();
    await block.locator(".opblock-summary-control").click();
    await block.locator("button.execute").waitFor();
    const menu = block.locator(".body-param-content-type select");
    const types = await menu.locator("option").allInnerTexts();
    // Once a file is chosen the body counts as edited, and no other example replaces it.
    types.sort((a, b) => isFile(a) - isFile(b));
    for (const type of types.length > 0 ? types : [""]) {
      if (type) await menu.selectOption(type);
      if (isFile(type)) await chooseFiles(block, path);
      const answer = await execute(block, path);
      const name = `${method} ${path} ${type}`.trim();
      if (answer.status() !== 200) assert.fail(`${name}: ${await answer.text()}`);
      assert.equal(answer.headers()["stopline-failed-rows"] ?? "0", "0", name);
      ran.push(name);
    }
    if (`${method} ${path}` === "GET /price") {
      const body = '{"K":100,"T":1,"sigma":0.3,"kappa":0.3,"theta":0.05,"beta":0.01,"rho":0.5}';
      await fetch(`${service.url}boundary`, { method: "POST", body });
      assertNear((await (await execute(block, path)).json()).price, 19.8095, 2e-4);
    }
    await block.locator(".opblock-summary-control").click();
  }
  assert.ok(ran.length > 25 && ran.includes("POST /chain text/csv"), ran.join("\n"));
});
