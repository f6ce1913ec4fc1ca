// An assessment: the critical channel's life, what bears on it, and the other channels.

import { Button, Table } from "../controls.js";
import { DetailPicker } from "../durability/detail-picker.js";
import { figures, fixed, plain } from "../numbers.js";
import { html, useState } from "../preact.js";
import { Judged } from "../trust.js";
import { Lives } from "./lives.js";
import { Doubt, SetTarget, TargetVerdict } from "./verdict.js";

export const leadOf = ({ channels, critical_channel }) =>
  channels.find((channel) => channel.name === critical_channel) ?? channels[0];

/** A channel's material, with the survival that its life is for unless that is the median. */
export const curveOf = ({ material, survival }, settings) =>
  `${material ?? settings.material}${survival === 0.5 ? "" : ` (${plain(100 * survival)} %)`}`;

/** A bench test in kilometres of its duty: at the duty's critical channel, or else at its own. */
export function onDuty(assessment) {
  const { duty } = assessment.settings;
  if (!duty) return null;
  const named = (one) => one.name.toLowerCase() === duty.critical_channel.toLowerCase();
  const { name, duty_km, life_status } = assessment.channels.find(named) ?? leadOf(assessment);
  if (duty_km == null) return `No kilometres of “${duty.name}” can be told at ${name}`;
  const over = life_status === "upper-bound" ? "over " : "";
  return `Worth ${over}${figures(duty_km)} km of “${duty.name}” at ${name}`;
}

const dutyLife = ({ life_km, critical_channel }) =>
  `That duty's life was ${figures(life_km[critical_channel])} km when this was rated.`;

/**
 * The head of a record's or a duty's result. `rating` is that of its critical channel, at `where`.
 * Where the page can rate it again, `onMaterial` takes a curve's name, and `onTarget` a life in km.
 */
export function Headline({ onMaterial, ...rest }) {
  const [picking, setPicking] = useState(false);
  const pick =
    onMaterial && html`<${Button} kind="quiet" onClick=${() => setPicking(true)}>Pick the weld<//>`;
  return html`
    <${TargetVerdict} result=${rest.result} />
    <${Verdict} remedies=${{ "plain-steel-curve": pick }} ...${rest} />
    ${picking && html`<${DetailPicker} onPicked=${onMaterial} onClose=${() => setPicking(false)} />`}`;
}

/** While a channel has no verdict, no other one's life stands as the housing's. */
function Verdict({ result, rating, where, onTarget, ...rest }) {
  const several = result.channels.length > 1;
  if (result.channels.every((one) => one.life_status !== "no-verdict")) {
    return html`
      <div class="spread">
        <h2>
          ${where && (several ? `The critical point is ${where} ` : `${where} `)}
          <small>Curve: ${result.settings.material}</small>
        </h2>
        ${onTarget && html`<${SetTarget} target=${result.target} onChosen=${onTarget} />`}
      </div>
      <${Judged} large result=${result} ...${rest}>${rating.verdict}<//>`;
  }
  const rated = rating.life_status !== "no-verdict";
  return html`
    <${Judged} large result=${result} ...${rest}>
      No verdict${rated && " for the housing"}.
    <//>
    ${
      rated &&
      html`<h2>The worst of the others is ${where}</h2>
        <p>What follows is for ${result.critical_channel} alone, and not for the housing.</p>`
    }`;
}

/** `doubt` is the critical channel's. The rest is as `Headline` takes it. */
export function Life({ assessment, doubt, ...rest }) {
  const lead = leadOf(assessment),
    { channels, settings } = assessment;
  const where =
    lead.plane_deg == null ? lead.name : `${lead.name}, on the plane at ${plain(lead.plane_deg)}°`;
  return html`<article class="life">
    <${Headline} result=${assessment} rating=${lead} where=${where} ...${rest} />
    ${
      settings.duty &&
      html`<p class="verdict long">${onDuty(assessment)}.</p>
        <p class="caption">${dutyLife(settings.duty)}</p>`
    }
    ${
      lead.damage > 0 &&
      !settings.duty &&
      settings.distance_km == null &&
      html`<p>Give the distance below for a life in km.</p>`
    }
    ${
      lead.without_spikes &&
      html`<p>Life with the spikes: <b>${lead.life_in_words}</b>. Without them: <b>${lead.without_spikes.in_words}</b>.</p>`
    }
    <${Doubt} doubt=${doubt} />
    <${Table} label="Channels" text=${2}
      headings=${["channel", "curve", "life", "damage", "min, MPa", "max, MPa", "cycles"]}
      rows=${channels.map((one) => [
        one.name,
        curveOf(one, settings),
        one.life_in_words,
        figures(one.damage),
        fixed(one.min_stress_mpa, 1),
        fixed(one.max_stress_mpa, 1),
        fixed(one.cycles, one.cycles % 1 ? 1 : 0),
      ])} />
    <${Lives} rating=${lead} settings=${settings} />
  </article>`;
}
