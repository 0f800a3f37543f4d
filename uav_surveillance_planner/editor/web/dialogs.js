// The one modal dialog, which asks a question or shows work under way.
import { button, element, find } from "../../plotting/page/web/dom.js";

/** Empties the dialog, opens it, and returns it. @param {string} title @returns {HTMLDialogElement} */
export function openDialog(title) {
  const dialog = find("dialog", HTMLDialogElement);
  dialog.replaceChildren();
  dialog.className = "";
  dialog.oncancel = null;
  element("h2", title, dialog).id = "dialog-title";
  if (!dialog.open) dialog.showModal();
  return dialog;
}

/** @param {Element} parent @param {string} label @param {[string, string][]} choices values and their titles. */
export function choice(parent, label, choices) {
  const select = element("select", "", element("label", `${label} `, parent, "choice"));
  select.ariaLabel = label;
  for (const [value, title] of choices) element("option", title, select).value = value;
  return select;
}

/** Adds the row for a dialog's buttons, which stays in sight as the rest scrolls. @param {HTMLDialogElement} dialog */
export function actions(dialog) {
  return element("div", "", dialog, "actions");
}

/** Adds two buttons, and waits for one. @param {HTMLDialogElement} dialog @param {string} yes @returns {Promise<boolean>} */
export function isAgreed(dialog, yes) {
  return new Promise((resolve) => {
    const answer = (/** @type {boolean} */ isYes) => {
      dialog.close();
      resolve(isYes);
    };
    const row = actions(dialog);
    button("Cancel", row, () => answer(false));
    const agree = button(yes, row, () => answer(true));
    agree.className = "main";
    dialog.oncancel = () => resolve(false);
    (dialog.querySelector("select") ?? agree).focus();
  });
}

/** Shows that some work is under way, with a way to cancel it. @template T @param {string} title @param {(signal: AbortSignal) => Promise<T>} work */
export async function whileWaiting(title, work) {
  const dialog = openDialog(title);
  const control = new AbortController();
  element("progress", "", element("p", "", dialog));
  button("Cancel", actions(dialog), () => control.abort()).focus();
  dialog.oncancel = () => control.abort();
  try {
    return await work(control.signal);
  } finally {
    dialog.close();
  }
}
