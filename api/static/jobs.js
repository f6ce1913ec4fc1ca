// The requests that take long: following each as a job, and the list of those under way.

import { useEffect, useState } from "./preact.js";

const ASKS_EVERY_MS = 500;
const BUSY_PAUSE_MS = 1500;
// A question about a job that gets no answer in this time is asked again.
const LOST_MS = 15_000;
// What is done within a second comes as a plain answer, and is never on show.
const PREFER = { Prefer: "respond-async, wait=1" };

const underWay = new Set();
const watchers = new Set();

const changed = () => {
  for (const watcher of watchers) watcher([...underWay]);
};

const pause = (ms, signal) =>
  new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const stop = () => reject(signal.reason);
    signal.addEventListener("abort", stop);
    setTimeout(() => resolve(signal.removeEventListener("abort", stop)), ms);
  });

/** Cancels a job, or drops its result. It is sent even if the page is being closed. */
const dismiss = (address) => fetch(address, { method: "DELETE", keepalive: true }).catch(() => {});

/** The answer to a GET, or null if the connection fails. The job goes on meanwhile. */
async function tryToRead(address) {
  try {
    const answer = await fetch(address, { cache: "no-store", signal: AbortSignal.timeout(LOST_MS) });
    return { answer, job: await answer.clone().json() };
  } catch {
    return null;
  }
}

/** One request, from its first try to its answer. `job` is what the service last said of it. */
class LongRequest {
  constructor(address, options) {
    Object.assign(this, { address, method: options.method, began: performance.now() });
    this.abort = new AbortController();
    this.options = {
      ...options,
      headers: { ...options.headers, ...PREFER },
      signal: this.abort.signal,
    };
  }

  /** A job is asked to stop, and followed until it has: what it stores may be stored already. */
  cancel() {
    this.show({ isCancelled: true });
    if (this.jobAddress && !this.job.result) dismiss(this.jobAddress);
    else this.abort.abort();
  }

  show(changes) {
    underWay.add(Object.assign(this, changes));
    changed();
  }

  /** The answer that the request would have got had it been held open. */
  async answer() {
    for (;;) {
      let answer = await fetch(this.address, this.options);
      if (answer.status === 202) answer = await this.follow(answer);
      if (answer && answer.status !== 429) return answer;
      this.show({ job: null, jobAddress: null });
      if (this.isCancelled) this.abort.abort();
      await pause(BUSY_PAUSE_MS, this.abort.signal);
    }
  }

  /** The job's result, or null if the request should be sent again. */
  async follow(accepted) {
    this.show({ jobAddress: accepted.headers.get("Location"), job: await accepted.json() });
    while (this.job.state === "running" || this.job.state === "stopping") {
      await pause(ASKS_EVERY_MS, this.abort.signal);
      const read = await tryToRead(this.jobAddress);
      if (read?.answer.ok) this.show({ job: read.job });
      else if (read) {
        // After a restart, only what stores nothing is safe to ask for again.
        this.jobAddress = null;
        const isSafe = this.method === "GET" || this.isCancelled;
        return read.answer.status === 404 && isSafe ? null : read.answer;
      }
    }
    if (this.job.state === "abandoned") return null; // the tablet slept
    if (this.job.state === "cancelled") {
      this.isCancelled = true;
      this.abort.abort();
    }
    return fetch(this.job.result, { cache: "no-store", signal: this.abort.signal });
  }
}

/**
 * As `fetch` and then `read`, for as long as the service needs or is busy.
 * If the user cancels it, the error has `isCancelled`.
 */
export async function fetchPatiently(address, options, read) {
  const request = new LongRequest(address, options);
  const leave = () => request.abort.abort();
  options.signal?.addEventListener("abort", leave);
  try {
    options.signal?.throwIfAborted();
    return await read(await request.answer());
  } catch (error) {
    if (!request.isCancelled) throw error;
    throw Object.assign(new Error("It was cancelled."), { isCancelled: true, status: 409 });
  } finally {
    options.signal?.removeEventListener("abort", leave);
    if (request.jobAddress) dismiss(request.jobAddress);
    if (underWay.delete(request)) changed();
  }
}

/** The long requests that are under way, the oldest first. */
export function useLongRequests() {
  const [requests, setRequests] = useState([...underWay]);
  useEffect(() => {
    watchers.add(setRequests);
    setRequests([...underWay]);
    return () => watchers.delete(setRequests);
  }, []);
  return requests;
}

/** Cancels the long requests that send something, of those begun since that moment. */
export function cancelSentSince(moment) {
  for (const one of underWay) if (one.method !== "GET" && one.began >= moment) one.cancel();
}

addEventListener("pagehide", () => {
  for (const { jobAddress } of underWay) if (jobAddress) dismiss(jobAddress);
});
