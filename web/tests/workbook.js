/** @file The smallest `.xlsx` workbook that holds some tables. */

import { crc32, deflateRawSync } from "node:zlib";

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";

const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** `sheets` has the rows of each by its name. A row has up to 26 numbers and strings. */
export function workbook(sheets) {
  const each = (write) => Object.keys(sheets).map((name, i) => write(name, i + 1));
  const links = (...all) =>
    `<Relationships xmlns="${PACKAGE}/relationships">${all.join("")}</Relationships>`;
  const link = (id, type, target) =>
    `<Relationship Id="r${id}" Type="${OFFICE}/${type}" Target="${target}"/>`;
  const names = each((name, n) => `<sheet name="${escaped(name)}" sheetId="${n}" r:id="r${n}"/>`);
  return zip([
    ["[Content_Types].xml", `<Types xmlns="${PACKAGE}/content-types"/>`],
    ["_rels/.rels", links(link(1, "officeDocument", "xl/workbook.xml"))],
    [
      "xl/workbook.xml",
      `<workbook xmlns="${MAIN}" xmlns:r="${OFFICE}"><sheets>${names.join("")}</sheets></workbook>`,
    ],
    [
      "xl/_rels/workbook.xml.rels",
      links(...each((_, n) => link(n, "worksheet", `worksheets/sheet${n}.xml`))),
    ],
    ...each((name, n) => [`xl/worksheets/sheet${n}.xml`, worksheet(sheets[name])]),
  ]);
}

function worksheet(rows) {
  const cell = (value, place) =>
    typeof value === "number"
      ? `<c r="${place}"><v>${value}</v></c>`
      : `<c r="${place}" t="inlineStr"><is><t>${escaped(value)}</t></is></c>`;
  const lines = rows.map((row, i) => {
    const cells = row.map((value, j) => cell(value, String.fromCharCode(65 + j) + (i + 1)));
    return `<row r="${i + 1}">${cells.join("")}</row>`;
  });
  return `<worksheet xmlns="${MAIN}"><sheetData>${lines.join("")}</sheetData></worksheet>`;
}

/** The records of PKWARE's APPNOTE, 4.3. */
function zip(parts) {
  const short = (...values) => Buffer.from(new Uint16Array(values).buffer);
  const long = (...values) => Buffer.from(new Uint32Array(values).buffer);
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [path, text] of parts) {
    const [name, plain] = [Buffer.from(path), Buffer.from(text)];
    const packed = deflateRawSync(plain);
    const sizes = long(crc32(plain), packed.length, plain.length);
    const common = [short(20, 0, 8, 0, 33), sizes, short(name.length, 0)];
    const entry = [long(0x02014b50), short(20), ...common, short(0, 0, 0), long(0, body.length)];
    directory = Buffer.concat([directory, ...entry, name]);
    body = Buffer.concat([body, long(0x04034b50), ...common, name, packed]);
  }
  const counts = short(0, 0, parts.length, parts.length);
  const end = [long(0x06054b50), counts, long(directory.length, body.length), short(0)];
  return Buffer.concat([body, directory, ...end]);
}
