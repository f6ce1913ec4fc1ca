// How far a result can be trusted, and why: its trust beside its verdict, and then its findings.

import { useAction } from "./api.js";
import { Button, Failure, Mark, Tag, toneOf } from "./controls.js";
import { clock, unbroken } from "./numbers.js";
import { labelOfField } from "./options.js";
import { html } from "./preact.js";

const WORDS = { good: "Good", doubtful: "Doubtful", bad: "Bad", incomplete: "Incomplete" };
const SEVERITIES = ["bad", "doubtful", "note"];
const MOST_PLACES = 4;
// It says only what the verdict does, and cannot be accepted.
const NO_VERDICT = "no-verdict";
// Another point may be the critical one. That is only a note, but it is never folded away.
const POINT_UNKNOWN = "critical-point-unknown";

/** A result's trust, but `incomplete` for a good one that may not be the whole housing's. */
export const trustOf = ({ trust, findings }) =>
  trust === "good" && findings.some(({ code }) => code === POINT_UNKNOWN) ? "incomplete" : trust;

/** A result's `trust` as a tag. It is the one source of a green tick for a result. */
export const Trust = ({ trust }) =>
  trust && html`<span class="trust"><${Tag} tone=${toneOf(trust)}>${WORDS[trust]}<//></span>`;

/** Splits the items by `keyOf`, keeping the order in which each key is first met. */
function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups.values()];
}

const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function placeOf({ road, channel, start_s, end_s }) {
  const times = [start_s, end_s].filter((time) => time != null).map((time) => clock(time, 1));
  return [road, channel, [...new Set(times)].join(" to ")].filter(Boolean).join(", ");
}

function placesOf(findings) {
  const places = [...new Set(findings.map(placeOf))].filter(Boolean);
  const more = places.length - MOST_PLACES;
  return [...places.slice(0, MOST_PLACES), ...(more > 0 ? [`${more} more`] : [])].join(" · ");
}

/** Findings that have the same words: where they apply, what was found, and what to do. */
function Wording({ findings, labels }) {
  const [{ message, remedy, field }] = findings;
  const places = placesOf(findings);
  return html`<p>
    ${places && html`<b>${places}: </b>`}${unbroken(message)}
    ${
      (remedy || field) &&
      html`<span class="remedy">
        ${remedy && unbroken(remedy)}
        ${field && html` <span class="setting">Setting: ${labels?.[field] ?? labelOfField(field)}</span>`}
      </span>`
    }
  </p>`;
}

/** The findings of one code. The first wording is shown, and the others are a tap away. */
function Kind({ findings, labels, unfolded, children }) {
  const [first, ...others] = grouped(findings, (one) => [one.message, one.remedy, one.field].join());
  const worded = (some) => html`<${Wording} findings=${some} labels=${labels} />`;
  const elsewhere = placesOf(others.flat());
  const summary = `${others.length} more like it${elsewhere && `: ${elsewhere}`}`;
  const tone = toneOf(first[0].severity);
  return html`<li class=${tone} data-code=${first[0].code}>
    <${Mark} tone=${tone} />
    <div>
      ${worded(first)}
      <${Folded} summary=${summary} unfolded=${unfolded} items=${others.map(worded)} />
    </div>
    ${children}
  </li>`;
}

const Folded = ({ summary, unfolded, items }) =>
  items.length > 0 &&
  (unfolded ? items : html`<details><summary>${summary}</summary>${items}</details>`);

/**
 * A list of findings, the worst first and one row to a code.
 *
 * The first `most` that matter are shown, and so are those whose codes are `accepted`. The others
 * and the notes are folded away, unless `unfolded`, as on paper. `labels` words the fields that
 * `GET /options` does not have. Where the page can rate again, `accepting` has the `codes` that it
 * may take back, and `set`, which rates again with another list of accepted codes.
 * `remedies` has, by their codes, more notes to keep in view, each with any button that mends it.
 */
export function Findings({ findings, accepted = [], accepting, remedies = {}, ...shown }) {
  const { labels, most = 3, unfolded } = shown;
  const action = useAction();
  const told = findings
    .filter(({ code }) => code !== NO_VERDICT)
    .sort((one, other) => SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity));
  const byCode = (fits) => grouped(told.filter(fits), ({ code }) => code);
  const doubts = byCode(({ severity }) => severity !== "note");
  const inView = [...accepted, ...Object.keys(remedies), POINT_UNKNOWN];
  const pinned = byCode(({ severity, code }) => severity === "note" && inView.includes(code));
  const notes = byCode(({ severity, code }) => severity === "note" && !inView.includes(code));

  const button = (words, codes) =>
    html`<${Button} kind="quiet" action=${action}
      onClick=${() => action.run(() => accepting.set(codes))}>${words}<//>`;
  const offer = ({ code, severity }) => {
    if (severity !== "note") return button("Accept", [...new Set([...accepted, code])]);
    const others = accepted.filter((one) => one !== code);
    return accepting.codes?.includes(code) && button("Take back", others);
  };
  const row = (kind) =>
    html`<${Kind} key=${kind[0].code + kind[0].severity} findings=${kind} labels=${labels}
      unfolded=${unfolded}>${remedies[kind[0].code] || (accepting && offer(kind[0]))}<//>`;
  const list = (kinds) => (kinds.length > 0 ? [html`<ul>${kinds.map(row)}</ul>`] : []);
  const rest = doubts.slice(most);
  const summary = [
    rest.length > 0 && counted(rest.length, most ? "more finding" : "finding"),
    notes.length > 0 && counted(notes.length, "note"),
  ];
  return (
    told.length > 0 &&
    html`<div class="findings">
      ${list([...doubts.slice(0, most), ...pinned])}
      <${Failure} error=${action.error} />
      <${Folded} summary=${summary.filter(Boolean).join(" and ")} unfolded=${unfolded}
        items=${list([...rest, ...notes])} />
    </div>`
  );
}

/** A verdict, given as the children, with the result's trust beside it and its findings below. */
export const Judged = ({ result, large, children, ...rest }) => html`
  <div class="judged">
    <p class=${large ? "verdict" : "verdict long"}>${children}</p>
    <${Trust} trust=${trustOf(result)} />
  </div>
  <${Findings} findings=${result.findings ?? []} accepted=${result.settings?.accept} ...${rest} />`;
