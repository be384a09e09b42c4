/** @file Runs one job at a time, so that a slow answer never overwrites a newer one. */

/** @typedef {(signal: AbortSignal) => Promise<void>} Job */

/**
 * A job this young may finish though a newer one waits. If each move of a slider aborted the last,
 * nothing would be drawn until the slider stopped.
 */
const GRACE_MILLISECONDS = 400;

export class Runner {
  /** @type {{ controller: AbortController, start: number } | undefined} */
  #running;
  /** @type {Job | undefined} */
  #waiting;

  /**
   * Runs `job` next, in place of any that still waits.
   * @param {Job} job It must change nothing once its signal has aborted.
   */
  submit(job) {
    this.#waiting = job;
    if (this.#running) {
      const { controller, start } = this.#running;
      setTimeout(() => controller.abort(), start + GRACE_MILLISECONDS - performance.now());
    } else {
      this.#drain();
    }
  }

  /** @returns {boolean} Whether a newer job waits for the one that runs. */
  get isBehind() {
    return this.#waiting !== undefined;
  }

  async #drain() {
    while (this.#waiting) {
      const [job, controller] = [this.#waiting, new AbortController()];
      this.#waiting = undefined;
      this.#running = { controller, start: performance.now() };
      await job(controller.signal).catch(reportError);
      // A job that failed may have left other calls under way.
      controller.abort();
    }
    this.#running = undefined;
  }
}
