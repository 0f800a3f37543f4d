// Talks to the server, and tells the page what has changed. The server alone holds the mission.
import { counted } from "../../../plotting/page/web/dom.js";
import { addressed, newId } from "./identities.js";
import { Outbox, runOf } from "./outbox.js";
import { previewed } from "./previews.js";

const POLL_MILLISECONDS = 100;
const IDLE_MILLISECONDS = 800;
const RETRY_MILLISECONDS = 300;
// These add nothing, so they need no id for it.
const PLAIN_EDITS = ["set", "remove", "move"];
const UNDOABLE = ["edit", "redo"];
const DELIVERED = "The changes that waited in this browser while the editor was stopped have now been made.";
const FORBIDDEN = 403;

/** A refusal by the server, as against no answer. */
export class Refusal extends Error {}

/** No answer, or one from an editor that has since been started at another address. */
class Silence extends Error {
  message = "The editor's server does not answer.";
}

/** @param {string} address @param {RequestInit} [options] @returns {Promise<any>} */
export async function ask(address, options) {
  let reply;
  let text;
  try {
    reply = await fetch(`api/${address}`, options);
    text = await reply.text();
  } catch (error) {
    throw options?.signal?.aborted ? error : new Silence();
  }
  if (reply.ok) return JSON.parse(text);
  if (reply.status === FORBIDDEN) throw new Silence();
  throw new Refusal(reply.headers.get("content-type") === "application/json" ? JSON.parse(text).error : text);
}

/** @param {string} address @param {object} body @param {AbortSignal} [signal] */
export function post(address, body, signal) {
  return ask(address, { method: "POST", body: JSON.stringify(body), signal });
}

/** Sends the events "mission", "plan", "status", "connection" and "failure". */
export class Server extends EventTarget {
  /** @type {Content | null} */
  content = null;
  isConnected = true;
  failure = "";
  #outbox = new Outbox();
  /** The server's newest mission that holds no edit which still waits for its answer. @type {MissionState | undefined} */
  #confirmed;
  /** @type {MissionState | undefined} */
  #shown;
  /** @type {Status | undefined} */
  #status;
  // The server's run, or "" until it has been asked. A request that was made in another run says what it saw.
  #run = "";
  #planNumber = 0;
  #saveRefusal = "";
  #wake = () => {};

  /** The server's mission, with the edits that it has not yet made. It is there from the first event "mission". */
  get mission() {
    return /** @type {MissionState} */ (this.#shown);
  }

  /** The server's status, as it will be after the requests that wait. It is there from the first event "status". @returns {Status} */
  get status() {
    const status = /** @type {Status} */ (this.#status);
    const actions = this.#outbox.requests.map((request) => request.action);
    if (!status || !actions.length) return status;
    const expected = { ...status, notice: actions.includes("dismiss") ? "" : status.notice };
    const addsStep = actions.some((action) => UNDOABLE.includes(action));
    if (!addsStep && !actions.includes("undo")) return expected;
    const steps = { canUndo: status.canUndo || addsStep, canRedo: actions.at(-1) !== "edit" };
    return { ...expected, ...steps, isSaved: false, isCurrent: false };
  }

  /** What to tell the user while the server does not answer. */
  get waitingWords() {
    const count = this.#outbox.undelivered.length;
    const advice = "Run uav-tour edit again, and open its new address in this browser.";
    if (!count) return `The editor's server does not answer. It has all your edits so far. ${advice}`;
    const where = this.#outbox.isStored ? "in this browser" : "only in this page, so keep it open";
    const undoing = this.#outbox.undoesEarlier ? " Undo can show nothing earlier without it." : "";
    return `The editor's server does not answer.${undoing} Not yet delivered: ${counted(count, "change")}, kept ${where}. ${advice}`;
  }

  /** @param {string} name */
  #tell(name) {
    this.dispatchEvent(new Event(name));
  }

  #show() {
    if (!this.#confirmed) return;
    const mission = previewed(this.#confirmed, this.#outbox.edits);
    if (mission === this.#shown) return;
    this.#shown = mission;
    this.#tell("mission");
  }

  /** Learns which run of the editor answers. The first time, takes over what earlier pages left undelivered. */
  async #greet() {
    /** @type {MissionState} */
    const mission = await ask("mission");
    if (!this.#confirmed) {
      this.#shareAddress(mission.key);
      await this.#outbox.open(mission.key, () => this.#wake());
    }
    this.#run = runOf(mission);
  }

  /** Tells the pages of a stopped editor where the mission is now served, and listens for the same. @param {string} key */
  #shareAddress(key) {
    const channel = new BroadcastChannel(`uav-tour/${key}`);
    channel.onmessage = ({ data }) => {
      if (data === location.pathname) return;
      // Every request is relative to this.
      history.replaceState(null, "", data);
      this.#run = "";
      this.#planNumber = -1;
      this.#wake();
    };
    channel.postMessage(location.pathname);
  }

  async #deliver() {
    // The loop also takes the requests that come meanwhile.
    for (const request of this.#outbox.requests) {
      if (this.#outbox.isNeedless(request)) this.#outbox.answer(request, { refusal: null, answer: null });
      if (request.outcome) continue;
      if (!this.#run) await this.#greet();
      try {
        const answer = await post(`do/${request.action}`, this.#outbox.bodyOf(request, this.#run));
        this.#outbox.answer(request, { refusal: null, answer });
        // They may be days old.
        if (!request.settle && request.run !== this.#run && !this.failure) this.fail(DELIVERED);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        this.#outbox.answer(request, { refusal: error.message, answer: null });
        if (request.action === "save") this.#saveRefusal = error.message;
        if (!request.settle) this.fail(error.message);
      }
    }
  }

  /** @param {Status} status */
  async #takeStatus(status) {
    // A status of an older mission would blame the wrong things.
    if (status.revision !== this.mission.revision) return;
    if (status.plan !== this.#planNumber) {
      const plan = status.plan ? await ask("plan") : { number: 0, content: null };
      this.#planNumber = plan.number;
      this.content = plan.content;
      this.#tell("plan");
    }
    // A save that was refused for a conflict has no such reason any more.
    if (this.#status?.hasConflict && !status.hasConflict && this.failure === this.#saveRefusal) this.fail("");
    this.#status = status;
    this.#tell("status");
  }

  async #refresh() {
    /** @type {Status} */
    const status = await ask("status");
    if (status.revision !== this.#confirmed?.revision) {
      /** @type {MissionState} */
      const mission = await ask("mission");
      this.#confirmed = mission;
      this.#outbox.remember(mission);
    }
    const answered = this.#outbox.takeAnswered();
    // Until the new status is taken, the old one must not say that the old plan is current.
    if (this.#status && this.#status.revision !== this.#confirmed?.revision) this.#status.isCurrent = false;
    this.#show();
    try {
      await this.#takeStatus(status);
    } finally {
      for (const { outcome, settle } of answered) if (outcome) settle?.(outcome);
    }
  }

  /** @param {string} message */
  fail(message) {
    this.failure = message;
    this.#tell("failure");
  }

  /** Asks for an action after all that was asked before, and leaves any refusal to the caller. @param {string} action @param {object} [body] @returns {Promise<Outcome>} */
  request(action, body = {}) {
    return new Promise((settle) => {
      this.#outbox.add(action, body, this.mission, settle);
      this.#wake();
      this.#show();
      if (this.#status) this.#tell("status");
      this.#tell("connection");
    });
  }

  /** Asks for an action, and shows any refusal. @param {string} action @param {object} [body] @returns {Promise<boolean>} whether it was done. */
  async act(action, body = {}) {
    this.fail("");
    const { refusal } = await this.request(action, body);
    if (refusal !== null) this.fail(refusal);
    return refusal === null;
  }

  /** @param {Edit[]} edits */
  #named(edits) {
    const named = edits.map((edit) => addressed(this.mission, edit));
    return named.map((edit) => (PLAIN_EDITS.includes(edit.do) ? edit : { id: newId(), ...edit }));
  }

  /** Shows some edits at once, and has the server make them as one step of undo. @param {Edit[]} edits */
  edit(edits) {
    return this.act("edit", { edits: this.#named(edits) });
  }

  /** Does as `edit` does, but returns any refusal for the caller to show. @param {Edit[]} edits */
  async tryEdit(edits) {
    return (await this.request("edit", { edits: this.#named(edits) })).refusal;
  }

  /** Waits until the server has all that was asked so far, and `mission` is the server's newest. */
  async settled() {
    await this.request("look");
  }

  async #pause() {
    if (this.isConnected && this.#outbox.requests.length) return;
    const isBusy = ["planning", "improving"].includes(this.status?.phase) || !this.#status;
    let milliseconds = isBusy ? POLL_MILLISECONDS : IDLE_MILLISECONDS;
    if (!this.isConnected) milliseconds = RETRY_MILLISECONDS;
    await new Promise((wake) => {
      this.#wake = () => wake(undefined);
      setTimeout(wake, milliseconds);
    });
  }

  /** Delivers requests and asks what has changed, for as long as the page is open. */
  async follow() {
    addEventListener("beforeunload", (event) => {
      if (this.#outbox.undelivered.length && !this.#outbox.isStored) event.preventDefault();
    });
    for (;;) {
      try {
        if (!this.#run) await this.#greet();
        await this.#deliver();
        await this.#refresh();
        this.isConnected = true;
      } catch (error) {
        this.isConnected = false;
        if (error instanceof Refusal) this.fail(error.message);
        else if (!(error instanceof Silence)) console.error(error);
      }
      this.#tell("connection");
      await this.#pause();
    }
  }
}
