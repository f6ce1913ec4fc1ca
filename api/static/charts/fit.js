// A gauge's load steps with their line, and what the line leaves over.

import { html } from "../preact.js";
import { Figure } from "./figure.js";

function Points({ points, value, toX, toY }) {
  return points.map((point) => {
    const { direction, left_out, suspect, number } = point;
    const shape = left_out
      ? "M-5-5 5 5M-5 5 5-5"
      : direction === "up"
        ? "M0-6 6 5H-6Z"
        : "M0 6 6-5H-6Z";
    return html`<g transform="translate(${toX(point.load_kn)} ${toY(point[value])})">
      <path d=${shape} class=${left_out ? "ink" : direction === "up" ? "solid" : "signal"} />
      ${suspect && html`<circle r="11" class="suspect" />`}
      ${(suspect || left_out) && html`<text x="-13" y="5" text-anchor="end">${number}</text>`}
    </g>`;
  });
}

export function FitPlots({ name, fit }) {
  const { points, coefficient_mpa_per_kn: slope, offset_mpa: offset } = fit;
  const loads = points.map((point) => point.load_kn),
    ends = [Math.min(...loads), Math.max(...loads)];
  const x = { label: "load on the axle, kN", values: loads };
  const reach =
    1.15 *
    Math.max(0.1, ...points.map((point) => (point.left_out ? 0 : Math.abs(point.residual_mpa))));
  // A point that is left out must not flatten the others, so it may be off this plot.
  const near = points.filter((point) => Math.abs(point.residual_mpa) <= reach);
  return html`<div class="columns">
      <${Figure} title="Stress against load for ${name}" x=${x} height=${230}
        y=${{ label: "stress, MPa", values: points.map((point) => point.stress_mpa) }}>
        ${(toX, toY) => html`
          <polyline class="ink"
            points=${ends.map((load) => `${toX(load)},${toY(slope * load + offset)}`).join(" ")} />
          <${Points} points=${points} value="stress_mpa" toX=${toX} toY=${toY} />`}
      <//>
      <${Figure} title="Residuals for ${name}" x=${x} height=${230}
        y=${{ label: "residual, MPa", values: [-reach, reach] }}>
        ${(toX, toY) => html`<${Points} points=${near} value="residual_mpa" toX=${toX}
          toY=${toY} />`}
      <//>
    </div>
    <p class="caption">▲ going up, ▽ going down, ○ suspect, ✕ left out</p>`;
}
