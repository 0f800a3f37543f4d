// What lies under the mission: nothing but its relief, a file of its folder, or a tile server that the user agrees to.
import { element, find } from "../../../plotting/page/web/dom.js";
import { attributionOf, serverTiles, TILE_SERVERS } from "../../../plotting/page/web/maps.js";
import { isAgreed, openDialog } from "../dialogs.js";
import { ask } from "../mission/server.js";

const FILE = "file:";

/** @param {string} value @returns {value is keyof typeof TILE_SERVERS} */
function isServer(value) {
  return value in TILE_SERVERS;
}

export class Backgrounds {
  /** @type {L.Layer | undefined} */
  #tiles;
  #shown = "none";

  /** @param {L.Map} map @param {string[]} files @param {import("../mission/server.js").Server} server */
  constructor(map, files, server) {
    this.map = map;
    this.server = server;
    this.select = find("#background", HTMLSelectElement);
    element("option", "No background, or the terrain's relief", this.select).value = "none";
    for (const [name, { title }] of Object.entries(TILE_SERVERS))
      element("option", `${title} (online)`, this.select).value = name;
    for (const name of files) element("option", name, this.select).value = FILE + name;
    this.select.onchange = () => this.#choose(this.select.value);
    // It lasts for this tab only, as the agreement does.
    this.#choose(sessionStorage.getItem("background") ?? "none");
  }

  get isShown() {
    return Boolean(this.#tiles);
  }

  /** Shows a map of the whole world, if the user agrees. */
  async showWorld() {
    await this.#choose("street");
  }

  /** @param {string} name */
  async showFile(name) {
    if (![...this.select.options].some((option) => option.value === FILE + name)) {
      element("option", name, this.select).value = FILE + name;
    }
    await this.#choose(FILE + name);
  }

  /** @param {keyof typeof TILE_SERVERS} name */
  async #fromServer(name) {
    if (!sessionStorage.getItem(`agreed:${name}`)) {
      const { title } = TILE_SERVERS[name];
      const dialog = openDialog(`Use ${title}?`);
      element(
        "p",
        `${title}'s server will learn your address and the area that you look at. The mission is not sent.`,
        dialog,
      );
      if (!(await isAgreed(dialog, "Use it"))) return null;
      sessionStorage.setItem(`agreed:${name}`, "yes");
    }
    return serverTiles(name, 0.6);
  }

  /** @param {string} name */
  async #fromFile(name) {
    const address = `backgrounds/${encodeURIComponent(name)}`;
    try {
      const { corners, leastZoom, mostZoom, credit } = await ask(address);
      if (!this.server.mission.things.length) this.map.fitBounds(corners, { animate: false });
      // Far out, a file that has only fine tiles would be asked for all of them.
      const zooms = { minZoom: leastZoom - 3, minNativeZoom: leastZoom, maxNativeZoom: mostZoom, maxZoom: 20 };
      return L.tileLayer(`api/${address}/{z}/{x}/{y}`, {
        bounds: corners,
        attribution: attributionOf(credit),
        ...zooms,
      });
    } catch (error) {
      this.server.fail(error.message);
      return null;
    }
  }

  /** @param {string} value */
  async #choose(value) {
    let tiles;
    if (isServer(value)) tiles = await this.#fromServer(value);
    if (value.startsWith(FILE)) tiles = await this.#fromFile(value.slice(FILE.length));
    if (tiles !== null) {
      this.#tiles?.remove();
      this.#tiles = tiles?.addTo(this.map);
      this.#shown = value;
    }
    this.select.value = this.#shown;
    this.map.fire("background");
    sessionStorage.setItem("background", this.#shown);
  }
}
