// Draws a plan: its tracks, what each visit sees, and the ground under it.
import { COLOURS } from "./dom.js";
import { attributionOf, MOST_ELEMENTS } from "./maps.js";

/** @param {Content} content @returns {Place[]} */
export function placesIn(content) {
  const visits = content.routes.flatMap((route) => route.visits);
  return [
    ...content.routes.flatMap((route) => Object.values(route.lines).flat(2)),
    ...content.routes.flatMap((route) => route.flown?.flat() ?? []),
    ...visits.flatMap((visit) => visit.swaths?.flat(2) ?? []),
    ...[...visits, ...content.skipped].map((each) => each.place),
  ];
}

export class PlanLayers {
  /**
   * @param {L.Map} map
   * @param {Content} content
   * @param {boolean} isClickable false where something else is drawn on top, and takes the clicks.
   */
  constructor(map, content, isClickable) {
    if (!map.getPane("plan")) map.createPane("plan").style.zIndex = "390";
    const count = content.routes.reduce((sum, route) => sum + route.visits.length, 0);
    this.renderer = count > MOST_ELEMENTS ? L.canvas({ pane: "plan" }) : L.svg({ pane: "plan" });
    /** @type {L.LayerGroup} */
    this.group = L.layerGroup().addTo(map);
    this.isAlone = content.routes.length === 1;
    this.isClickable = isClickable;
    this.isReview = content.review !== null;
    if (content.relief) {
      const { picture, corners, credit } = content.relief;
      const attribution = attributionOf(credit);
      L.imageOverlay(picture, corners, { pane: "tilePane", zIndex: 0, attribution }).addTo(this.group);
    }
    this.hasCounts = content.counts.maps.length > 0;
    for (const { picture, corners } of content.counts.maps) {
      L.imageOverlay(picture, corners, { pane: "tilePane", zIndex: 10, className: "counts" }).addTo(this.group);
    }
    this.polygon(content.shadow, { stroke: false, fillColor: COLOURS.shadow, fillOpacity: 0.22, className: "shadow" });
    for (const { kind, outline, isGap } of content.unscanned) {
      if (isGap) this.#gaps(kind, outline);
      else this.#extent(kind, outline, { color: "#777", weight: 1.5, dashArray: "4 4", fillOpacity: 0.05 });
    }
  }

  remove() {
    this.group.remove();
    this.renderer.remove();
  }

  /** @param {L.PolylineOptions} options @returns {L.PolylineOptions} */
  #styled(options) {
    return { renderer: this.renderer, interactive: false, smoothFactor: 0.1, ...options };
  }

  /** @param {any[]} places @param {L.PolylineOptions} options */
  line(places, options) {
    return L.polyline(places, this.#styled({ weight: 3, ...options })).addTo(this.group);
  }

  /** @param {any[]} rings @param {L.PolylineOptions} options */
  polygon(rings, options) {
    return L.polygon(rings, this.#styled(options)).addTo(this.group);
  }

  /** @param {Place} place @param {string} fillColor @param {string} className */
  spot(place, fillColor, className) {
    const color = className === "target" ? "#fff" : "#555";
    const style = this.#styled({ color, weight: 1.5, fillColor, fillOpacity: 1, interactive: true, className });
    return L.circleMarker(place, { ...style, radius: 5 }).addTo(this.group);
  }

  /**
   * Draws an arrowhead. Only numbers and our own colours go into its markup.
   * @param {Place} place @param {number} bearing @param {number} size @param {string} colour @param {string} className
   */
  dart(place, bearing, size, colour, className) {
    const html = `<svg viewBox="-10 -10 20 20" width="${size}" height="${size}" style="rotate:${bearing}deg">
      <path d="M0-9 7 8 0 4-7 8Z" fill="${colour}" stroke="#fff"/></svg>`;
    const icon = L.divIcon({ html, className, iconSize: [size, size] });
    const options = { icon, interactive: false, keyboard: false, zIndexOffset: size * 100, pane: "shadowPane" };
    return L.marker(place, options).addTo(this.group);
  }

  /** @param {ExtentKind} kind @param {any[]} outlines @param {L.PolylineOptions} options */
  #extent(kind, outlines, options) {
    return kind === "line" ? this.line(outlines.flat(), options) : this.polygon(outlines, options);
  }

  /** @param {ExtentKind} kind @param {any[]} outlines */
  #gaps(kind, outlines) {
    const style = { color: COLOURS.gap, weight: kind === "line" ? 5 : 1, fillOpacity: 0.5, className: "gap" };
    if (outlines.length) this.#extent(kind, outlines, style);
  }

  /** Draws what a visit sees, and returns its region, its line or its area. @param {VisitRow} visit */
  region(visit) {
    const interactive = this.isClickable;
    if (visit.footprint) {
      this.polygon(visit.footprint, { color: COLOURS.picture, weight: 1, fillOpacity: 0.12, className: "footprint" });
    }
    if (!visit.kind) {
      const style = { color: COLOURS.region, weight: 1, opacity: 0.6, fillOpacity: 0.13, className: "region" };
      return this.polygon(visit.region, { ...style, interactive });
    }
    // Filled swaths would tint the colours of the picture counts.
    const fillOpacity = this.hasCounts && visit.kind === "area" ? 0 : 0.13;
    for (const ring of visit.swaths ?? []) {
      this.polygon(ring, { color: COLOURS.picture, weight: 0.6, opacity: 0.5, fillOpacity, className: "swath" });
    }
    if (visit.thin?.length) {
      const weight = visit.kind === "line" ? 5 : 1;
      this.#extent(visit.kind, visit.thin, { color: COLOURS.thin, weight, fillOpacity: 0.8, className: "thin" });
    }
    this.#gaps(visit.kind, visit.gaps ?? []);
    const style = { color: COLOURS.scanned, weight: 2, opacity: 0.9, fillOpacity: 0.06, className: "scanned" };
    return this.#extent(visit.kind, visit.region, { ...style, interactive });
  }

  /** Draws a route's tracks. One of several routes is all in its own colour. @param {RouteContent} route */
  track(route) {
    if (this.isReview) this.#reviewedTrack(route);
    else this.#plannedTrack(route);
    const colour = route.colour ?? (this.isReview ? COLOURS.planned : COLOURS.track);
    for (const [north, east, bearing] of route.arrows) this.dart([north, east], bearing, 14, colour, "arrow");
  }

  /** Draws the plan thin and dashed, and what was flown solid over it. @param {RouteContent} route */
  #reviewedTrack(route) {
    const planned = Object.values(route.lines).flat();
    this.line(planned, { color: route.colour ?? COLOURS.planned, weight: 2, dashArray: "5 5", className: "track" });
    const runs = route.flown ?? [];
    if (runs.length) this.line(runs, { color: route.colour ?? COLOURS.ink, weight: 2.5, className: "flown" });
    if (route.pictures?.length) {
      const dots = route.pictures.map((place) => [place, place]);
      this.line(dots, { color: COLOURS.picture, weight: 6, smoothFactor: 0, noClip: true });
    }
    const lastPlaces = runs.slice(0, -1).map((run) => run[run.length - 1]);
    const firstPlaces = runs.slice(1).map((run) => run[0]);
    const ring = { color: COLOURS.thin, weight: 2.5, fillColor: "#fff", fillOpacity: 1, className: "log-gap" };
    for (const place of [...lastPlaces, ...firstPlaces]) {
      L.circleMarker(place, { ...this.#styled(ring), radius: 4 }).addTo(this.group);
    }
  }

  /** @param {RouteContent} route */
  #plannedTrack(route) {
    const colour = route.colour ?? COLOURS.track;
    const own = (/** @type {string} */ usual) => (this.isAlone ? usual : colour);
    this.line(route.lines.leg, { color: colour, className: "track" });
    this.line(route.lines.dwell, { color: own(COLOURS.dwell) });
    this.line(route.lines.scan, { color: own(COLOURS.picture), className: "scan" });
    this.line(route.lines.initial, { color: own(COLOURS.initial), dashArray: "6 6" });
    this.line(route.lines.takeoff, { color: own(COLOURS.initial) });
    this.line(route.lines.final, { color: own(COLOURS.home), dashArray: "6 6" });
    this.line(route.lines.landing, { color: own(COLOURS.home) });
  }
}
