/** @file The bearer key, for a service that has keys. */

import { find } from "./dom.js";

const STORAGE_NAME = "stopline-key";

/** @type {string | null} */
let key = withStorage((storage) => storage.getItem(STORAGE_NAME));

/** @returns {string | null} */
export const currentKey = () => key;

/**
 * Asks for a key, unless it is asking already.
 * @param {() => void} then The function to call once a key is given.
 */
export function askForKey(then) {
  const dialog = /** @type {HTMLDialogElement} */ (find("#key-dialog"));
  const input = /** @type {HTMLInputElement} */ (find("#key"));
  if (dialog.open) return;
  find("#key-error").hidden = key === null;
  input.value = dialog.returnValue = "";
  dialog.onclose = () => {
    if (dialog.returnValue !== "use") return;
    key = input.value.trim();
    withStorage((storage) => storage.setItem(STORAGE_NAME, input.value.trim()));
    then();
  };
  dialog.showModal();
}

/**
 * A browser that blocks site data throws here. The key then lasts until a reload.
 * @template T
 * @param {(storage: Storage) => T} use
 * @returns {T | null}
 */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}
