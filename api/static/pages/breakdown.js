// Which cycles did the damage: the classes, the spectrum against the S-N curve, and the matrix.

import { CurvePlot } from "../charts/curves.js";
import { Matrix } from "../charts/rainflow.js";
import { Bar, Table } from "../controls.js";
import { figures, fixed } from "../numbers.js";
import { html } from "../preact.js";

const HEADINGS = [
  "range",
  "of the damage",
  "cycles",
  "amplitude",
  "its max",
  "mean",
  "valley",
  "peak",
  "R",
  "σeq",
  "n/N",
];

export function Breakdown({ breakdown, material, lifeBlocks, block }) {
  const { classes, damage, matrix } = breakdown;
  if (!matrix.counts.length) return html`<p>No cycle has closed.</p>`;
  const rows = classes
    .filter((row) => row.cycles)
    .map((row) => [
      html`<span class="whole">${fixed(row.range_from, 1)}–${fixed(row.range_to, 1)}</span>`,
      html`<${Bar} share=${damage ? row.damage / damage : null} />`,
      fixed(row.cycles, row.cycles % 1 && row.cycles < 1000 ? 1 : 0),
      ...["average_amplitude", "max_amplitude", "average_mean", "min_valley", "max_peak"].map(
        (key) => fixed(row[key], 1),
      ),
      fixed(row.ratio, 2),
      fixed(row.equivalent_amplitude, 1),
      figures(row.damage),
    ]);
  const edges = { down: matrix.range_edges_mpa, across: matrix.mean_edges_mpa };
  return html`
    <h3>The spectrum against ${material ?? "the S-N curve"}</h3>
    <${CurvePlot} curve=${breakdown.sn_curve} exceedance=${breakdown.exceedance}
      lifeBlocks=${lifeBlocks} block=${block} />
    <h3>Classes of range, in MPa</h3>
    <${Table} label="Classes" headings=${HEADINGS} rows=${rows} text=${2} />
    <h3>Rainflow matrix</h3>
    <${Matrix} label="Rainflow matrix" rows="range" columns="mean" counts=${matrix.counts}
      ...${edges} />`;
}
