// Which of a record's cycles and moments did the damage.

import { url, useFetch } from "../api.js";
import { Figure } from "../charts/figure.js";
import { Button, Table, Waiting } from "../controls.js";
import { clock, fixed, share } from "../numbers.js";
import { Breakdown } from "../pages/breakdown.js";
import { html } from "../preact.js";

function Moments({ moments, goTo }) {
  const { shares, step_s, timed, worst_cycles } = moments;
  if (!worst_cycles.length) return null;
  const x = { label: timed ? "time, s" : "sample", values: [0, step_s * shares.length] };
  const y = { label: "damage, %", values: [0, 100 * Math.max(...shares)] };
  const bars = (toX, toY) =>
    shares.map((one, at) => `M${toX((at + 0.5) * step_s)} ${toY(0)}V${toY(100 * one)}`).join("");
  const moment = (time) =>
    html`<${Button} kind="quiet" onClick=${() => goTo(time)}>
      ${timed ? clock(time, 2) : fixed(time, 0)}
    <//>`;
  return html`
    <h3>When the damage was done</h3>
    <${Figure} title="The share of the damage at each moment" x=${x} y=${y} height=${170}>
      ${(toX, toY) => html`<path class="harm" d=${bars(toX, toY)} />`}
    <//>
    <${Table} label="The worst cycles" text=${0}
      headings=${["of the damage", "peak, MPa", "at", "valley, MPa", "at"]}
      rows=${worst_cycles
        .slice(0, 5)
        .map((one) => [
          share(one.share),
          fixed(one.peak_mpa, 1),
          moment(one.peak_s),
          fixed(one.valley_mpa, 1),
          moment(one.valley_s),
        ])} />
    <p class="caption">The worst cycles. Tap a time to see it in the trace.</p>`;
}

/** Fetches what lies behind a channel's damage, once there is a channel. */
export const useBreakdown = (record, query, channel) =>
  useFetch(
    channel && url(`/records/${record.id}/rainflow`, { ...query, channel: channel.name }),
    record?.distance_km,
  );

/** `fetched` is this channel's breakdown, where the page has asked for it already. */
export function Cycles({ record, query, channel, fetched, goTo }) {
  const own = useBreakdown(record, query, !fetched && channel);
  const { data, error } = fetched || own;
  if (!data) return html`<${Waiting} error=${error} />`;
  return html`
    ${data.moments && html`<${Moments} moments=${data.moments} goTo=${goTo} />`}
    <${Breakdown} breakdown=${data} material=${channel.material} lifeBlocks=${channel.life_blocks}
      block="this record" />`;
}
