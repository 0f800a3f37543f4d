// The handles on the map, each known by an id. A redraw keeps their elements, and so the focus.

const PIXELS = matchMedia("(pointer: coarse)").matches ? 40 : 24;
const RAISED = 200;
// Of two handles that are this nearly at one place, the upper one is meant.
const TIE_PIXELS = 1;

export class Handles {
  /** @type {Map<string, {marker: L.Marker, options: HandleOptions}>} */
  #all = new Map();

  /** @param {L.Map} map */
  constructor(map) {
    this.map = map;
  }

  /** Makes a handle, or brings it up to date. @param {string} id @param {HandleOptions} options */
  set(id, options) {
    const earlier = this.#all.get(id);
    const marker = earlier?.marker ?? this.#newMarker(options.place);
    this.#all.set(id, { marker, options });
    if (!marker.getLatLng().equals(options.place, 0)) marker.setLatLng(options.place);
    // What is selected lies on top, as a line's corner must where it has snapped to a pin.
    const zIndexOffset = options.isTabStop ? RAISED : 0;
    if (marker.options.zIndexOffset !== zIndexOffset) marker.setZIndexOffset(zIndexOffset);
    const shown = marker.getElement();
    if (shown) {
      shown.classList.remove(...(earlier?.options.className.split(" ") ?? []));
      shown.classList.add(...options.className.split(" "));
      shown.role = "button";
      shown.ariaLabel = options.title;
      shown.tabIndex = options.isTabStop ? 0 : -1;
      shown.dataset.id = id;
    }
    return marker;
  }

  /** @param {Place} place */
  #newMarker(place) {
    const icon = L.divIcon({ className: "handle", iconSize: [PIXELS, PIXELS] });
    return L.marker(place, { icon, keyboard: false, autoPanOnFocus: false }).addTo(this.map);
  }

  /** @param {string} id */
  remove(id) {
    const marker = this.#all.get(id)?.marker;
    if (marker?.getElement() === document.activeElement) this.map.getContainer().focus({ preventScroll: true });
    marker?.remove();
    this.#all.delete(id);
  }

  /** @param {string | undefined} id */
  get(id) {
    return id === undefined ? undefined : this.#all.get(id)?.options;
  }

  /** @param {string} id */
  focus(id) {
    this.#all.get(id)?.marker.getElement()?.focus({ preventScroll: true });
  }

  /** Returns the id of the handle under the pointer. Where several overlap, it is the nearest. @param {MouseEvent} event */
  idAt(event) {
    let nearest;
    let least = Number.POSITIVE_INFINITY;
    for (const each of document.elementsFromPoint(event.clientX, event.clientY)) {
      if (each.closest(".leaflet-control")) return undefined;
      if (!(each instanceof HTMLElement && each.matches(".handle"))) continue;
      const { x, y, width, height } = each.getBoundingClientRect();
      const pixels = Math.hypot(x + width / 2 - event.clientX, y + height / 2 - event.clientY);
      if (pixels < least - TIE_PIXELS) {
        least = pixels;
        nearest = each.dataset.id;
      }
    }
    return nearest;
  }
}
