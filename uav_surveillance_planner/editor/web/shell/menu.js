// A menu that drops from a button, and the top bar's own menu of rarer commands.
import { button, element, find } from "../../../plotting/page/web/dom.js";
import { icon } from "./icons.js";

const MARGIN_PIXELS = 8;

/** @typedef {{title: string, icon: string, run: () => unknown}} Command */

/** @param {HTMLElement} menu @param {HTMLElement} opener */
function placeUnder(menu, opener) {
  const { left, bottom } = opener.getBoundingClientRect();
  menu.style.top = `${bottom + MARGIN_PIXELS}px`;
  menu.style.maxHeight = `${innerHeight - bottom - 2 * MARGIN_PIXELS}px`;
  menu.style.left = `${Math.min(left, innerWidth - menu.offsetWidth - MARGIN_PIXELS)}px`;
}

/** @param {HTMLElement} opener @param {Command[]} commands @returns {() => void} what closes it. */
function openMenu(opener, commands) {
  const menu = element("div", "", document.body, "menu");
  menu.role = "menu";
  const listening = new AbortController();
  const close = () => {
    listening.abort();
    opener.ariaExpanded = "false";
    if (menu.contains(document.activeElement)) opener.focus();
    menu.remove();
  };
  const items = commands.map((command) => {
    const item = button(command.title, menu, () => {
      close();
      command.run();
    });
    item.role = "menuitem";
    item.className = "quiet";
    item.prepend(icon(command.icon));
    return item;
  });
  menu.onkeydown = (event) => {
    const focused = items.findIndex((item) => item.matches(":focus"));
    if (event.key === "ArrowDown") items[(focused + 1) % items.length].focus();
    if (event.key === "ArrowUp") items.at(focused - 1)?.focus();
    if (event.key === "Escape" || event.key === "Tab") close();
    event.stopPropagation();
  };
  const closeIfOutside = (/** @type {Event} */ event) => {
    if (!event.composedPath().some((each) => each === menu || each === opener)) close();
  };
  document.addEventListener("pointerdown", closeIfOutside, { capture: true, signal: listening.signal });
  opener.ariaExpanded = "true";
  placeUnder(menu, opener);
  items[0]?.focus();
  return close;
}

/** Makes a button open a menu. @param {HTMLElement} opener @param {() => Command[]} commands asked for each time. */
export function attachMenu(opener, commands) {
  let close = () => {};
  opener.ariaHasPopup = "menu";
  opener.ariaExpanded = "false";
  opener.onclick = () => {
    if (opener.ariaExpanded === "true") close();
    else close = openMenu(opener, commands());
  };
}

/** @type {Command[]} */
const rarerCommands = [];

/** Adds a command to the top bar's menu. @param {string} title @param {string} iconName @param {() => unknown} run */
export function addCommand(title, iconName, run) {
  rarerCommands.push({ title, icon: iconName, run });
  find("#more").hidden = false;
  attachMenu(find("#more"), () => rarerCommands);
}
