// A drop or a download that the server holds, outside the mission's folder, until it is accepted or discarded.
import { find } from "../../../plotting/page/web/dom.js";
import { openDialog } from "../dialogs.js";
import { Refusal } from "../mission/server.js";

/** Returns the words for a request that failed. @param {unknown} error */
export function wordsFor(error) {
  if (error instanceof Refusal) return error.message;
  return "The editor's server does not answer, or the file can no longer be read.";
}

/**
 * Opens the dialog, and cancels whatever it was showing.
 * @param {string} title
 * @returns {{dialog: HTMLDialogElement, signal: AbortSignal, close: () => void}} `signal` tells of its end, by any means.
 */
export function openUntilEnded(title) {
  const earlier = find("dialog", HTMLDialogElement);
  if (earlier.open) earlier.dispatchEvent(new Event("cancel"));
  const dialog = openDialog(title);
  const ending = new AbortController();
  const close = () => {
    if (ending.signal.aborted) return;
    ending.abort();
    dialog.close();
  };
  dialog.oncancel = close;
  addEventListener("pagehide", close, { signal: ending.signal });
  return { dialog, signal: ending.signal, close };
}

/** Has the server discard what it holds at an address, once a dialog has ended. @param {string} address @param {AbortSignal} signal */
export function discardOnEnd(address, signal) {
  // A beacon is sent even as the page goes.
  const discard = () => navigator.sendBeacon(`api/${address}/discard`);
  if (signal.aborted) discard();
  else signal.addEventListener("abort", discard);
}
