// An assessment: the critical channel's life, what bears on it, and the other channels.

import { Table } from "../controls.js";
import { figures, fixed, plain } from "../numbers.js";
import { html } from "../preact.js";
import { Judged } from "../trust.js";
import { Lives } from "./lives.js";

export const leadOf = ({ channels, critical_channel }) =>
  channels.find((channel) => channel.name === critical_channel) ?? channels[0];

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
  `That duty's median life was ${figures(life_km[critical_channel])} km when this was rated.`;

/**
 * The head of a record's or a duty's result. `rating` is that of its critical channel, at `where`.
 * While a channel has no verdict, no other one's life stands as the housing's.
 */
export function Headline({ result, rating, where, ...rest }) {
  const several = result.channels.length > 1;
  if (result.channels.every((one) => one.life_status !== "no-verdict")) {
    return html`
      ${where && html`<h2>${several ? `The critical point is ${where}` : where}</h2>`}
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

/** `accepting` is as `Findings` takes it. */
export function Life({ assessment, accepting }) {
  const lead = leadOf(assessment),
    { channels, settings } = assessment;
  const where =
    lead.plane_deg == null ? lead.name : `${lead.name}, on the plane at ${plain(lead.plane_deg)}°`;
  return html`<article class="life">
    <${Headline} result=${assessment} rating=${lead} where=${where} accepting=${accepting} />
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
    <${Table} label="Channels"
      headings=${["channel", "life", "damage", "min, MPa", "max, MPa", "cycles"]}
      rows=${channels.map((one) => [
        one.name,
        one.life_in_words,
        figures(one.damage),
        fixed(one.min_stress_mpa, 1),
        fixed(one.max_stress_mpa, 1),
        fixed(one.cycles, one.cycles % 1 ? 1 : 0),
      ])} />
    <${Lives} rating=${lead} settings=${settings} />
  </article>`;
}
