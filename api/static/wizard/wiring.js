// Step 2: the wiring check. The later steps show the same readings in short.

import { url, usePoll } from "../api.js";
import { Facts, Tag, Waiting } from "../controls.js";
import { fixed } from "../numbers.js";
import { html } from "../preact.js";

const VERDICTS = {
  ok: ["good", "Sound"],
  fault: ["bad", "No samples"],
  open: ["bad", "Open bridge"],
  shorted: ["bad", "Shorted bridge"],
  saturated: ["bad", "Saturated"],
  stuck: ["bad", "Stuck"],
  noisy: ["warn", "Noisy"],
  drifting: ["warn", "Drifting"],
};

function useChecks() {
  const { data, fresh, error } = usePoll(url("/wizard/wiring"), 350);
  return { error, checks: data?.channels.map((check) => (fresh ? check : { name: check.name })) };
}

const Verdict = ({ verdict }) => {
  const [tone, word] = VERDICTS[verdict] ?? ["info", "Unknown"];
  return html`<${Tag} tone=${tone}>${word}<//>`;
};

export function WiringStep({ next }) {
  const { checks, error } = useChecks();
  if (!checks) return html`<${Waiting} error=${error} />`;
  return html`
    <p>Leave the housing still, and wait until every channel is sound. A verdict covers the last
      five seconds.</p>
    <div class="columns">
      ${checks.map(
        (check) => html`<article aria-label=${check.name}>
          <div class="spread"><h2>${check.name}</h2><${Verdict} verdict=${check.verdict} /></div>
          <div class="reading"><b>${fixed(check.output_mv_per_v, 4)}</b> mV/V</div>
          <${Facts} rows=${[
            ["Noise", `${fixed(check.noise_uv_per_v, 2)} µV/V`],
            ["Drift", `${fixed(check.drift_uv_per_v_min, 1)} µV/V/min`],
          ]} />
          <p>${check.remedy}</p>
        </article>`,
      )}
    </div>
    <div class="actions end">${next}</div>`;
}

/** A load that has just changed reads as noise or drift, so here both are just "moving". */
export function Readings() {
  const { checks } = useChecks();
  return html`<div class="readings">
    ${checks?.map(
      ({ name, verdict, value, unit, output_mv_per_v }) => html`<article>
        <b class="clipped">${name}</b>
        <div class="reading small"><b>${unit ? fixed(value, 1) : fixed(output_mv_per_v, 4)}</b> ${unit ?? "mV/V"}</div>
        ${
          verdict === "noisy" || verdict === "drifting"
            ? html`<${Tag}
              tone="info">Settling<//>`
            : html`<${Verdict} verdict=${verdict} />`
        }
      </article>`,
    )}
  </div>`;
}
