// Pulls a place that is being drawn or dragged onto a pin or a corner that is near it.

const REACH_PIXELS = matchMedia("(pointer: coarse)").matches ? 16 : 10;

export class Snapping {
  /** @param {L.Map} map @param {() => Thing[]} things */
  constructor(map, things) {
    this.map = map;
    this.things = things;
    const icon = L.divIcon({ className: "snap-mark", iconSize: [24, 24] });
    this.mark = L.marker([0, 0], { icon, interactive: false, keyboard: false });
  }

  /**
   * Returns the nearest pin or corner within reach, if there is one.
   * @param {Place} place
   * @param {string[]} [except] the ids of corners to pass over.
   * @returns {Place | undefined}
   */
  #nearest(place, except = []) {
    const pixel = this.map.project(place);
    const reach = L.point(REACH_PIXELS, REACH_PIXELS);
    const near = L.latLngBounds(this.map.unproject(pixel.subtract(reach)), this.map.unproject(pixel.add(reach)));
    const passedOver = new Set(except);
    let least = REACH_PIXELS;
    let found;
    for (const thing of this.things()) {
      const corners = thing.runs.flatMap((run) => run.places.filter((_, index) => !passedOver.has(run.corners[index])));
      for (const own of thing.place ? [thing.place] : corners) {
        // A file of zones can have too many corners to project at each move of the pointer.
        if (own[0] < near.getSouth() || own[0] > near.getNorth()) continue;
        const pixels = this.map.project(own).distanceTo(pixel);
        if (pixels < least) {
          least = pixels;
          found = own;
        }
      }
    }
    return found;
  }

  /**
   * Returns the place to use, and marks it if it has snapped. With Alt held, nothing snaps.
   * @param {Place} place @param {{altKey: boolean}} keys @param {string[]} [except]
   */
  snapped(place, keys, except) {
    const found = keys.altKey ? undefined : this.#nearest(place, except);
    if (found) this.mark.setLatLng(found).addTo(this.map);
    else this.hideMark();
    return found ?? place;
  }

  hideMark() {
    this.mark.remove();
  }
}
