// What is held against the gauges at this moment, from `GET /status`.

import { Tag } from "../controls.js";
import { html } from "../preact.js";
import { Findings } from "../trust.js";

const HEALTH = {
  ok: ["good", "OK"],
  gaps: ["warn", "Gaps"],
  suspect: ["bad", "Suspect"],
  clipped: ["bad", "Clipped"],
  stuck: ["bad", "Stuck"],
  fault: ["bad", "Fault"],
};

/** Whether a channel's reading is worth showing. */
export const isBelieved = ({ health }) => HEALTH[health][0] !== "bad";

/** A channel's badge. Sound sampling is not "OK" while a note says that nothing could be told. */
export function Health({ channel: { health, findings }, fresh }) {
  if (!fresh) return html`<${Tag} tone="info">Unknown<//>`;
  const isUnchecked = health === "ok" && findings.length > 0;
  const [tone, word] = isUnchecked ? ["info", "Not checked"] : HEALTH[health];
  return html`<${Tag} tone=${tone}>${word}<//>`;
}

/** The banner for the gauges' faults. During a record it stands on every page. */
export const Faults = ({ status: { findings, recording } }) =>
  findings.length > 0 &&
  html`<article class="brief faults" role="alert" aria-label="Faults">
    <h2>${recording ? "A fault in the running record" : "Mend this before you record"}</h2>
    <${Findings} findings=${findings} unfolded />
  </article>`;

/** One line for the head of every other page, where it stays in view. It leads to Live. */
export function FaultBar({ status: { channels, recording } }) {
  const names = channels.filter((one) => one.in_use && !isBelieved(one)).map(({ name }) => name);
  return (
    names.length > 0 &&
    html`<a class="lost" href="#/live">
      <b>✕ Fault at ${names.join(", ")}.</b>${recording && " A record is running."}
    </a>`
  );
}

/** Why some channels are "Not checked". These notes are not folded away. */
export function Unchecked({ channels }) {
  const notes = channels.flatMap(({ findings }) => findings).filter((one) => one.severity === "note");
  return (
    notes.length > 0 &&
    html`<article class="brief"><${Findings} findings=${notes} unfolded /></article>`
  );
}
