// The side panel, which is a sheet under the map on an upright screen: its tabs, and whether it is open.
import { find } from "../../../plotting/page/web/dom.js";

// Here the map needs the room, so the panel begins closed.
const SMALL_SCREEN = "(max-width: 720px), (max-height: 500px)";

/** @param {string} selector @returns {HTMLElement[]} */
function findAll(selector) {
  return [...document.querySelectorAll(selector)].filter((each) => each instanceof HTMLElement);
}

// Sends the event "toggle" when the panel has opened or closed.
export const side = new EventTarget();

function isSideOpen() {
  return !document.body.classList.contains("side-closed");
}

/** @param {boolean} isOpen */
function setSideOpen(isOpen) {
  const hasChanged = isOpen !== isSideOpen();
  document.body.classList.toggle("side-closed", !isOpen);
  for (const toggle of findAll(".side-toggle")) toggle.ariaExpanded = String(isOpen);
  if (hasChanged) side.dispatchEvent(new Event("toggle"));
}

/** Turns to a panel, and leaves a closed side closed. @param {string} id */
export function turnToPanel(id) {
  for (const tab of findAll("#tabs button")) {
    const own = tab.dataset.panel;
    tab.ariaPressed = String(own === id);
    find(`#${own}`).hidden = own !== id;
  }
}

/** Brings a panel into sight. @param {string} id "things-panel", "settings" or "plan". */
export function showPanel(id) {
  turnToPanel(id);
  setSideOpen(true);
}

export function connectSide() {
  for (const tab of findAll("#tabs button")) tab.onclick = () => showPanel(tab.dataset.panel ?? "");
  for (const toggle of findAll(".side-toggle")) toggle.onclick = () => setSideOpen(!isSideOpen());
  turnToPanel("things-panel");
  setSideOpen(!matchMedia(SMALL_SCREEN).matches);
}
