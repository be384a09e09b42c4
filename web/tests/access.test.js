/** @file Keys, the keyboard, narrow screens and the dark theme. */

import assert from "node:assert/strict";
import { describe, test } from "node:test";

import { settled } from "./harness.js";
import { drop, enter, example, holdBack, press, site, textOf } from "./visit.js";

describe("a service with keys", () => {
  const KEY = "a-key-for-this-test-alone";
  const visit = site({ STOPLINE_API_KEYS: KEY });

  test("asks until one is right, and keeps it out of links and commands", async (t) => {
    const page = await visit(t, "", { refusals: ["401"] });
    await page.fill("#key", "not-the-key");
    await page.keyboard.press("Enter");
    await page.locator("#key-error").waitFor();
    await page.fill("#key", KEY);
    await page.keyboard.press("Enter");
    assert.equal(await textOf(page, "#price"), "22.6687");

    await press(page, "Value", "tab");
    await page.reload();
    assert.equal(await textOf(page, "#price"), "22.6687");
    assert.match(await page.textContent("#point-quote pre"), /Bearer \$KEY/);
    assert.ok(!(page.url() + (await page.content())).includes(KEY));
  });

  test("a file that is dropped before the key is given goes to its own view after it", async (t) => {
    const page = await visit(t, "#view=chain", { refusals: ["401"] });
    await drop(page, "puts.csv", "K,T,sigma,x\n100,0,0.4,82\n");
    await page.fill("#key", KEY);
    await page.keyboard.press("Enter");
    assert.match(await textOf(page, "#priced-book tbody"), /18\.0000/);
  });
});

describe("an open service", () => {
  const visit = site();

  test("the keyboard reaches the results and moves between views", async (t) => {
    const page = await visit(t);
    for (const key of ["Tab", "Enter", "Tab", "ArrowRight"]) {
      await page.keyboard.press(key);
    }
    await settled(page);
    assert.equal(await textOf(page, ":focus"), "Value");
    assert.ok(await page.locator("#value-by-spot").isVisible());
    const outline = await page.locator(":focus").evaluate((e) => getComputedStyle(e).outlineStyle);
    assert.equal(outline, "solid");
  });

  test("no view is wider than a small phone, where the fields open as a sheet", async (t) => {
    const page = await visit(t, "", { viewport: { width: 320, height: 640 }, hasTouch: true });
    const overflowing = () =>
      page
        .locator("html, .card, .toolbar, .fields")
        .evaluateAll((all) =>
          all
            .filter((e) => e.scrollWidth > e.clientWidth)
            .map((e) => e.id || e.className || e.tagName),
        );
    for (const view of [
      "Boundary",
      "Value",
      "Compare",
      "Hedge",
      "Book",
      "Chain",
      "Risk",
      "Calibrate",
    ]) {
      await press(page, view, "tab");
      if (["Book", "Chain", "Risk"].includes(view)) await press(page, "Try a sample");
      assert.deepEqual(await overflowing(), [], view);
    }
    await press(page, "Boundary", "tab");
    assert.ok(await page.locator("#field-x").isHidden());
    await page.tap("summary");
    assert.ok(await page.locator("#field-x").isVisible());
    assert.deepEqual(await overflowing(), []);
  });

  test("a phone's first screen has the price and a chart, and its sheet the price", async (t) => {
    const page = await visit(t, "", { viewport: { width: 390, height: 740 }, hasTouch: true });
    const top = async (selector) => (await page.locator(selector).boundingBox()).y;
    assert.ok((await top("#boundary-map .plot")) + 200 < (await top("#panel")));
    assert.ok(await page.locator("#greeks").isHidden());
    await page.tap("#more");
    assert.ok(await page.locator("#greeks").isVisible());

    await page.tap("summary");
    assert.ok(await page.locator("#field-r").evaluate((e) => e.scrollWidth <= e.clientWidth));
    await enter(page, "x", "50");
    await page.locator("#field-correlation").scrollIntoViewIfNeeded();
    assert.match(await textOf(page, "#glance"), /Exercise now\s*50\.0000/);
    assert.ok((await top("#glance")) < 740);
  });

  test("on a phone a sample's smile is on the first screen, and a stale price is dimmed", async (t) => {
    const page = await visit(t, "#view=chain", {
      viewport: { width: 390, height: 740 },
      hasTouch: true,
    });
    await press(page, "Try a sample");
    const top = async (selector) => (await page.locator(selector).boundingBox()).y;
    assert.ok((await top("#smile .plot")) + 150 < (await top("#panel")));

    await press(page, "Boundary", "tab");
    const release = await holdBack(page, (url) => url.pathname === "/price");
    await page.getByRole("button", { name: "CIR" }).click();
    await page.locator("#progress").waitFor();
    assert.equal(await page.locator("#glance").evaluate((e) => getComputedStyle(e).opacity), "0.4");
    release();
    await settled(page);
  });

  test("no table is cut off on a small laptop", async (t) => {
    const page = await visit(t, "", { viewport: { width: 1280, height: 720 } });
    await drop(page, "yields.csv", example("history/yields.csv"));
    for (const view of ["Calibrate", "Compare", "Hedge", "Book", "Chain", "Risk"]) {
      await press(page, view, "tab");
      if (["Book", "Chain", "Risk"].includes(view)) await press(page, "Try a sample");
      const excesses = await page
        .locator(".table:visible")
        .evaluateAll((all) => all.map((e) => e.scrollWidth - e.clientWidth));
      assert.equal(Math.max(...excesses), 0, view);
    }
  });

  test("the page and its plots follow the system's theme", async (t) => {
    const page = await visit(t);
    const plot = () => page.locator("#boundary-map canvas").evaluate((e) => e.toDataURL());
    const light = await plot();
    await page.emulateMedia({ colorScheme: "dark" });
    await page.waitForFunction(
      (before) => document.querySelector("#boundary-map canvas").toDataURL() !== before,
      light,
    );
    const background = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.ok(
      background.match(/\d+/g).every((part) => part < 50),
      background,
    );
  });
});
