// The dialogue for dropped files. It shows what was read, and changes nothing until it is accepted.
import { button, element } from "../../../plotting/page/web/dom.js";
import { actions } from "../dialogs.js";
import { ask, post, Refusal } from "../mission/server.js";
import { review } from "../reviewing/review.js";
import { FileCard, showFlightFiles, showRefusedFile } from "./cards.js";
import { discardOnEnd, openUntilEnded, wordsFor } from "./unfinished.js";

const LOGS = /\.(bin|tlog|ulg)(\.gz)?$/i;
const PICTURES = /\.(jpe?g|dng|arw|nef|cr[23]|pef|srw|iiq|3fr|raf|rw2|orf|heic)$/i;
const TIFFS = /\.tiff?$/i;
const MISSION_ROLES = ["targets", "keep_out", "boundary"];

/** Returns those of some files that are a flight's logs or pictures, whatever they hold. @param {File[]} files */
function flightFilesAmong(files) {
  // A TIFF is most often terrain, but not when it lies in a folder of other pictures.
  const hasPictures = files.some((file) => PICTURES.test(file.name) && "relativePath" in file);
  return files.filter(({ name }) => LOGS.test(name) || PICTURES.test(name) || (hasPictures && TIFFS.test(name)));
}

class Adding {
  /** @type {FileCard[]} */
  cards = [];
  #address = "";
  #revision = 0;
  #refusedCount = 0;
  // Each answer has a number, so that the reading of an earlier one is passed over.
  #lastAnswer = 0;
  #flightFiles;
  #receivers;
  #close;
  #list;
  #failure;
  #status;
  #cancel;
  #accept;

  /** @param {File[]} files @param {FileReceivers} receivers */
  constructor(files, receivers) {
    this.files = files;
    this.#flightFiles = flightFilesAmong(files);
    this.#receivers = receivers;
    const { dialog, signal, close } = openUntilEnded(files.length > 1 ? "Add files" : "Add a file");
    this.signal = signal;
    this.#close = close;
    dialog.classList.add("wide");
    this.#list = element("div", "", dialog, "file-cards");
    const row = actions(dialog);
    this.#failure = element("p", "", row, "problem refusal file-failure");
    this.#failure.role = "alert";
    this.#status = element("output", "", row, "file-status muted");
    this.#cancel = button("Cancel", row, close);
    this.#accept = button("Add", row, () => this.#add());
    this.#accept.className = "main";
    this.#cancel.focus();
    this.#list.onkeydown = (event) => {
      if (event.key === "Enter" && event.target instanceof HTMLInputElement) this.#accept.focus();
    };
    this.#showState("Reading…");
  }

  #readings() {
    return this.cards.flatMap((card) => card.reading ?? []);
  }

  /** @param {string} [work] what is under way, if anything. */
  #showState(work = "") {
    const isBusy = Boolean(work);
    const readings = this.#readings();
    const taken = readings.filter((reading) => reading.isSound && reading.role !== "skipped").length;
    const all = readings.length + this.#refusedCount;
    const isAsking = readings.some((reading) => reading.isAsking);
    const hasAny = taken > 0 || this.#flightFiles.length > 0;
    let state = "Nothing changes until you add.";
    if (!hasAny) state = "There is nothing to add.";
    if (isAsking) state = "Answer what is marked, or leave that file out.";
    this.#status.textContent = work || state;
    this.#accept.textContent = taken && taken < all && !isAsking ? `Add ${taken} of ${all}` : "Add";
    // It stays within the keyboard's reach.
    this.#accept.ariaDisabled = String(isBusy || isAsking || !hasAny);
    this.#list.ariaBusy = String(isBusy);
  }

  /** @param {unknown} error */
  #fail(error) {
    this.#failure.textContent = wordsFor(error);
    this.#status.textContent = "";
  }

  /** @param {File[]} files @returns {Promise<[string, string][]>} the name of each that was not taken, and why. */
  async #upload(files) {
    /** @type {Choices} */
    const { uploadBytes } = await ask("choices");
    /** @type {[string, string][]} */
    const refused = [];
    for (const file of files) {
      this.#showState(`Reading ${file.name}…`);
      try {
        if (file.size > uploadBytes) throw new Refusal(`It is over the limit of ${uploadBytes / 2 ** 20} MiB.`);
        const query = new URLSearchParams({ name: file.name });
        await ask(`${this.#address}/upload?${query}`, { method: "POST", body: file, signal: this.signal });
      } catch (error) {
        if (this.signal.aborted) throw error;
        refused.push([file.name, wordsFor(error)]);
      }
    }
    return refused;
  }

  /** @param {{name: string, sidecars: string[]}} file @param {Record<string, string>} answers */
  #addCard(file, answers) {
    const onAgain = async () => {
      const other = this.#addCard(file, { layer: "" });
      card.section.after(other.section);
      await this.#read();
      other.section.querySelector("select")?.focus();
    };
    const card = new FileCard(this.#list, file, answers, { onAnswer: (delay) => this.#read(delay), onAgain });
    this.cards.push(card);
    return card;
  }

  /** @param {FileCard[]} earlierCards whose answers hold for files of the same names. */
  async begin(earlierCards) {
    try {
      this.#address = `adding/${await post("adding", {})}`;
      discardOnEnd(this.#address, this.signal);
      const refused = await this.#upload(this.files.filter((file) => !this.#flightFiles.includes(file)));
      for (const file of await ask(`${this.#address}/files`)) {
        const earlier = earlierCards.filter((card) => card.file.name === file.name).map((card) => card.answers);
        for (const answers of earlier.length ? earlier : [{}]) this.#addCard(file, answers);
      }
      for (const [name, why] of refused) showRefusedFile(this.#list, name, why);
      this.#refusedCount = refused.length;
      if (this.#flightFiles.length) showFlightFiles(this.#list, this.#flightFiles);
      await this.#receivers.server.settled();
      await this.#read();
      if (document.activeElement === this.#cancel) this.#focusNext();
    } catch (error) {
      this.#fail(error);
    }
  }

  #focusNext() {
    const field = this.#list.querySelector(".open :is(input, select)");
    if (field instanceof HTMLElement) field.focus();
    else if (this.#accept.ariaDisabled === "false") this.#accept.focus({ preventScroll: true });
  }

  #uses() {
    return this.cards.map((card) => ({ file: card.file.name, answers: card.answers }));
  }

  /** Has every file read again, with the answers so far. @param {number} [delay] in milliseconds, for more typing. */
  async #read(delay = 0) {
    this.#lastAnswer += 1;
    const answer = this.#lastAnswer;
    this.#failure.textContent = "";
    this.#showState("Reading…");
    await new Promise((wake) => setTimeout(wake, delay));
    if (answer !== this.#lastAnswer) return;
    try {
      const { revision, cards } = await post(`${this.#address}/read`, { uses: this.#uses() }, this.signal);
      if (answer !== this.#lastAnswer) return;
      this.#revision = revision;
      for (const [index, card] of this.cards.entries()) card.show(cards[index], this.#receivers.server.mission);
      this.#showState();
    } catch (error) {
      if (answer === this.#lastAnswer) this.#fail(error);
    }
  }

  async #add() {
    if (this.#accept.ariaDisabled === "true") {
      this.#focusNext();
      return;
    }
    this.#showState("Adding…");
    // From here on, the server may have made the change.
    this.#cancel.disabled = true;
    this.#list.inert = true;
    const sound = this.#readings().map((reading) => reading.isSound);
    try {
      await post(`${this.#address}/accept`, { uses: this.#uses(), revision: this.#revision, sound });
    } catch (error) {
      this.#cancel.disabled = false;
      this.#list.inert = false;
      await this.#read();
      this.#failure.textContent = wordsFor(error);
      return;
    }
    this.#close();
    await this.#showAdded();
  }

  async #showAdded() {
    const { server, onAdded, onBackground } = this.#receivers;
    await server.settled();
    const added = this.#readings().filter((reading) => reading.isSound);
    if (added.some(({ role }) => MISSION_ROLES.includes(role))) onAdded();
    const background = added.find(({ role }) => role === "background");
    const relief = added.filter(({ role, keptName }) => role === "terrain" && TIFFS.test(keptName));
    const shown = background ?? (relief.length === 1 ? relief[0] : undefined);
    if (shown) await onBackground(shown.keptName);
    const names = this.cards.filter((card) => card.reading?.role === "review").map((card) => card.file.name);
    const flown = [...this.#flightFiles, ...this.files.filter((file) => names.includes(file.name))];
    if (flown.length) await review.add(flown);
  }
}

/** @type {Adding | undefined} */
let current;

/** Opens the dialogue. Files that are dropped on an open one join it, in place of any of the same name. @param {File[]} files @param {FileReceivers} receivers */
export async function addFiles(files, receivers) {
  if (!files.length) return;
  const open = current && !current.signal.aborted ? current : undefined;
  if (!open && flightFilesAmong(files).length === files.length) {
    await review.add(files);
    return;
  }
  const kept = open?.files.filter((old) => !files.some((file) => file.name === old.name)) ?? [];
  current = new Adding([...kept, ...files], receivers);
  await current.begin(open?.cards ?? []);
}
