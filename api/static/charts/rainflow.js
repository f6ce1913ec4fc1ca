// The rainflow matrix, and the exceedance curve against the S-N curve.

import { plain } from "../numbers.js";
import { html } from "../preact.js";
import { Figure } from "./figure.js";

const short = (count) =>
  count < 1000 ? plain(count) : count.toLocaleString("en", { notation: "compact" });

export function Matrix({ matrix }) {
  const { range_edges_mpa: ranges, mean_edges_mpa: means, counts } = matrix;
  const most = Math.log(1 + Math.max(...counts.flat()));
  const edge = (value) => plain(Number(value.toPrecision(4)));
  const rows = counts.map(
    (row, at) => html`<tr>
      <th scope="row">${edge(ranges[at])}–${edge(ranges[at + 1])}</th>
      ${row.map(
        (
          count,
        ) => html`<td class=${count ? `heat-${Math.ceil((4 * Math.log(1 + count)) / most)}` : ""}>
          ${count ? short(count) : ""}
        </td>`,
      )}
    </tr>`,
  );
  return html`<div class="scroll" role="region" aria-label="Rainflow matrix" tabindex="0">
    <table class="matrix">
      <thead>
        <tr><th scope="col" rowspan="2">range, MPa</th><th scope="colgroup"
          colspan=${counts[0].length}>mean from, MPa</th></tr>
        <tr>${means.slice(0, -1).map((mean) => html`<th scope="col">${edge(mean)}</th>`)}</tr>
      </thead>
      <tbody>${rows.reverse()}</tbody>
    </table>
  </div>`;
}

const pairs = (curve) => curve.cycles.map((cycles, at) => [cycles, curve.amplitude_mpa[at]]);

const stairs = (points) =>
  points.flatMap(([cycles, amplitude], at) => [
    [points[at - 1]?.[0] ?? cycles, amplitude],
    [cycles, amplitude],
  ]);

export function Exceedance({ spectrum, lifeBlocks }) {
  const once = stairs(pairs(spectrum.exceedance)),
    sn = pairs(spectrum.sn_curve);
  const repeats = lifeBlocks > 1 && lifeBlocks < 1e9 ? lifeBlocks : null;
  const life = repeats ? once.map(([cycles, amplitude]) => [cycles * repeats, amplitude]) : [];
  const curve = sn.filter(([cycles]) => cycles <= 1e10),
    all = [...once, ...life, ...curve];
  const x = { label: "cycles", log: true, values: all.map(([cycles]) => cycles) };
  const y = {
    label: "equivalent amplitude, MPa",
    values: [0, ...all.map(([, amplitude]) => amplitude)],
  };
  const key = (kind, words) =>
    html`<span class="key"><svg viewBox="0 0 30 8" aria-hidden="true"><path class=${kind}
      d="M0 4H30" /></svg>${words}</span>`;
  return html`
    <${Figure} title="Exceedance curve against the S-N curve" x=${x} y=${y} height=${320}>
      ${(toX, toY) =>
        [
          ["signal thick", once],
          ["signal dotted", life],
          ["ink dashed", curve],
        ].map(
          ([kind, points]) =>
            html`<polyline class=${kind}
              points=${points.map(([n, s]) => `${toX(n)},${toY(s)}`).join(" ")} />`,
        )}
    <//>
    <p class="caption">
      ${key("signal thick", "cycles in this record that reach each amplitude")}
      ${repeats && key("signal dotted", "the same over its life")}
      ${key("ink dashed", "S-N curve")}
    </p>`;
}
