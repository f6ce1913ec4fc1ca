// An S-N curve as the service gives it, alone or with a spectrum laid over it.

import { figures, plain } from "../numbers.js";
import { html } from "../preact.js";
import { Lines } from "./lines.js";

const MOST_CYCLES = 1e10;
// A life beyond this many blocks would lie far outside the plot.
const MOST_BLOCKS = 1e9;

export const CYCLES = { label: "cycles", log: true };
export const AMPLITUDE = { label: "amplitude, MPa", log: true, fine: true };

const pairs = (curve) => curve.cycles.map((cycles, at) => [cycles, curve.amplitude_mpa[at]]);

/** An S-N curve as far as it is worth drawing. */
export const snPoints = (curve) => [
  ...pairs(curve).filter(([cycles]) => cycles <= MOST_CYCLES),
  ...(curve.ends_at_limit ? [[MOST_CYCLES, curve.amplitude_mpa.at(-1)]] : []),
];

const stairs = (points) =>
  points.flatMap(([cycles, amplitude], at) => [
    [points[at - 1]?.[0] ?? cycles, amplitude],
    [cycles, amplitude],
  ]);

/**
 * `exceedance` is the spectrum of one `block`, such as "this record", of which the life has
 * `lifeBlocks`. Without it the curve stands alone.
 */
export function CurvePlot({ curve, exceedance, lifeBlocks, block }) {
  const once = exceedance ? stairs(pairs(exceedance)) : [];
  const life = once.map(([cycles, amplitude]) => [cycles * lifeBlocks, amplitude]);
  const lines = [
    { name: "S-N curve", kind: "ink thick", points: snPoints(curve) },
    { name: `cycles in ${block} that reach each amplitude`, kind: "signal thick", points: once },
    lifeBlocks > 1 &&
      lifeBlocks < MOST_BLOCKS && { name: "over its life", kind: "signal dotted", points: life },
  ].filter((line) => line.points?.length);
  const corners = [
    ["Knee", curve.knee],
    ["Cut-off", curve.cut_off],
  ].filter(([, point]) => point && point[0] <= MOST_CYCLES);
  const told = corners.map(
    ([name, [cycles, mpa]]) => `${name}: ±${figures(mpa)} MPa at ${figures(cycles)} cycles. `,
  );
  const title = exceedance ? "The spectrum against the S-N curve" : "The S-N curve";
  const y = exceedance ? { ...AMPLITUDE, label: "equivalent amplitude, MPa" } : AMPLITUDE;
  return html`
    <${Lines} title=${title} lines=${lines} x=${CYCLES} y=${y}>
      ${(toX, toY) =>
        corners.map(
          ([, [cycles, mpa]]) =>
            html`<circle class="ink hollow" r="5" cx=${toX(cycles)} cy=${toY(mpa)} />`,
        )}
    <//>
    <p class="caption">${told}${plain(100 * curve.survival)} % of the parts outlast the curve.</p>`;
}
