// Dates that say which clock gave them, and lending this tablet's time to a Pi that lacks one.

import { send } from "./api.js";
import { date } from "./numbers.js";
import { useEffect, useRef, useState } from "./preact.js";

const MINUTE_MS = 60_000;
const SOURCES = { tablet: "by a tablet's clock", "own-clock": "by an unchecked clock" };

/** A date that a time server vouched for needs no remark. */
export const dated = (iso, by) => [date(iso), SOURCES[by]].filter(Boolean).join(", ");

/** Gives the service this tablet's time whenever it needs it, and returns any refusal. */
export function useLentTime({ data, fresh }) {
  const [refusal, setRefusal] = useState();
  const last = useRef({});
  const clock = fresh ? data.clock : null;
  useEffect(() => {
    if (!clock || clock.dated_by === "time-server") return;
    // This moves when the tablet's clock is set. Correcting another's time only once for each
    // setting keeps two tablets that disagree from taking turns.
    const setting = Date.now() - performance.now();
    const isNew = !(Math.abs(setting - last.current.setting) < MINUTE_MS);
    const isWanted =
      clock.dated_by === "tablet"
        ? isNew && Math.abs(Date.parse(clock.time) - Date.now()) > MINUTE_MS
        : isNew || performance.now() - last.current.atMs > MINUTE_MS / 6;
    if (!isWanted) return;
    last.current = { setting, atMs: performance.now() };
    send("PUT", "/clock", { time: new Date().toISOString() }).then(
      () => setRefusal(),
      (error) => setRefusal(error.status === 422 ? error.message : undefined),
    );
  }, [clock]);
  return clock?.dated_by === "own-clock" ? refusal : undefined;
}
