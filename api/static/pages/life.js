// An assessment: the critical channel's life, what bears on it, and the other channels.

import { Notice, Table, Warnings } from "../controls.js";
import { figures, fixed, plain } from "../numbers.js";
import { html } from "../preact.js";
import { Lives } from "./lives.js";
import { Quality } from "./quality.js";

export const leadOf = ({ channels, critical_channel }) =>
  channels.find((channel) => channel.name === critical_channel) ?? channels[0];

export const reasonOf = ({ verdict }) => verdict.replace("No verdict: ", "");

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

/** A clipped channel may be the real critical one, so its warnings are never folded away. */
function OtherWarnings({ channels, lead }) {
  const others = channels.filter((one) => one !== lead);
  const grave = (one) => one.life_status === "upper-bound";
  const of = (some) =>
    some.flatMap((one) =>
      one.warnings
        .filter((text) => text !== one.verdict && !lead.warnings.includes(text))
        .map((text) => `${one.name}: ${text}`),
    );
  const rest = of(others.filter((one) => !grave(one)));
  return html`
    <${Warnings} list=${of(others.filter(grave))} />
    ${
      rest.length > 0 &&
      html`<details>
        <summary>Warnings on the other channels: ${rest.length}</summary><${Warnings}
          list=${rest} />
      </details>`
    }`;
}

export function Life({ assessment }) {
  const lead = leadOf(assessment),
    { channels, settings } = assessment;
  const rated = lead.life_status !== "no-verdict";
  const where =
    lead.plane_deg == null ? lead.name : `${lead.name}, on the plane at ${plain(lead.plane_deg)}°`;
  const unrated = channels.filter((one) => one.life_status === "no-verdict");
  const role = unrated.length ? "The worst of the others" : "The critical point";
  const heading = channels.length > 1 ? `${role} is ${where}` : where;
  return html`<article class="life">
    ${unrated.length > 0 && html`<p class="verdict">No verdict${rated && " for the housing"}.</p>`}
    ${unrated.map((one) => html`<${Notice} tone="bad"><b>${one.name}:</b> ${reasonOf(one)}<//>`)}
    ${
      rated &&
      html`
        <h2>${heading}</h2>
        <p class=${unrated.length ? "" : "verdict"}>${lead.verdict}</p>`
    }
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
    <${Quality} channels=${channels} />
    ${
      lead.without_spikes &&
      html`<p>Life with the spikes: <b>${lead.life_in_words}</b>. Without them: <b>${lead.without_spikes.in_words}</b>.</p>`
    }
    <${Warnings} list=${lead.warnings.filter((text) => text !== lead.verdict)} />
    <${OtherWarnings} channels=${channels} lead=${lead} />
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
