// Files that are dropped on the page or chosen: targets, zones, elevation, backgrounds and logs.
import { element, find } from "../../../plotting/page/web/dom.js";
import { choice, isAgreed, openDialog, whileWaiting } from "../dialogs.js";
import { ask, Refusal } from "../mission/server.js";

/** @type {[string, string][]} */
const ROLES = [
  ["targets", "targets"],
  ["keep_out", "keep-out zones"],
  ["boundary", "the boundary"],
  ["terrain", "elevation"],
  ["background", "a background map"],
  ["log", "a flight's log, to review"],
];
// These are read with the file of the same name.
const SIDECARS = /\.(dbf|shx|prj|cpg|qix|sbn|sbx|tfw|aux\.xml|shp\.xml)$/i;

/** @param {string} name */
function likelyRole(name) {
  if (/\.(bin|tlog|ulg)(\.gz)?$/i.test(name)) return "log";
  if (/\.mbtiles$/i.test(name)) return "background";
  if (/\.(tiff?|hgt|hgt\.zip|asc|dt[012])$/i.test(name)) return "terrain";
  return /zone|airspace|no.?fly|keep.?out/i.test(name) ? "keep_out" : "targets";
}

/** @param {string} address @param {File} file @param {Record<string, string>} query @param {AbortSignal} signal */
function send(address, file, query, signal) {
  const parameters = new URLSearchParams({ name: file.name, ...query });
  return ask(`${address}?${parameters}`, { method: "POST", body: file, signal });
}

/**
 * @typedef {object} Receivers
 * @property {import("../mission/server.js").Server} server
 * @property {() => void} onAdded
 * @property {(name: string) => Promise<void>} onBackground
 * @property {(content: Content) => void} onReview
 */

/** @param {File} log @param {string[]} plans @param {Receivers} receivers */
async function review(log, plans, receivers) {
  if (!plans.length)
    throw new Refusal("There is no plan to review it against. A download keeps its plan in the mission's folder.");
  const dialog = openDialog(`Review ${log.name}`);
  const plan = choice(
    dialog,
    "The plan that was flown",
    plans.map((name) => [name, name]),
  );
  const route = element("input", "", element("label", "Its route, if it has several ", dialog));
  Object.assign(route, { type: "number", min: "1", max: "100", value: "1" });
  if (!(await isAgreed(dialog, "Review"))) return;
  const query = { plan: plan.value, route: route.value };
  receivers.onReview(await whileWaiting("Reading the log…", (signal) => send("review", log, query, signal)));
}

/** @param {File[]} files @param {Receivers} receivers */
async function takeFiles(files, receivers) {
  /** @type {Choices} */
  const choices = await ask("choices");
  const large = files.find((file) => file.size > choices.uploadBytes);
  if (large) throw new Refusal(`${large.name} is over the limit of ${choices.uploadBytes / 2 ** 20} MiB.`);
  const mains = files.filter((file) => !SIDECARS.test(file.name));
  if (!mains.length) throw new Refusal("Add these together with their .shp or their elevation file.");
  const dialog = openDialog("Add a file");
  const roles = mains.map((file) => {
    const role = choice(dialog, `${file.name} holds`, ROLES);
    role.value = likelyRole(file.name);
    return role;
  });
  element("p", "All but a log are copied to the mission's folder.", dialog);
  if (!(await isAgreed(dialog, "Add"))) return;
  const logs = mains.filter((_, index) => roles[index].value === "log");
  if (logs.length > 1) {
    const names = logs.map((log) => log.name).join(", ");
    throw new Refusal(
      `Nothing was added: the editor reviews one log at a time. To join ${names}, give them to uav-tour review.`,
    );
  }
  await whileWaiting("Reading…", async (signal) => {
    for (const file of files.filter((each) => !logs.includes(each))) await send("upload", file, {}, signal);
    for (const [index, { name }] of mains.entries()) {
      const role = roles[index].value;
      if (role === "log") continue;
      if (role === "background") await receivers.onBackground(name);
      else if (await receivers.server.act("use_file", { name, role })) receivers.onAdded();
      else return;
      if (role === "terrain" && /\.tiff?$/i.test(name)) await receivers.onBackground(name);
    }
  });
  if (logs.length) await review(logs[0], choices.plans, receivers);
}

/** @param {Receivers} receivers */
export function acceptFiles(receivers) {
  const take = (/** @type {FileList} */ files) => {
    if (!files.length) return;
    takeFiles([...files], receivers).catch(
      (error) => error.name === "AbortError" || receivers.server.fail(error.message),
    );
  };
  const chooser = find("#files");
  find("#open").onclick = () => chooser.click();
  chooser.onchange = () => {
    take(chooser.files);
    chooser.value = "";
  };
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => {
    event.preventDefault();
    take(event.dataTransfer.files);
  };
}
