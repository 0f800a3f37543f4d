// The saved page: one plan or review, whose content is in the file.
import { find } from "../dom.js";
import { placesIn } from "../layers.js";
import { makeMap, serverTiles, showAll } from "../maps.js";
import { PlanView } from "../plan_view.js";

/** @param {L.Map} map @param {Content} content */
function offerBackgrounds(map, content) {
  if (!content.isOnEarth) {
    find("#tiles").textContent = "This mission has no origin, so there is no background map. North is up.";
    return;
  }
  const choice = find("#tiles select", HTMLSelectElement);
  /** @type {L.Layer | undefined} */
  let tiles;
  const showChosen = () => {
    tiles?.remove();
    history.replaceState({ background: choice.value }, "");
    const name = choice.value;
    if (name === "topo" || name === "street") tiles = serverTiles(name, content.relief ? 0.35 : 0.55).addTo(map);
  };
  // After Back, a browser restores a form only once the scripts have run, and so too late.
  choice.value = history.state?.background ?? choice.value;
  choice.onchange = showChosen;
  showChosen();
}

function showPage() {
  /** @type {Content} */
  const content = JSON.parse(find("#content").textContent);
  const everything = placesIn(content);
  const map = makeMap(content.isOnEarth, () => everything);
  find("h1").textContent = content.title;
  find("h1").classList.toggle("failed-flight", content.faults.length > 0);
  document.title = `Imaging tour: ${content.title}`;
  showAll(map, everything);
  const view = new PlanView(map, find("#plan"), find("#clock"));
  view.show(content, true);
  // The clock and the profile have taken their room by now.
  showAll(map, everything);
  view.labels.hideCrowded();
  offerBackgrounds(map, content);
}

showPage();
