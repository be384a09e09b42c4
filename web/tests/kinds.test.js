/** @file Which view a dropped file goes to. */

import assert from "node:assert/strict";
import { test } from "node:test";

import { startService } from "./harness.js";
import { workbook } from "./workbook.js";

const HEADERS = {
  book: [
    "K,T,sigma,x",
    "strike,maturity,volatility,spot,bid,ask",
    // The page may give the rest of these.
    "spot,rate,valuation_date",
    "x,dividends",
  ],
  chain: ["Call Bid,Call Ask,Strike,Put Bid,Put Ask,Volatility", "XYZ270319C00100000,bid,ask"],
  yields: ["Date,1 Mo,6 Mo,2 Yr", "observation_date,DGS3MO,DGS1,DGS10"],
  rate_history: ["observation_date,DTB3", "Effective Date,Rate Type,Rate (%)"],
  stock_history: ["Date,Open,Close,Dividends", "Date,Close/Last"],
  dividend_history: ["Date,Dividends", "Ex/EFF Date,Amount"],
};

test("a file's headings show its kind, as text, in UTF-16 and in a workbook", async (t) => {
  const service = await startService();
  t.after(service.stop);
  const kindOf = async (body) =>
    (await (await fetch(`${service.url}file-kind`, { method: "POST", body })).json()).kind;
  for (const [kind, headers] of Object.entries(HEADERS)) {
    for (const header of headers) {
      const cells = header.split(",");
      const wide = Buffer.from(`\ufeff${cells.join("\t")}`, "utf16le");
      for (const content of [header, wide, workbook({ Sheet1: [cells] })]) {
        assert.equal(await kindOf(new File([content], "file")), kind, header);
      }
    }
  }
});
