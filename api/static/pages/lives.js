// A life beside those by the other rules, its spread, and what it rests on.

import { Facts, Table } from "../controls.js";
import { figures, fixed, plain } from "../numbers.js";
import { choiceLabel, optionsIn } from "../options.js";
import { html } from "../preact.js";

function spreadOf(rating) {
  const { by_survival, life_interval, by_max_amplitude, uncertainty_percent, cycles_for_half } =
    rating;
  const within = uncertainty_percent ? `±${figures(uncertainty_percent, 2)} %` : "its uncertainty";
  return [
    ...Object.entries(by_survival).map(([share, life]) => [
      `${share} % of parts last`,
      life.in_words,
    ]),
    life_interval?.[0].damage && [
      `Stress out by ${within}`,
      life_interval.map((life) => life.in_words).join(" to "),
    ],
    by_max_amplitude && ["Each class at its maximum", by_max_amplitude.in_words],
    cycles_for_half && [
      "Half of the damage is from",
      cycles_for_half === 1 ? "one cycle" : `${fixed(cycles_for_half, 0)} cycles`,
    ],
  ];
}

const WORDED = ["material", "rule", "mean_stress", "residue", "survival", "target"];

/** Every other option of the method that is in force, so that none changes a life unseen. */
const otherSettings = (settings) =>
  optionsIn("main", "method", "cleaning")
    .filter(({ name }) => !WORDED.includes(name))
    .map((option) => [option, settings[option.fills]])
    .filter(([option, value]) => ![undefined, null, false, option.default].includes(value))
    .map(([{ label, kind, unit }, value]) => {
      const words = kind === "number" ? plain(value) : kind === "switch" ? "yes" : value;
      return ` ${label}: ${words}${unit ? ` ${unit}` : ""}.`;
    });

export const basisInWords = (settings) =>
  `Curve ${settings.material}: endurance limit ${plain(settings.endurance_limit_mpa)} MPa, knee ` +
  `${fixed(settings.knee_cycles, 0)} cycles, slope ${plain(settings.slope)}, ψ ${plain(settings.psi)}. ` +
  (settings.thickness_mm ? `Wall ${plain(settings.thickness_mm)} mm. ` : "") +
  `Rule ${settings.rule}, mean stress ${settings.mean_stress}, residue ${settings.residue}.` +
  otherSettings(settings).join("");

export function Lives({ rating, settings }) {
  const rows = Object.entries(rating.by_rule).map(([rule, life]) => [
    rule === settings.rule && life.damage === rating.damage
      ? html`<b>${choiceLabel("rule", rule)} (used)</b>`
      : choiceLabel("rule", rule),
    life.in_words,
    figures(life.damage),
    figures(life.critical_sum ?? 1),
  ]);
  const survival =
    settings.survival === 0.5
      ? "Half of the parts fail sooner than a median life."
      : `${plain(100 * settings.survival)} % of the parts outlast these lives.`;
  const scatter = settings.scatter == null ? "The curve's scatter is not known." : "";
  return html`
    <${Facts} rows=${spreadOf(rating)} />
    ${
      rows.length > 0 &&
      html`<${Table} label="Rules" headings=${["rule", "life", "damage", "critical sum"]}
        rows=${rows} />`
    }
    <p class="caption">${survival} ${scatter} ${basisInWords(settings)}</p>`;
}
