// What came back from a flight, sorted into logs, tables and folders of pictures, and packed for the server.
import { counted } from "../../../plotting/page/web/dom.js";

const JPEG = /\.jpe?g$/i;
const PICTURE = /\.(jpe?g|tiff?|dng|arw|nef|cr[23]|pef|srw|iiq|3fr|raf|rw2|orf|heic)$/i;
const LOOSE_PICTURES = "pictures";
// The marker of the JPEG segment after which only pixels follow.
const START_OF_SCAN = 0xffda;

/** Returns a file's names from the folder that was dropped or chosen. @param {File & {relativePath?: string}} file */
function pathOf(file) {
  return (file.relativePath || file.webkitRelativePath || file.name).split("/").filter(Boolean);
}

/** @param {string[]} path */
function stemOf(path) {
  return path.join("/").replace(/\.\w+$/, "");
}

/** Leaves out each raw file that has its JPEG, since the two are one picture. @param {ReviewSource["files"]} files */
function withoutRawTwins(files) {
  const developed = new Set(files.filter(({ file }) => JPEG.test(file.name)).map(({ path }) => stemOf(path)));
  return files.filter(({ path, file }) => JPEG.test(file.name) || !developed.has(stemOf(path)));
}

/** Of a folder that holds pictures only those are taken, as the command does. @param {File[]} files @returns {ReviewSource[]} */
export function sourcesOf(files) {
  const visible = files
    .map((file) => ({ path: pathOf(file), file }))
    .filter(({ path }) => !path.some((name) => name.startsWith(".")));
  /** @type {Map<string, ReviewSource["files"]>} */
  const folders = new Map();
  for (const { path, file } of visible.filter((each) => PICTURE.test(each.file.name))) {
    const inFolder = path.length > 1 ? path : [LOOSE_PICTURES, file.name];
    const own = folders.get(inFolder[0]) ?? [];
    own.push({ path: inFolder, file });
    folders.set(inFolder[0], own);
  }
  const others = visible.filter(({ path, file }) => !PICTURE.test(file.name) && !folders.has(path[0]));
  return [
    ...[...folders].map(([name, own]) => ({ name, isPictures: true, files: withoutRawTwins(own) })),
    ...others.map(({ file }) => ({ name: file.name, isPictures: false, files: [{ path: [file.name], file }] })),
  ];
}

/** @param {ReviewSource} source */
function fingerprint(source) {
  return JSON.stringify(source.files.map(({ path, file }) => [path, file.size, file.lastModified]));
}

/** Returns some sources and more, with none twice. @param {ReviewSource[]} sources @param {File[]} files */
export function withFiles(sources, files) {
  const known = new Set(sources.map(fingerprint));
  return [...sources, ...sourcesOf(files).filter((source) => !known.has(fingerprint(source)))];
}

/** @param {ReviewSource} source */
export function titleOf(source) {
  return source.isPictures ? `${source.name}, ${counted(source.files.length, "picture")}` : source.name;
}

/** Returns the part of a JPEG that holds its tags, since a card of whole pictures is too much to send. @param {File} file */
async function headOf(file) {
  let offset = 2;
  while (offset + 4 <= file.size) {
    const segment = new DataView(await file.slice(offset, offset + 4).arrayBuffer());
    if (segment.getUint8(0) !== 0xff) break;
    offset += 2 + segment.getUint16(2);
    if (segment.getUint16(0) === START_OF_SCAN) return file.slice(0, offset);
  }
  return file;
}

/** Returns the body that serving/evidence.py reads. @param {ReviewSource[]} sources @param {object} order */
export async function packed(sources, order) {
  const files = [];
  const blobs = [];
  for (const [source, own] of sources.entries()) {
    for (const { path, file } of own.files) {
      const blob = JPEG.test(file.name) ? await headOf(file) : file;
      files.push({ source, path, size: blob.size });
      blobs.push(blob);
    }
  }
  return new Blob([JSON.stringify({ ...order, files }), "\n", ...blobs]);
}
