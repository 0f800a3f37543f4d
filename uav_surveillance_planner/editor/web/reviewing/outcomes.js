// The dialogs that a review leads to: its own files, and the mission of what it missed.
import { button, counted, element } from "../../../plotting/page/web/dom.js";
import { actions, openDialog } from "../dialogs.js";
import { post } from "../mission/server.js";
import { saveEncoded } from "../results/saving.js";

const FILES = [
  { kind: "page", title: "Map page", about: "All that you see here, in one file that works offline." },
  { kind: "picture", title: "Picture", about: "The flown track over the planned one, as a PNG." },
  { kind: "report", title: "Report", about: "Each target's figures, and the faults, as text." },
  { kind: "geotags", title: "Geotags", about: "Each picture's time, place, attitude and targets, as CSV." },
];
const MOST_NAMES = 20;

/** Shows progress in a box while some work is under way, and then any refusal. @param {Element} box @param {() => Promise<void>} work */
async function reportIn(box, work) {
  box.replaceChildren();
  const progress = element("progress", "", box);
  try {
    await work();
  } catch (error) {
    element("p", error.message, box, "problem refusal");
  }
  progress.remove();
}

/** @param {Element} box @param {string} title @param {string} about @param {() => unknown} run */
function addOffer(box, title, about, run) {
  const row = element("div", "", box, "review-offer");
  const made = button(title, row, run);
  element("small", about, row);
  return made;
}

/** @param {Element} box @param {JudgedReview} judged */
function addFiles(box, judged) {
  const report = element("div");
  report.ariaLive = "polite";
  const download = async (/** @type {string} */ kind) => {
    const file = await post(`reviews/${judged.id}/file`, { kind });
    saveEncoded(file.name, file.base64);
    element("p", `Downloaded ${file.name}.`, report);
  };
  for (const { kind, title, about } of FILES) {
    if (kind === "geotags" && !judged.hasPictures) continue;
    addOffer(box, title, about, () => reportIn(report, () => download(kind)));
  }
  box.append(report);
}

/** @param {HTMLDialogElement} dialog */
function addClose(dialog) {
  const row = actions(dialog);
  button("Close", row, () => dialog.close());
  dialog.querySelector("button")?.focus();
  return row;
}

/** @param {JudgedReview} judged */
export function offerSaving(judged) {
  const dialog = openDialog("Save the review");
  addFiles(dialog, judged);
  addClose(dialog);
}

/** Returns the address of another mission's editor. The first step of every address is the server's token. @param {string} name */
function editorOf(name) {
  return `/${location.pathname.split("/")[1]}/missions/${encodeURIComponent(name)}/`;
}

/** Keeps a mission of what was missed, and offers to open it. @param {JudgedReview} judged */
export function offerMissed(judged) {
  const dialog = openDialog("A mission for what was missed");
  const report = element("div", "", dialog);
  report.ariaLive = "polite";
  const row = addClose(dialog);
  return reportIn(report, async () => {
    /** @type {MissedMission} */
    const { name, targets, notes } = await post(`reviews/${judged.id}/missed`, {});
    const names = targets.slice(0, MOST_NAMES).join(", ") + (targets.length > MOST_NAMES ? ", …" : ".");
    element("p", `${name} is now in the mission's folder, with ${counted(targets.length, "target")}: ${names}`, report);
    for (const note of notes) element("p", note, report, "problem");
    element(
      "p",
      "It opens in a tab of its own, where you can plan and download it. Your mission is unchanged.",
      report,
    );
    const opener = button("Open it", row, () => {
      dialog.close();
      window.open(editorOf(name), "_blank", "noopener");
    });
    opener.className = "main";
    opener.focus();
  });
}

/** Asks what is to be downloaded while a review is shown. @param {JudgedReview} judged @param {() => void} downloadAll */
export function offerReviewDownloads(judged, downloadAll) {
  const dialog = openDialog("Download");
  element("h3", "To fly", dialog);
  if (judged.hasMissed) {
    addOffer(dialog, "What was missed", "A mission of only those targets and parts.", () => offerMissed(judged));
  }
  addOffer(dialog, "The whole mission", "Closes the review, and gives every target, imaged or not.", () => {
    dialog.close();
    downloadAll();
  });
  element("h3", "The review", dialog);
  addFiles(dialog, judged);
  addClose(dialog);
}
