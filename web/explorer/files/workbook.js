/**
 * @file A look inside an `.xlsx` workbook, for the names of its sheets and its first words. Its
 * cells are the service's to read, and so is the verdict on a damaged one: here that is just empty.
 */

/** What is unpacked of one part, however large it claims to be. */
const MOST_BYTES = 262_144;
/** The signatures of a zip archive's records (PKWARE's APPNOTE, 4.3). */
const [LOCAL_HEADER, DIRECTORY_ENTRY, DIRECTORY_END] = [0x04034b50, 0x02014b50, 0x06054b50];
/** @type {Record<string, string>} */
const ENTITIES = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/**
 * @param {File} file
 * @returns {Promise<boolean>}
 */
export async function isWorkbook(file) {
  return file.size >= 4 && (await bytes(file, 0, 4)).getUint32(0, true) === LOCAL_HEADER;
}

/**
 * @param {File} file
 * @returns {Promise<string[]>} Those that are not hidden, in order.
 */
export async function sheetNames(file) {
  const tags = (await part(file, /^xl\/workbook\.xml$/)).match(/<(\w+:)?sheet\s[^<]*/g) ?? [];
  return tags
    .filter((tag) => !/\sstate=["'](very)?hidden/i.test(tag))
    .flatMap((tag) => /\sname=(["'])(.*?)\1/.exec(tag)?.[2] ?? [])
    .map(unescaped);
}

/**
 * @param {File} file
 * @returns {Promise<string[]>} The texts of its first cells, which hold the headings.
 */
export async function firstTexts(file) {
  const xml =
    (await part(file, /^xl\/sharedStrings\.xml$/)) ||
    (await part(file, /^xl\/worksheets\/\w+\.xml$/));
  return [...xml.matchAll(/<(?:\w+:)?t(?:\s[^<>]*)?>([^<]*)/g)].map(([, text]) => unescaped(text));
}

/**
 * @param {string} xml
 * @returns {string}
 */
const unescaped = (xml) =>
  xml.replaceAll(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(amp|lt|gt|quot|apos));/g, (_, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : ENTITIES[name],
  );

/**
 * @param {File} file
 * @param {number} start
 * @param {number} length
 * @returns {Promise<DataView>}
 */
const bytes = async (file, start, length) =>
  new DataView(await file.slice(start, start + length).arrayBuffer());

/**
 * @param {File} file
 * @param {RegExp} path
 * @returns {Promise<string>} The start of the first part with such a path.
 */
async function part(file, path) {
  try {
    const entry = await entryOf(file, path);
    if (!entry) return "";
    const header = await bytes(file, entry.offset, 30);
    const start = entry.offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
    const packed = file.slice(start, start + entry.size).stream();
    const stream = entry.isPacked
      ? packed.pipeThrough(new DecompressionStream("deflate-raw"))
      : packed;
    const reader = stream.pipeThrough(new TextDecoderStream()).getReader();
    let text = "";
    while (text.length < MOST_BYTES) {
      const { done, value } = await reader.read();
      if (done) return text;
      text += value;
    }
    await reader.cancel();
    return text.slice(0, MOST_BYTES);
  } catch {
    return "";
  }
}

/**
 * @param {File} file
 * @param {RegExp} path
 * @returns {Promise<{ offset: number, size: number, isPacked: boolean } | undefined>}
 */
async function entryOf(file, path) {
  // The last record has 22 bytes, and then a comment of up to 65,535.
  const tail = await bytes(file, Math.max(file.size - 65_557, 0), 65_557);
  let end = tail.byteLength - 22;
  while (end >= 0 && tail.getUint32(end, true) !== DIRECTORY_END) end -= 1;
  if (end < 0) return;
  const list = await bytes(file, tail.getUint32(end + 16, true), tail.getUint32(end + 12, true));
  for (let at = 0; at < list.byteLength && list.getUint32(at, true) === DIRECTORY_ENTRY;) {
    const [name, extra, comment] = [28, 30, 32].map((field) => list.getUint16(at + field, true));
    if (path.test(new TextDecoder().decode(new DataView(list.buffer, at + 46, name)))) {
      const [size, offset] = [20, 42].map((field) => list.getUint32(at + field, true));
      return { offset, size, isPacked: list.getUint16(at + 10, true) !== 0 };
    }
    at += 46 + name + extra + comment;
  }
}
