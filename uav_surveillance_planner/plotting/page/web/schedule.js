// The words beside the map: each route's table, the lists of faults and warnings, and the key.
import { COLOURS, clock, counted, element, rove, swatch } from "./dom.js";

/** @param {VisitRow} visit @param {number} number @param {Element} body */
function visitRow(visit, number, body) {
  const row = element("tr", "", body);
  element("td", number, row);
  const name = element("td", visit.name, row);
  for (const phrase of [visit.needs, ...(visit.measured ?? [])]) element("small", phrase, name);
  element("td", visit.time === null ? "–" : clock(visit.time), row);
  const last = element("td", visit.dwell, row);
  if (visit.imaging) element("small", visit.imaging, last);
  if (visit.result) element("small", visit.result, last, visit.failed ? "failed" : "");
  return row;
}

/** Adds a route's table, and returns its rows. @param {Element} box @param {RouteContent} route */
export function showSchedule(box, route) {
  element("h2", route.summary, box).prepend(swatch(route.colour ?? COLOURS.track));
  const table = element("table", "", box);
  const titles = element("tr", "", element("thead", "", table));
  const hasScans = route.visits.some((visit) => visit.kind);
  for (const title of ["#", "target", "arrival", hasScans ? "imaging" : "dwell"]) element("th", title, titles);
  const body = element("tbody", "", table);
  const rows = route.visits.map((visit, index) => visitRow(visit, index + 1, body));
  rove(rows);
  return rows;
}

/**
 * Adds a list under a heading that folds it, unless it is empty. Returns its rows.
 * @param {Element} box @param {string} id @param {string} noun @param {string[]} texts @param {boolean} isOpen
 */
export function showList(box, id, noun, texts, isOpen) {
  if (!texts.length) return [];
  const details = element("details", "", box);
  Object.assign(details, { id, open: isOpen });
  element("summary", counted(texts.length, noun), details);
  const list = element("ul", "", details);
  return texts.map((text) => element("li", text, list));
}

/** @param {Element} box @param {Content} content */
export function showKey(box, content) {
  const { routes } = content;
  const isAlone = routes.length === 1;
  const visits = routes.flatMap((route) => route.visits);
  const hasPoints = visits.some((visit) => !visit.kind);
  const hasScans = visits.some((visit) => visit.kind);
  const hasGaps = content.unscanned.some((each) => each.isGap) || visits.some((visit) => visit.gaps?.length);
  /** @type {[string, string, unknown][]} */
  const entries = [
    ["initial manoeuvre", COLOURS.initial, isAlone],
    ["dwell loop", COLOURS.dwell, isAlone && hasPoints],
    ["in view", COLOURS.region, hasPoints],
    ["line or area", COLOURS.scanned, hasScans],
    ["scan and swath", COLOURS.picture, hasScans],
    ["gap", COLOURS.gap, hasGaps],
    ["too little overlap", COLOURS.thin, visits.some((visit) => visit.thin?.length)],
    ["way home", COLOURS.home, isAlone && routes[0].isWholeFlight],
    ["no radio at the altitude", COLOURS.shadow, content.shadow.length],
    ["battery (dotted)", COLOURS.battery, routes.some((route) => route.motion.battery)],
    ["keep out", COLOURS.barred, content.zones.length || content.boundary],
    ["footprint", COLOURS.picture, visits.some((visit) => visit.footprint)],
    ["flown", COLOURS.ink, routes.some((route) => route.flown)],
    ["picture", COLOURS.picture, routes.some((route) => route.pictures?.length)],
  ];
  const key = element("p", "", box);
  key.id = "key";
  for (const [name, colour, isShown] of entries) {
    if (isShown) element("span", name, key).prepend(swatch(colour));
  }
  for (const [name, colour] of content.counts.key) element("span", name, key).prepend(swatch(colour));
}
