// What part of the world the map shows: its buttons, and Go to.
import { find } from "../../../plotting/page/web/dom.js";
import { icon } from "../shell/icons.js";
import { anchorOf, placesOf } from "./outlines.js";

// The tools stand over the top of the map, and a label reaches to the right of its pin.
/** @type {L.FitBoundsOptions} */
const CLEAR_OF_CONTROLS = { paddingTopLeft: [28, 64], paddingBottomRight: [56, 28], animate: false };
const SITE_ZOOM = 14;
const LEAST_DRAWING_ZOOM = 9;
const MOST_LATITUDE = 85;
// Two angles in degrees. Each may have a decimal comma, and the letter of its hemisphere.
const ANGLE = String.raw`([-+]?\d+(?:[.,]\d+)?)\s*°?\s*`;
const PLACE = new RegExp(String.raw`^${ANGLE}([NS])?(?:\s*[,;]\s*|\s+)${ANGLE}([EW])?$`, "i");

/** Tells whether the map is so far out that a click is kilometres wide. @param {L.Map} map */
export function isFarOut(map) {
  return map.options.crs !== L.CRS.Simple && map.getZoom() < LEAST_DRAWING_ZOOM;
}

/** Brings some places into view. @param {L.Map} map @param {Place[]} places */
export function showPlaces(map, places) {
  if (!places.length) return;
  map.invalidateSize({ pan: false });
  const maxZoom = map.options.crs === L.CRS.Simple ? 0 : 16;
  map.fitBounds(L.latLngBounds(places).pad(0.04), { ...CLEAR_OF_CONTROLS, maxZoom });
}

/** Pans as little as will bring a thing's pin into view. @param {L.Map} map @param {Thing} thing */
export function panToThing(map, thing) {
  if (placesOf(thing).length) map.panInside(anchorOf(thing), CLEAR_OF_CONTROLS);
}

/** Gives icons to the buttons that Leaflet and the map page have made. @param {L.Map} map @param {() => Place[]} everything */
export function connectViewButtons(map, everything) {
  const controls = [
    [".leaflet-control-zoom-in", "plus", "Zoom in"],
    [".leaflet-control-zoom-out", "minus", "Zoom out"],
    [".show-all button", "fit", "Show all"],
  ];
  for (const [selector, iconName, label] of controls) {
    const control = find(selector);
    control.replaceChildren(icon(iconName));
    control.ariaLabel = label;
    control.title = label;
  }
  find(".show-all button").onclick = () => showPlaces(map, everything());
}

/** @param {string} text @returns {Place | undefined} */
function placeIn(text) {
  const match = PLACE.exec(text);
  // "47,39" is one number with a decimal comma.
  if (!match || /^[-+]?\d+,\d+$/.test(text)) return undefined;
  /** @param {string} digits @param {string} [letter] */
  const degrees = (digits, letter = "") => Number(digits.replace(",", ".")) * (/[SW]/i.test(letter) ? -1 : 1);
  const lat = degrees(match[1], match[2]);
  const lon = degrees(match[3], match[4]);
  return Math.abs(lat) <= MOST_LATITUDE && Math.abs(lon) <= 180 ? [lat, lon] : undefined;
}

/** @param {L.Map} map @param {(message: string) => void} say takes its last message away if this is empty. */
export function connectGoTo(map, say) {
  const field = find("#go-to", HTMLInputElement);
  const go = () => {
    const text = field.value.trim();
    const place = placeIn(text);
    if (place) map.setView(place, SITE_ZOOM, { animate: false });
    const isWrong = Boolean(text) && !place;
    field.ariaInvalid = String(isWrong);
    say(isWrong ? "Give a latitude and a longitude in degrees, such as 47.39, 8.54." : "");
  };
  field.onchange = go;
  field.onkeydown = (event) => {
    if (event.key === "Enter") go();
  };
}
