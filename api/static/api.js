// Talking to the service: single requests, polling that knows when it is stale, and actions.

import { fetchPatiently } from "./jobs.js";
import { useEffect, useRef, useState } from "./preact.js";

const PATIENCE_MS = 1500;
// A poll is given up after the first of these. The limit then doubles, so that a slow service is
// heard in the end, and the last keeps a request that was lost from being awaited for ever.
const FIRST_LIMIT_MS = 3 * PATIENCE_MS,
  LAST_LIMIT_MS = 32 * FIRST_LIMIT_MS;

const given = (values) =>
  Object.entries(values)
    .flatMap(([key, value]) => [value].flat().map((one) => [key, one])) // a list repeats its key
    .filter(([, value]) => value != null && value !== "");

export function url(path, query = {}) {
  const asked = given(query);
  return `/api/v1${path}${asked.length ? `?${new URLSearchParams(asked)}` : ""}`;
}

export function formOf(values) {
  const form = new FormData();
  for (const [key, value] of given(values)) form.append(key, value);
  return form;
}

/** Answers with what `read` makes of the response, which is by default its JSON. */
export async function call(method, address, body, signal, read = (answer) => answer.json()) {
  const json = body !== undefined && !(body instanceof FormData);
  const options = {
    method,
    signal,
    cache: "no-store",
    headers: json ? { "Content-Type": "application/json" } : {},
    body: json ? JSON.stringify(body) : body,
  };
  const both = async (answer) => [
    answer,
    answer.status === 204 ? null : await (answer.ok ? read(answer) : answer.json()),
  ];
  // A login's 429 is about wrong passwords, and the user must read it.
  const asking =
    address === url("/session")
      ? fetch(address, options).then(both)
      : fetchPatiently(address, options, both);
  const [answer, result] = await asking.catch((error) => {
    if (error.isCancelled) throw error;
    throw new Error("The appliance did not answer. Check the connection, and try again.");
  });
  if (!answer.ok) throw Object.assign(new Error(result.detail), { status: answer.status });
  return result;
}

export const send = (method, path, body) => call(method, url(path), body);

/** Downloads a file. A plain link would save a refusal as if it were the file. */
export async function save(address) {
  const read = async (answer) => [await answer.blob(), answer.headers.get("Content-Disposition")];
  const [content, about] = await call("GET", address, undefined, undefined, read);
  const name = about.match(/UTF-8''(.*)/) ?? about.match(/filename="(.*)"/);
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), {
    href,
    download: decodeURIComponent(name[1]),
  }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Asks again and again. `fresh` is false as soon as an answer fails or is overdue. */
export function usePoll(address, everyMs) {
  const [state, setState] = useState({});
  const changes = useRef(0);
  useEffect(() => {
    if (!address) return;
    let stopped = false,
      limitMs = FIRST_LIMIT_MS,
      next,
      overdue;
    const stale = (error) => stopped || setState((old) => ({ ...old, fresh: false, error }));
    const ask = async () => {
      const abort = new AbortController(),
        before = changes.current,
        began = performance.now();
      // A slow answer is still wanted, but what is on show meanwhile is no longer live.
      overdue = setTimeout(stale, PATIENCE_MS);
      const giveUp = setTimeout(() => abort.abort(), limitMs);
      try {
        const data = await call("GET", address, undefined, abort.signal);
        if (!stopped && before === changes.current) setState({ address, data, fresh: true });
        if (performance.now() - began < PATIENCE_MS) limitMs = FIRST_LIMIT_MS;
      } catch (error) {
        if (abort.signal.aborted) limitMs = Math.min(2 * limitMs, LAST_LIMIT_MS);
        stale(error);
        stopped ||= error.status === 401; // logging in loads the page again
      }
      clearTimeout(overdue);
      clearTimeout(giveUp);
      if (!stopped) next = setTimeout(ask, everyMs);
    };
    // A tablet that wakes up shows its last picture until the first answer.
    const asleep = () => document.hidden && stale();
    document.addEventListener("visibilitychange", asleep);
    ask();
    return () => {
      stopped = true;
      clearTimeout(next);
      document.removeEventListener("visibilitychange", asleep);
    };
  }, [address]);
  const set = (data) => {
    changes.current += 1; // an answer that is already under way is older than this
    setState({ address, data, fresh: true });
  };
  const current = state.address === address;
  return { ...state, data: current ? state.data : undefined, set };
}

/** Asks once, and again when the address or `version` changes, or the connection had failed. */
export function useFetch(address, version) {
  const [state, setState] = useState({});
  useEffect(() => {
    if (!address) return;
    let stopped = false,
      retry;
    const abort = new AbortController();
    const ask = () =>
      call("GET", address, undefined, abort.signal).then(
        (data) => stopped || setState({ address, data }),
        (error) => {
          if (stopped) return;
          const again = () => (setState({ address }), ask());
          setState({ address, error: error.isCancelled ? Object.assign(error, { again }) : error });
          if (!error.status) retry = setTimeout(ask, 3000);
        },
      );
    ask();
    return () => {
      stopped = true;
      abort.abort();
      clearTimeout(retry);
    };
  }, [address, version]);
  return state.address === address ? state : { last: state.data };
}

/** A signal that aborts when the component leaves the page. */
export function useLeaving() {
  const [abort] = useState(() => new AbortController());
  useEffect(() => () => abort.abort(), []);
  return abort.signal;
}

/** `run(work)` keeps a second tap out while the first is under way, and holds on to its error. */
export function useAction() {
  const [state, setState] = useState({ busy: false });
  const running = useRef(false);
  const run = async (work) => {
    if (running.current) return;
    running.current = true;
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error });
    }
    running.current = false;
  };
  return { ...state, run };
}
