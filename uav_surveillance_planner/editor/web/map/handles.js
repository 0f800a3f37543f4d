// A place on the map that can be dragged, or moved with the arrow keys.

const SIZE = 30;
const KEY_PIXELS = 4;
const SHIFT_KEY_PIXELS = 30;
// A run of key presses is one edit.
const KEY_PAUSE_MILLISECONDS = 350;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {L.LatLng} place @returns {Place} */
export function asPlace(place) {
  return [place.lat, place.lng];
}

/**
 * @typedef {object} HandleOptions
 * @property {string} id the same for the same handle after a redraw, so that it keeps the focus.
 * @property {string} title
 * @property {string} className
 * @property {boolean} [isFixed]
 * @property {(place: Place) => void} [onMove]
 * @property {(place: Place) => void} [onDrop]
 * @property {(event: MouseEvent | KeyboardEvent) => void} [onClick]
 * @property {() => void} [onDelete]
 */

/** @param {L.Map} map @param {L.Marker} marker @param {HandleOptions} options */
function takeKeys(map, marker, options) {
  let timer = 0;
  marker.getElement().addEventListener("keydown", (event) => {
    if (event.key in ARROWS && !options.isFixed) {
      const step = L.point(ARROWS[event.key]).multiplyBy(event.shiftKey ? SHIFT_KEY_PIXELS : KEY_PIXELS);
      marker.setLatLng(map.unproject(map.project(marker.getLatLng()).add(step)));
      options.onMove?.(asPlace(marker.getLatLng()));
      clearTimeout(timer);
      timer = setTimeout(() => options.onDrop(asPlace(marker.getLatLng())), KEY_PAUSE_MILLISECONDS);
    } else if (event.key === "Enter" || event.key === " ") {
      options.onClick?.(event);
    } else if ((event.key === "Delete" || event.key === "Backspace") && options.onDelete) {
      options.onDelete();
    } else {
      return;
    }
    L.DomEvent.stop(event);
  });
}

/** @param {L.Map} map @param {L.LayerGroup} group @param {Place} place @param {HandleOptions} options */
export function handle(map, group, place, options) {
  const icon = L.divIcon({ className: `handle ${options.className}`, iconSize: [SIZE, SIZE] });
  const marker = L.marker(place, { icon, draggable: !options.isFixed, autoPan: true, autoPanOnFocus: false });
  marker.addTo(group);
  const shown = marker.getElement();
  shown.ariaLabel = options.title;
  shown.dataset.id = options.id;
  // The list is the way to a thing, so that Tab need not pass them all.
  shown.tabIndex = -1;
  marker.on("drag", () => options.onMove?.(asPlace(marker.getLatLng())));
  marker.on("dragend", () => options.onDrop(asPlace(marker.getLatLng())));
  marker.on("click", (event) => options.onClick?.(event.originalEvent));
  if (options.onDelete) marker.on("contextmenu dblclick", options.onDelete);
  takeKeys(map, marker, options);
  return marker;
}
