// Talks to the server, and tells the page what has changed. The server alone holds the mission.
import { addressed, newId } from "./identities.js";
import { previewed } from "./previews.js";

const POLL_MILLISECONDS = 100;
const IDLE_MILLISECONDS = 800;
// These add nothing, so they need no id for it.
const PLAIN_EDITS = ["set", "remove", "move"];

/** A refusal by the server, as against no answer. */
export class Refusal extends Error {}

/** @param {string} address @param {RequestInit} [options] @returns {Promise<any>} */
export async function ask(address, options) {
  const reply = await fetch(`api/${address}`, options);
  if (reply.ok) return reply.json();
  const isExplained = reply.headers.get("content-type") === "application/json";
  throw new Refusal(isExplained ? (await reply.json()).error : await reply.text());
}

/** @param {string} address @param {object} body @param {AbortSignal} [signal] */
export function post(address, body, signal) {
  return ask(address, { method: "POST", body: JSON.stringify(body), signal });
}

/** Sends the events "mission", "plan", "status", "connection" and "failure". */
export class Server extends EventTarget {
  /** The server's mission, with the edits that it has not yet made. @type {MissionState} */
  mission;
  /** @type {Status} */
  status;
  /** @type {Content | null} */
  content = null;
  isConnected = true;
  failure = "";
  #planNumber = 0;
  #page = newId();
  #lastNumber = 0;
  /** @type {MissionState} */
  #confirmed;
  /** @type {{action: string, body: any, verdict?: Verdict, settle: (verdict: Verdict) => void}[]} */
  #requests = [];
  #wake = () => {};

  /** @param {string} name */
  #tell(name) {
    this.dispatchEvent(new Event(name));
  }

  #show() {
    const edits = this.#requests.flatMap((request) => request.body.edits ?? []);
    const mission = previewed(this.#confirmed, edits);
    if (mission === this.mission) return;
    this.mission = mission;
    this.#tell("mission");
  }

  async #deliver() {
    // The loop also takes the requests that come meanwhile.
    for (const request of this.#requests) {
      if (request.verdict) continue;
      try {
        request.verdict = { refusal: null, answer: await post(`do/${request.action}`, request.body) };
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        request.verdict = { refusal: error.message, answer: null };
      }
    }
  }

  async #refresh() {
    /** @type {Status} */
    const status = await ask("status");
    if (status.revision !== this.#confirmed?.revision) this.#confirmed = await ask("mission");
    const answered = this.#requests.filter((request) => request.verdict);
    this.#requests = this.#requests.filter((request) => !request.verdict);
    this.#show();
    for (const request of answered) request.verdict && request.settle(request.verdict);
    // A status of an older mission would blame the wrong things.
    if (status.revision !== this.mission.revision) return;
    if (status.plan !== this.#planNumber) {
      const plan = status.plan ? await ask("plan") : { number: 0, content: null };
      this.#planNumber = plan.number;
      this.content = plan.content;
      this.#tell("plan");
    }
    this.status = status;
    this.#tell("status");
  }

  /** @param {string} message */
  fail(message) {
    this.failure = message;
    this.#tell("failure");
  }

  /** Asks for an action after all that was asked before, and leaves any refusal to the caller. @param {string} action @param {object} [body] @returns {Promise<Verdict>} */
  request(action, body = {}) {
    this.#lastNumber += 1;
    const stamp = { page: this.#page, number: this.#lastNumber, revision: this.mission.revision };
    return new Promise((settle) => {
      this.#requests.push({ action, body: { ...stamp, ...body }, settle });
      this.#show();
      this.#wake();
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

  /** Delivers requests and asks what has changed, for as long as the page is open. */
  async follow() {
    for (;;) {
      try {
        await this.#deliver();
        await this.#refresh();
        this.isConnected = true;
      } catch (error) {
        this.isConnected = false;
        console.error(error);
      }
      this.#tell("connection");
      if (this.isConnected && this.#requests.length) continue;
      const isBusy = this.isConnected && ["planning", "improving"].includes(this.status?.phase);
      await new Promise((wake) => {
        this.#wake = () => wake(undefined);
        setTimeout(wake, isBusy ? POLL_MILLISECONDS : IDLE_MILLISECONDS);
      });
    }
  }
}
