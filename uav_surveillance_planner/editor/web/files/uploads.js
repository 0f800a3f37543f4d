// The ways in for files: a drop on the page, and the Add button's menu.
import { element, find } from "../../../plotting/page/web/dom.js";
import { attachMenu } from "../shell/menu.js";
import { addFiles } from "./adding.js";
import { askForTerrain } from "./terrain.js";

/** @param {File} file @param {string} path within the drop. */
function withPath(file, path) {
  return Object.assign(file, { relativePath: path.replace(/^\//, "") });
}

/** @param {FileSystemDirectoryEntry} folder */
async function entriesOf(folder) {
  const reader = folder.createReader();
  /** @type {FileSystemEntry[]} */
  const entries = [];
  for (;;) {
    // Each call gives only some of them.
    /** @type {FileSystemEntry[]} */
    const more = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!more.length) return entries;
    entries.push(...more);
  }
}

/** Returns the files in a folder and in those within it, but for hidden ones. @param {FileSystemEntry} entry @returns {Promise<File[]>} */
async function filesUnder(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isDirectory) {
    const entries = await entriesOf(/** @type {FileSystemDirectoryEntry} */ (entry));
    return (await Promise.all(entries.map(filesUnder))).flat();
  }
  const file = await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
  return [withPath(file, entry.fullPath)];
}

/** @param {DataTransfer} transfer */
async function droppedFiles(transfer) {
  // A drop's items last only until its event returns.
  const items = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const files = [];
  for (const { entry, file } of items) {
    if (entry?.isDirectory) files.push(...(await filesUnder(entry)));
    else if (file) files.push(file);
  }
  return files;
}

/** @param {HTMLInputElement} chooser */
function chosenFiles(chooser) {
  const files = [...(chooser.files ?? [])];
  chooser.value = "";
  if (!chooser.webkitdirectory) return files;
  const shown = files.filter((file) => !file.webkitRelativePath.includes("/."));
  return shown.map((file) => withPath(file, file.webkitRelativePath));
}

/** @param {FileReceivers} receivers */
export function acceptFiles(receivers) {
  const fileChooser = find("#files", HTMLInputElement);
  const folderChooser = element("input", "", document.body);
  Object.assign(folderChooser, { id: "folder", type: "file", webkitdirectory: true, hidden: true });
  for (const chooser of [fileChooser, folderChooser]) {
    chooser.onchange = () => addFiles(chosenFiles(chooser), receivers);
  }
  const getTerrain = () => askForTerrain(receivers.server, () => fileChooser.click());
  document.addEventListener("ask-for-terrain", getTerrain);
  attachMenu(find("#open"), () => [
    { title: "Files: targets, zones, terrain or logs…", icon: "add-file", run: () => fileChooser.click() },
    { title: "A folder of files or pictures…", icon: "add-file", run: () => folderChooser.click() },
    { title: "Get terrain…", icon: "terrain", run: getTerrain },
  ]);
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = async (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    const files = await droppedFiles(event.dataTransfer).catch(() => []);
    if (files.length) addFiles(files, receivers);
    else receivers.server.fail("What was dropped holds no file that can be read.");
  };
}
