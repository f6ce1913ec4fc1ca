// An assessment: the critical channel's life, what bears on it, and the other channels.

import { Facts, Notice, Table, Warnings } from "../controls.js";
import { figures, fixed, plain } from "../numbers.js";
import { html } from "../preact.js";

export const leadOf = ({ channels, critical_channel }) =>
  channels.find((channel) => channel.name === critical_channel) ?? channels[0];

function lifeOf(life, status) {
  if (status === "no-verdict") return "no verdict";
  if (!life.damage) return "no damage";
  const [value, unit] = [
    [life.life_km, "km"],
    [life.life_hours, "hours"],
    [life.life_blocks, "passes"],
  ].find(([value]) => value != null);
  return `${status === "upper-bound" ? "at most " : ""}${figures(value)} ${unit}`;
}

const RULES = { haibach: "Haibach", miner: "Miner", elementary: "Elementary" };

/** A channel that is clipped or has no verdict may be the real critical one, so it is never folded away. */
function OtherWarnings({ channels, lead }) {
  const others = channels.filter((one) => one !== lead);
  const grave = (one) => one.life_status === "no-verdict" || one.life_status === "upper-bound";
  const of = (some) =>
    some.flatMap((one) =>
      one.warnings
        .filter((text) => !lead.warnings.includes(text))
        .map((text) => `${one.name}: ${text}`),
    );
  const rest = of(others.filter((one) => !grave(one)));
  return html`
    <${Warnings} list=${of(others.filter(grave))} />
    ${
      rest.length > 0 &&
      html`<details>
      <summary>Warnings on the other channels: ${rest.length}</summary><${Warnings} list=${rest} />
    </details>`
    }`;
}

export function Life({ assessment }) {
  const lead = leadOf(assessment),
    { channels, settings } = assessment;
  const rated = lead.life_status !== "no-verdict";
  const where =
    lead.plane_deg == null ? lead.name : `${lead.name}, on the plane at ${plain(lead.plane_deg)}°`;
  return html`<article class="life">
    <h2>${rated && channels.length > 1 ? `The critical point is ${where}` : where}</h2>
    ${rated ? html`<p class="verdict">${lead.verdict}</p>` : html`<${Notice} tone="bad">${lead.verdict}<//>`}
    ${lead.damage > 0 && settings.distance_km == null && html`<p>Give the distance below for a life in km.</p>`}
    <${Warnings} list=${lead.warnings.filter((text) => text !== lead.verdict)} />
    <${OtherWarnings} channels=${channels} lead=${lead} />
    <${Table} label="Channels"
      headings=${["channel", "life", "damage", "min, MPa", "max, MPa", "cycles"]}
      rows=${channels.map((one) => [
        one.name,
        lifeOf(one, one.life_status),
        figures(one.damage),
        fixed(one.min_stress_mpa, 1),
        fixed(one.max_stress_mpa, 1),
        fixed(one.cycles, one.cycles % 1 ? 1 : 0),
      ])} />
    <${Facts} rows=${Object.entries(lead.by_rule).map(([rule, life]) => [
      `${RULES[rule] ?? rule} rule${rule === settings.rule ? " (used)" : ""}`,
      lifeOf(life, lead.life_status),
    ])} />
    <p class="caption">
      Half of the parts fail sooner than a median life. ${`Curve ${settings.material}: endurance limit
      ${plain(settings.endurance_limit_mpa)} MPa, knee ${fixed(settings.knee_cycles, 0)} cycles, slope
      ${plain(settings.slope)}, ψ ${plain(settings.psi)}. Mean stress ${settings.mean_stress}, residue
      ${settings.residue}.`}
    </p>
  </article>`;
}
