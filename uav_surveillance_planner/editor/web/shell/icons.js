// The editor's icons. Each is one stroked path in a square of 24 units.
import { button } from "../../../plotting/page/web/dom.js";

const SVG = "http://www.w3.org/2000/svg";

/** @param {number} x @param {number} y @param {number} radius */
function ring(x, y, radius) {
  const half = `a${radius} ${radius} 0 1 0`;
  return `M${x - radius} ${y}${half} ${2 * radius} 0${half} ${-2 * radius} 0`;
}

/** @type {Record<string, string>} */
const PATHS = {
  aircraft: "M12 3c1 0 1.5 1.5 1.5 3v3l8 3v2l-8-1v4l2.5 2v1.5l-4-1-4 1V19l2.5-2v-4l-8 1v-2l8-3V6c0-1.5.5-3 1.5-3z",
  undo: "M9 5 4 10l5 5M4 10h10.5a5 5 0 0 1 0 10H11",
  redo: "m15 5 5 5-5 5M20 10H9.5a5 5 0 0 0 0 10H13",
  save: "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-6h8v6",
  "add-file": "M14 3H5v18h14V8zM14 3v5h5M12 11.5v6M9 14.5h6",
  download: "M12 4v11M7.5 10.5 12 15l4.5-4.5M4 16v4h16v-4",
  more: ring(12, 5, 0.9) + ring(12, 12, 0.9) + ring(12, 19, 0.9),
  side: "M3 5h18v14H3zM15 5v14",
  up: "m6 15 6-6 6 6",
  close: "M6 6l12 12M18 6 6 18",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  trash: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5",
  move: "M12 3v18M3 12h18M9 6l3-3 3 3M9 18l3 3 3-3M6 9l-3 3 3 3M18 9l3 3-3 3",
  search: `${ring(10.5, 10.5, 6.5)}M15.5 15.5 20 20`,
  layers: "m12 4 9 5-9 5-9-5zM3 14.5l9 5 9-5",
  fit: `M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5${ring(12, 12, 2)}`,
  terrain: "m2.5 19 7-13 4.5 8 2.5-3.5 5 8.5z",
  review: `${ring(12, 12, 8.5)}m4.5 0 3 3 5-6`,
  select: "M6 3.5v15l4.2-3.7 2.6 5.7 2.6-1.2-2.6-5.6 5.5-.5z",
  point: `M12 21c-4-4-6.5-7.5-6.5-11a6.5 6.5 0 0 1 13 0c0 3.5-2.5 7-6.5 11z${ring(12, 10, 2.2)}`,
  line: `${ring(4.5, 18, 2)}${ring(19.5, 6, 2)}M5.5 16 9 9l6 6 3.5-7`,
  area: "M4 8l9-4.5L20.5 9 18 20H6zM9.5 9.5v7M14.5 9.5v7",
  hole: "M4 8l9-4.5L20.5 9 18 20H6zM9.5 10.5h5v5h-5z",
  circle: `${ring(12, 12, 8.5)}M6 6l12 12`,
  zone: "M4 8l9-4.5L20.5 9 18 20H6zM9.5 10l5 5M14.5 10l-5 5",
  boundary: "M4 7V4h3M10.5 4h3M17 4h3v3M20 10.5v3M20 17v3h-3M13.5 20h-3M7 20H4v-3M4 13.5v-3",
  station: "M6 21V4M6 4.5h12l-3 4 3 4H6",
  launch: "M4 20h16M6 16 17 5M10 5h7v7",
  recovery: "M4 20h16M6 4l11 11M17 8v7h-7",
  radio: `M12 12v9M8 6a5.7 5.7 0 0 0 0 8M16 6a5.7 5.7 0 0 1 0 8M5 3.5a9.5 9.5 0 0 0 0 13M19 3.5a9.5 9.5 0 0 1 0 13${ring(12, 10, 1.2)}`,
  start: "M7 4.5v15L19 12z",
  base: "m3.5 11.5 8.5-8 8.5 8M6 9.5V20h12V9.5",
};

/** Returns an icon, which a screen reader passes over. @param {string} name */
export function icon(name) {
  const picture = document.createElementNS(SVG, "svg");
  picture.setAttribute("viewBox", "0 0 24 24");
  picture.setAttribute("class", "glyph");
  picture.ariaHidden = "true";
  const path = document.createElementNS(SVG, "path");
  path.setAttribute("d", PATHS[name] ?? "");
  picture.append(path);
  return picture;
}

/**
 * Adds a button that shows only an icon.
 * @param {string} name the icon's. @param {string} label its accessible name and its tooltip.
 * @param {Element} parent @param {() => unknown} onClick
 */
export function iconButton(name, label, parent, onClick) {
  const made = button("", parent, onClick);
  made.className = "icon quiet";
  made.ariaLabel = label;
  made.dataset.tip = label;
  made.append(icon(name));
  return made;
}

/** Gives each element of the page the icon that its `data-icon` names. */
export function showIcons() {
  for (const owner of document.querySelectorAll("[data-icon]")) {
    owner.prepend(icon(owner.getAttribute("data-icon") ?? ""));
  }
}
