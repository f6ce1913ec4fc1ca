// An assessment: the critical channel's life, what bears on it, and the other channels.

import { Facts, Notice, Table, Warnings } from "../controls.js";
import { figures, fixed, plain } from "../numbers.js";
import { html } from "../preact.js";

export const leadOf = ({ channels, critical_channel }) =>
  channels.find((channel) => channel.name === critical_channel) ?? channels[0];

export const reasonOf = ({ verdict }) => verdict.replace("No verdict: ", "");

function lifeOf(life, status) {
  if (status === "no-verdict") return "no verdict";
  if (!life.damage) return "no damage";
  const [value, unit, beyond] = [
    [life.life_km, "km", 1e8],
    [life.life_hours, "hours", 1e7],
    [life.life_blocks, "passes", 1e12],
  ].find(([value]) => value != null);
  if (value > beyond && status === "estimate") return `over ${fixed(beyond, 0)} ${unit}`;
  return `${status === "upper-bound" ? "at most " : ""}${figures(value)} ${unit}`;
}

const RULES = { haibach: "Haibach", miner: "Miner", elementary: "Elementary" };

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
      lead.damage > 0 &&
      settings.distance_km == null &&
      html`<p>Give the distance below for a life in km.</p>`
    }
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
      Half of the parts fail sooner than a median
      life. ${`Curve ${settings.material}: endurance limit
      ${plain(settings.endurance_limit_mpa)} MPa, knee ${fixed(settings.knee_cycles, 0)} cycles, slope
      ${plain(settings.slope)}, ψ ${plain(settings.psi)}. Mean stress ${settings.mean_stress}, residue
      ${settings.residue}.`}
    </p>
  </article>`;
}
