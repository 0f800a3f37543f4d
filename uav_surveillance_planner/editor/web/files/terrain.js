// The dialogue for the ground: download its terrain, add a file of it, or say that it is level.
import { button, counted, element } from "../../../plotting/page/web/dom.js";
import { actions } from "../dialogs.js";
import { ask, post } from "../mission/server.js";
import { discardOnEnd, openUntilEnded, wordsFor } from "./unfinished.js";

const POLL_MILLISECONDS = 200;

/** @typedef {import("../mission/server.js").Server} Server */

/** Adds a place for a refusal, which is hidden while it is empty. @param {Element} parent */
function failureIn(parent) {
  const failure = element("p", "", parent, "problem refusal file-failure");
  failure.role = "alert";
  return failure;
}

/** Says what would be fetched, from where, and on what terms. @param {Element} parent @param {TerrainOffer} offer */
function showOffer(parent, offer) {
  const facts = element("dl", "", parent, "terrain-facts");
  const fact = (/** @type {string} */ title, /** @type {string} */ words) => {
    element("dt", title, facts);
    return element("dd", words, facts);
  };
  const [host, ...otherHosts] = offer.hosts;
  const kept = offer.kept ? ` The mission's folder has ${counted(offer.kept, "tile")} already.` : "";
  if (offer.squares.length) {
    const tiles = counted(offer.squares.length, "tile");
    fact("What", `${tiles} of the Copernicus DEM, with cells of 30\u00a0m: ${offer.squares.join(", ")}.${kept}`);
    const others = otherHosts.length ? `, or ${otherHosts.join(", ")} for a tile that it lacks` : "";
    fact("From", `${host}${others}. It learns your address and these squares. The mission is not sent.`);
    fact("Size", `Up to about ${offer.megabytes} MB, kept in the folder “${offer.folder}” beside the mission.`);
  } else {
    fact("What", `Nothing has to be fetched.${kept}`);
  }
  const licence = fact("Licence", "The Copernicus DEM licence, which is free of charge.");
  const notice = element("details", "", licence);
  element("summary", "Whatever shows this ground must carry its notice", notice);
  element("small", offer.credit, notice);
  fact("Then", `${offer.band} The terrain does not show trees, masts or wires.`);
}

/** Fetches the tiles, and returns how that ended. @param {string} address @param {HTMLProgressElement} bar @param {AbortSignal} signal */
async function fetched(address, bar, signal) {
  await post(`${address}/start`, {}, signal);
  for (;;) {
    /** @type {TerrainProgress} */
    const progress = await ask(`${address}/progress`, { signal });
    if (progress.fraction) bar.value = progress.fraction;
    if (progress.state !== "fetching") return progress;
    await new Promise((wake) => setTimeout(wake, POLL_MILLISECONDS));
  }
}

/** Shows what a download would fetch, and makes it if the user agrees. @param {Server} server */
async function offerDownload(server) {
  const { dialog, signal, close } = openUntilEnded("Download terrain");
  const body = element("div", "", dialog);
  const row = actions(dialog);
  const failure = failureIn(row);
  const bar = element("progress", "", row, "file-status");
  bar.ariaLabel = "Downloading";
  bar.hidden = true;
  const cancel = button("Cancel", row, close);
  cancel.focus();
  /** @type {TerrainOffer} */
  let offer;
  try {
    await server.settled();
    offer = await post("terrain", {});
  } catch (error) {
    failure.textContent = wordsFor(error);
    return;
  }
  const address = `terrain/${offer.id}`;
  discardOnEnd(address, signal);
  showOffer(body, offer);
  const agree = button(offer.squares.length ? "Agree and download" : "Use them", row, async () => {
    cancel.focus();
    agree.hidden = true;
    bar.hidden = false;
    try {
      const { state, faults } = await fetched(address, bar, signal);
      if (state === "fetched") {
        await post(`${address}/accept`, {});
        close();
        await server.settled();
        if (faults.length) server.fail(faults.join("\n"));
        return;
      }
      failure.textContent = [...faults, "Nothing was kept."].join("\n");
    } catch (error) {
      failure.textContent = wordsFor(error);
    }
    bar.hidden = true;
    button("Try again…", row, () => offerDownload(server)).className = "main";
  });
  agree.className = "main";
}

/** Says that the ground is level, and asks how high it lies. @param {Server} server */
export function askForElevation(server) {
  const { dialog, close } = openUntilEnded("The ground is level");
  element("p", "The aircraft will keep one height, and would fly into any hill.", dialog);
  const field = element("input", "", element("label", "Its height above sea level (m)", dialog, "choice"));
  field.value = String(server.mission.values.origin?.elevation ?? "");
  field.autocomplete = "off";
  element("small", "PX4 cannot be given a mission without it. Leave it empty if you do not know it.", dialog);
  const row = actions(dialog);
  const failure = failureIn(row);
  const accept = async () => {
    try {
      await server.settled();
      await post("terrain/level", { elevation: field.value });
      close();
      await server.settled();
    } catch (error) {
      failure.textContent = wordsFor(error);
      field.ariaInvalid = "true";
    }
  };
  button("Cancel", row, close);
  button("It is level", row, accept).className = "main";
  field.onkeydown = (event) => {
    if (event.key === "Enter") accept();
  };
  field.focus();
}

/** @param {Server} server @param {() => void} chooseFile opens the browser's own dialog. */
export function askForTerrain(server, chooseFile) {
  const { dialog, close } = openUntilEnded("Get terrain");
  element("p", "Without terrain, the aircraft flies level through any hill.", dialog);
  const ways = element("div", "", dialog, "terrain-ways");
  const way = (/** @type {string} */ title, /** @type {string} */ hint, /** @type {() => void} */ run) => {
    const own = button("", ways, run);
    element("b", title, own);
    element("small", hint, own);
    return own;
  };
  const first = way("Download it…", "Free, for any place. You are told what is fetched first.", () =>
    offerDownload(server),
  );
  way("Add an elevation file…", "GeoTIFF, .hgt, DTED, .asc or .bil.", () => {
    close();
    chooseFile();
  });
  way("The ground is level…", "No terrain is needed, only its height.", () => askForElevation(server));
  button("Cancel", actions(dialog), close);
  first.focus();
}
