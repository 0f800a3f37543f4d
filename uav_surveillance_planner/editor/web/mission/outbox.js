// The requests that the server has not yet answered. The browser stores them, so that they outlast a reload, a closed
// tab and a stopped server. Each page has a store of its own, which another takes over only once that page is gone.
import { newId } from "./identities.js";

// These are of no use later.
const PASSING = ["look", "cancel", "plan", "dismiss"];
// These leave the steps of undo as they are.
const STEPLESS = [...PASSING, "save"];

/**
 * @typedef {object} Waiting
 * @property {string} action
 * @property {Record<string, any>} body
 * @property {string} run the run of the editor whose mission the user was looking at.
 * @property {string} [step] names the request that an undo or a redo is of, if that was still waiting.
 * @property {Outcome} [outcome]
 * @property {(outcome: Outcome) => void} [settle] is missing from a request that was taken over.
 */

/** Returns what tells one run of the editor from any other: each counts its revisions from a number of its own. @param {MissionState} mission */
export function runOf(mission) {
  return String(Math.floor(mission.revision / 2 ** 24));
}

/** @param {Waiting | undefined} request */
function nameOf(request) {
  return request && `${request.body.page}/${request.body.number}`;
}

export class Outbox {
  /** @type {Waiting[]} */
  requests = [];
  // False if the browser would not store them.
  isStored = true;
  #page = newId();
  #lastNumber = 0;
  #prefix = "";
  /** The mission as it was last seen in each run. An editor that is started again finds its things by that. @type {Record<string, object>} */
  #seen = {};
  /** The names of the requests that the server has refused. @type {Set<string | undefined>} */
  #refused = new Set();

  /** The requests that would be a loss. */
  get undelivered() {
    return this.requests.filter((request) => !request.outcome && !PASSING.includes(request.action));
  }

  /** Returns the steps that stand after the waiting requests, and those that are undone. A step that only the server knows is undefined. */
  #steps() {
    /** @type {(Waiting | undefined)[]} */
    const made = [];
    /** @type {(Waiting | undefined)[]} */
    let undone = [];
    for (const request of this.requests) {
      if (request.action === "undo") {
        undone.push(made.pop());
      } else if (request.action === "redo") {
        made.push(undone.pop());
      } else if (!STEPLESS.includes(request.action)) {
        made.push(request);
        undone = [];
      }
    }
    return { made, undone };
  }

  /** The edits that wait, less those that an undo takes back. @returns {Edit[]} */
  get edits() {
    return this.#steps().made.flatMap((request) => request?.body.edits ?? []);
  }

  /** Whether an undo waits whose effect only the server can show. */
  get undoesEarlier() {
    return this.#steps().undone.includes(undefined);
  }

  /** Tells whether a request is the undo or redo of a step that was refused. The server would take another step for it. @param {Waiting} request */
  isNeedless(request) {
    return Boolean(request.step) && this.#refused.has(request.step);
  }

  /** @param {Waiting} request @param {Outcome} outcome */
  answer(request, outcome) {
    request.outcome = outcome;
    if (outcome.refusal !== null) this.#refused.add(nameOf(request));
    this.store();
  }

  /**
   * Takes over what earlier pages left for a mission, now or whenever they close.
   * @param {string} key the mission's. @param {() => void} onTaken
   */
  async open(key, onTaken) {
    this.#prefix = `uav-tour/${key}/`;
    try {
      // The browser frees a lock when its page goes.
      navigator.locks.request(this.#prefix + this.#page, () => new Promise(() => {}));
      const names = Object.keys(localStorage).filter((name) => name.startsWith(this.#prefix));
      const takings = names.map((name) => navigator.locks.request(name, () => this.#takeOver(name, onTaken)));
      // A page that was just reloaded may hold its lock for a moment more.
      await Promise.race([Promise.all(takings), new Promise((wake) => setTimeout(wake, 1000))]);
    } catch {
      this.isStored = false;
    }
  }

  /** @param {string} name @param {() => void} onTaken */
  #takeOver(name, onTaken) {
    const stored = JSON.parse(localStorage.getItem(name) ?? "null");
    if (!stored) return;
    this.#seen = { ...stored.seen, ...this.#seen };
    this.requests.push(...stored.requests);
    this.store();
    localStorage.removeItem(name);
    onTaken();
  }

  /** @param {MissionState} mission the server's. */
  remember(mission) {
    const run = runOf(mission);
    this.#seen[run] = { run, values: mission.values, lists: mission.lists };
  }

  /** @param {string} action @param {object} body @param {MissionState} mission @param {(outcome: Outcome) => void} settle */
  add(action, body, mission, settle) {
    this.#lastNumber += 1;
    const stamp = { page: this.#page, number: this.#lastNumber, revision: mission.revision };
    /** @type {Waiting} */
    const request = { action, body: { ...stamp, ...body }, run: runOf(mission), settle };
    if (action === "undo") request.step = nameOf(this.#steps().made.at(-1));
    if (action === "redo") request.step = nameOf(this.#steps().undone.at(-1));
    this.requests.push(request);
    this.store();
  }

  /** Returns what to send for a request. @param {Waiting} request @param {string} run the server's. */
  bodyOf(request, run) {
    return request.run === run ? request.body : { ...request.body, seen: this.#seen[request.run] };
  }

  store() {
    const requests = this.undelivered;
    const seen = Object.fromEntries(requests.map(({ run }) => [run, this.#seen[run]]));
    try {
      if (requests.length) localStorage.setItem(this.#prefix + this.#page, JSON.stringify({ requests, seen }));
      else localStorage.removeItem(this.#prefix + this.#page);
      this.isStored = true;
    } catch {
      this.isStored = false;
    }
  }

  /** Takes out the requests that have their answers, and returns them. */
  takeAnswered() {
    const answered = this.requests.filter((request) => request.outcome);
    this.requests = this.requests.filter((request) => !request.outcome);
    return answered;
  }
}
