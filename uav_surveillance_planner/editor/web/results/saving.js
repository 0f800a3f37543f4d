// Hands a file to the browser.
import { element } from "../../../plotting/page/web/dom.js";

const KEPT_MILLISECONDS = 60_000;

/** @param {string} name @param {BlobPart} content */
export function save(name, content) {
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT_MILLISECONDS);
}

/** @param {string} name @param {string} base64 */
export function saveEncoded(name, base64) {
  save(
    name,
    Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)),
  );
}
