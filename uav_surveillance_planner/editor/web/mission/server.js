// Talks to the server, and tells the page what has changed. The server alone holds the mission.

const POLL_MILLISECONDS = 100;
const IDLE_MILLISECONDS = 800;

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
  /** @type {MissionState} */
  mission;
  /** @type {Status} */
  status;
  /** @type {Content | null} */
  content = null;
  isConnected = true;
  failure = "";
  #planNumber = 0;
  // Requests go one at a time, so that each edit knows the revision that the last one made.
  #queue = Promise.resolve(true);

  /** @param {string} name */
  #tell(name) {
    this.dispatchEvent(new Event(name));
  }

  async #refresh() {
    /** @type {Status} */
    const status = await ask("status");
    if (status.revision !== this.mission?.revision) {
      this.mission = await ask("mission");
      this.#tell("mission");
    }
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

  /** @param {() => Promise<unknown>} work @returns {Promise<boolean>} whether it succeeded. */
  #inTurn(work) {
    this.#queue = this.#queue.then(async () => {
      try {
        await work();
        this.isConnected = true;
        return true;
      } catch (error) {
        this.isConnected = error instanceof Refusal;
        if (error instanceof Refusal) this.fail(error.message);
        else console.error(error);
        return false;
      } finally {
        this.#tell("connection");
      }
    });
    return this.#queue;
  }

  /** @param {string} message */
  fail(message) {
    this.failure = message;
    this.#tell("failure");
  }

  /** @param {string} action @param {object} [body] */
  act(action, body = {}) {
    return this.#inTurn(async () => {
      this.failure = "";
      try {
        await post(`do/${action}`, { revision: this.mission.revision, ...body });
      } finally {
        await this.#refresh();
      }
    });
  }

  /** @param {Edit[]} edits */
  edit(edits) {
    return this.act("edit", { edits });
  }

  /** Asks what has changed, for as long as the page is open. It asks more often while the planner works. */
  async follow() {
    let asked = Number.NEGATIVE_INFINITY;
    for (;;) {
      const isBusy = this.isConnected && ["planning", "improving"].includes(this.status?.phase);
      if (isBusy || performance.now() - asked > IDLE_MILLISECONDS) {
        await this.#inTurn(() => this.#refresh());
        asked = performance.now();
      }
      await new Promise((wake) => setTimeout(wake, POLL_MILLISECONDS));
    }
  }
}
