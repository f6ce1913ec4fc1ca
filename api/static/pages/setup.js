// Setup: this tablet's display, and how the appliance is wired.

import { url, useFetch } from "../api.js";
import { Choice, Facts, Notice, Table, Waiting } from "../controls.js";
import { dated } from "../dates.js";
import { figures, fixed } from "../numbers.js";
import { html, useState } from "../preact.js";
import { chooseTheme, chosenTheme, THEMES } from "../theme.js";
import { Tokens } from "./access.js";
import { Health } from "./gauges.js";

export function Setup({ status: { data: status, fresh } }) {
  const { data, error } = useFetch(url("/appliance")),
    [theme, setTheme] = useState(chosenTheme);
  if (!data) return html`<${Waiting} error=${error} />`;
  const rows = (data.wiring?.chips ?? []).flatMap((chip) =>
    chip.channels.map(({ name, front_end, shunt_ohm }) => {
      const live = status.channels.find((channel) => channel.name === name) ?? {};
      return [
        name,
        html`<${Health} channel=${live} fresh=${fresh && live.health} />`,
        `0x${chip.address.toString(16).toUpperCase()}`,
        front_end.inputs,
        live.mode,
        fixed(fresh ? live.rate_hz : null, 1),
        `±${front_end.range_v}`,
        front_end.amplifier_gain,
        shunt_ohm ? `${shunt_ohm / 1000} kΩ` : "none",
      ];
    }),
  );
  return html`
    <h1>Setup</h1>
    <article>
      <${Choice} legend="This tablet's display" options=${THEMES} value=${theme}
        onChange=${(chosen) => (chooseTheme(chosen), setTheme(chosen))} />
    </article>
    <article hidden=${!data.wiring}>
      <h2>Channels</h2>
      <${Table} label="Channels" text=${2} rows=${rows}
        headings=${["channel", "health", "chip", "inputs", "mode", "samples/s", "range, V", "gain", "shunt relay"]} />
      <p class="caption">${
        status.simulated
          ? "This is the simulated rig's wiring."
          : "To change the wiring, edit the wiring file on the appliance and restart it."
      }</p>
    </article>
    <${Tokens} />
    <article>
      <h2>Appliance</h2>
      ${
        data.wiring &&
        !status.real_time &&
        html`<${Notice} tone="warn">The sampler has no real-time priority, so a
          busy machine will cause gaps.<//>`
      }
      <${Facts} rows=${[
        ["Version", data.version],
        status.clock && ["Time", dated(status.clock.time, status.clock.dated_by)],
        [
          "Free storage",
          `${figures(data.free_bytes / 1e9)} GB${data.wiring ? `, or ${fixed(status.storage_hours, 0)} hours` : ""}`,
        ],
        data.wiring && ["Excitation", `${data.wiring.chips[0].channels[0].front_end.excitation_v} V`],
      ]} />
      <p>Lab PCs reach it at ${location.origin}/api/v1.</p>
      <div class="actions"><a role="button" class="quiet" href="/docs">The routes</a></div>
    </article>
  `;
}
