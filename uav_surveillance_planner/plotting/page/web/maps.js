// The map itself: its projection, its controls and its tile servers.
import { button, element } from "./dom.js";

// With more shapes than this, one canvas pans far more smoothly than an element for each.
export const MOST_ELEMENTS = 300;
export const TILE_SERVERS = {
  topo: {
    title: "OpenTopoMap",
    address: "https://{s}.tile.opentopomap.org/{z}/{x}/{y}.png",
    maxNativeZoom: 17,
    attribution: "© OpenStreetMap contributors, SRTM; style © OpenTopoMap (CC-BY-SA)",
  },
  street: {
    title: "OpenStreetMap",
    address: "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    maxNativeZoom: 19,
    attribution: "© OpenStreetMap contributors",
  },
};

/** Return a file's credit as a layer's attribution, which Leaflet reads as HTML. @param {string} credit */
export function attributionOf(credit) {
  return element("span", credit).innerHTML;
}

/** @param {keyof typeof TILE_SERVERS} name @param {number} opacity */
export function serverTiles(name, opacity) {
  const { address, maxNativeZoom, attribution } = TILE_SERVERS[name];
  return L.tileLayer(address, { maxNativeZoom, maxZoom: 20, attribution, opacity });
}

/** @param {L.Map} map @param {Place[]} places */
export function showAll(map, places) {
  if (!places.length) return;
  map.invalidateSize({ pan: false });
  const maxZoom = map.options.crs === L.CRS.Simple ? 0 : 16;
  map.fitBounds(L.latLngBounds(places).pad(0.08), { paddingBottomRight: [50, 0], animate: false, maxZoom });
}

/**
 * @param {boolean} isOnEarth
 * @param {() => Place[]} everything what "Show all" brings into view.
 */
export function makeMap(isOnEarth, everything) {
  const plane = { crs: L.CRS.Simple, minZoom: -14, maxZoom: 4 };
  const map = L.map("map", { zoomSnap: 0.25, fadeAnimation: false, ...(isOnEarth ? { maxZoom: 20 } : plane) });
  // Leaflet rounds each corner to a pixel, which makes facets of a circle.
  map.latLngToLayerPoint = (place) => map.project(L.latLng(place)).subtract(map.getPixelOrigin());
  L.control.scale({ imperial: false, position: "topright" }).addTo(map);
  const control = new L.Control({ position: "topleft" });
  control.onAdd = () => {
    const box = element("div", "", undefined, "show-all");
    button("Show all", box, () => showAll(map, everything()));
    L.DomEvent.disableClickPropagation(box);
    return box;
  };
  control.addTo(map);
  // Without a pan, so that nothing moves under the pointer.
  new ResizeObserver(() => map.invalidateSize({ pan: false })).observe(map.getContainer());
  return map;
}
