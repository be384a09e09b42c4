/**
 * @file Calls to the public API, and the same calls for curl.
 *
 * Every call names its surface. None is `POST /boundary`, which would change the surface that
 * other people's unnamed calls use.
 */

import { currentKey } from "./key.js";

/** @typedef {Record<string, string | number | number[]>} Query */

/**
 * A GET, or a POST if it has a body.
 * @typedef {{ route: string, query?: Query, body?: object | File | FormData }} Call
 */

/**
 * A bad field. The page's own faults have no `code`.
 * @typedef {{ field: string, code?: string, message: string }} Fault
 */

/** @typedef {{ status?: number, detail: string, errors?: Fault[] }} ProblemAnswer */
/** @typedef {{ code: string, fields: string[], message: string }} Warning */

/**
 * `openapi.yaml` says what each of these means.
 * @typedef {Record<
 *   "t" | "r" | "x" | "price" | "european_price" | "early_exercise_premium" | "delta" | "gamma" |
 *   "theta" | "rate_delta" | "bond_hedge_ratio" | "bond_price" | "cash" | "consumption_rate" |
 *   "error_estimate", number
 * > & Partial<Record<"vega" | "rate_vega" | "correlation_delta", number | null>> & {
 *   surface_id: string, exercise: boolean, boundary: number | null, critical_rate: number | null,
 *   decision_date?: string | null, critical_spot?: number | null, cost_of_not_exercising?: number,
 *   warnings: Warning[]
 * }} Quote
 */

/** Few files are longer, and comparing so much takes a few hundredths of a second. */
const MOST_CHECKED_BYTES = 4_000_000;
/** @type {WeakMap<File, Uint8Array>} */
const firstRead = new WeakMap();

/** A refusal by the service, or one of the page's own in the same shape. */
export class Problem extends Error {
  /**
   * @param {ProblemAnswer} answer
   * @param {string[]} [notices] How the service read the file before it refused.
   */
  constructor({ status, detail, errors = [] }, notices = []) {
    super(detail);
    this.status = status;
    this.faults = errors;
    this.notices = notices;
  }

  /**
   * @param {Fault[]} errors
   * @returns {Problem}
   */
  static listing(errors) {
    const detail = errors.map(({ field, message }) => `${field}: ${message}`).join("; ");
    return new Problem({ detail, errors });
  }

  /**
   * @param {string} field
   * @param {string} message
   * @returns {Problem}
   */
  static of(field, message) {
    return Problem.listing([{ field, message }]);
  }
}

/**
 * @param {Call} call
 * @param {AbortSignal} signal
 * @returns {Promise<{ headers: Headers, body: Blob }>} A successful answer, read to its end.
 */
export async function send(call, signal) {
  const key = currentKey();
  const parts = call.body instanceof FormData ? [...call.body.values()] : [call.body];
  for (const part of parts) if (part instanceof File) await bytesOf(part);
  let response, body;
  try {
    response = await fetch(address(call), {
      signal,
      method: call.body ? "POST" : "GET",
      headers: key ? { authorization: `Bearer ${key}` } : {},
      body:
        call.body instanceof File || call.body instanceof FormData
          ? call.body
          : JSON.stringify(call.body),
    });
    body = await response.blob();
  } catch {
    signal.throwIfAborted();
    throw new Problem({ detail: "the service did not answer; check that it is running" });
  }
  if (response.ok) return { headers: response.headers, body };
  // A proxy in between may answer in a form of its own.
  const isOurs = response.headers.get("content-type") === "application/problem+json";
  const { status } = response;
  throw new Problem(
    isOurs ? JSON.parse(await body.text()) : { status, detail: `the answer was HTTP ${status}` },
    noticesIn(response.headers),
  );
}

/**
 * Once a file has changed on disk, Chromium will not send it and Firefox sends what is there now.
 * @param {File} file
 * @returns {Promise<Uint8Array>} Its first `MOST_CHECKED_BYTES`, if they are as they first were.
 */
export async function bytesOf(file) {
  const read = await file
    .slice(0, MOST_CHECKED_BYTES)
    .arrayBuffer()
    .catch(() => undefined);
  const bytes = read && new Uint8Array(read);
  const first = firstRead.get(file) ?? bytes;
  if (!bytes || bytes.length !== first?.length || bytes.some((byte, at) => byte !== first[at])) {
    const detail = `${file.name} has changed since it was chosen, or cannot be read. Choose it again`;
    throw new Problem({ status: 410, detail });
  }
  firstRead.set(file, first);
  return bytes;
}

/**
 * @param {Headers} headers
 * @returns {string[]}
 */
export const noticesIn = (headers) => JSON.parse(headers.get("stopline-notices") ?? "[]");

/**
 * @param {Call} call
 * @param {AbortSignal} signal
 * @returns {Promise<any>} Its JSON answer, but never once `signal` has aborted.
 */
export async function ask(call, signal) {
  const text = await (await send(call, signal)).body.text();
  signal.throwIfAborted();
  return JSON.parse(text);
}

/**
 * Prices a call that has `rows`. One bad row fails them all, so that no curve has a silent hole.
 * @param {Call} call
 * @param {AbortSignal} signal
 * @returns {Promise<Quote[]>}
 */
export async function askRows(call, signal) {
  /** @type {{ rows: (Quote & { error?: ProblemAnswer })[] }} */
  const { rows } = await ask(call, signal);
  const error = rows.find((row) => row.error)?.error;
  if (error) throw new Problem(error);
  return rows;
}

/**
 * The command for a POSIX shell. A key is left to the variable `KEY`.
 * @param {Call} call
 * @returns {string}
 */
export function curl(call) {
  const words = ["curl", quoted(address(call))];
  if (currentKey()) words.push('-H "Authorization: Bearer $KEY"');
  if (call.body instanceof FormData) {
    for (const [name, part] of call.body) {
      // Within double quotes, curl takes no comma or semicolon of the name for its own syntax.
      const path = (part instanceof File ? part.name : part).replaceAll(/["\\]/g, "\\$&");
      words.push("-F", quoted(`${name}=@"${path}"`));
    }
  } else if (call.body instanceof File) words.push("--data-binary", quoted(`@${call.body.name}`));
  else if (call.body) words.push("-d", quoted(JSON.stringify(call.body)));
  return words.join(" ");
}

/**
 * Commas and colons stay as they are, so that lists can be read. Each line of a value repeats its name.
 * @param {Query} query
 * @returns {string}
 */
export function queryString(query) {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    `${value}`.split("\n").map((line) => [name, line]),
  );
  return String(new URLSearchParams(pairs)).replaceAll("%2C", ",").replaceAll("%3A", ":");
}

/**
 * Relative to the page, so that the service can stand under a proxy's path.
 * @param {Call} call
 * @returns {string}
 */
const address = ({ route, query }) =>
  new URL(query ? `${route}?${queryString(query)}` : route, document.baseURI).href;

/**
 * @param {string} word
 * @returns {string}
 */
const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;
