// A record's PSD and resonances, the spectral cross-check, and a bench run against a field run.

import { url, useFetch } from "../api.js";
import { Lines } from "../charts/lines.js";
import { Facts, Notice, Table, Waiting } from "../controls.js";
import { figures, fixed } from "../numbers.js";
import { RecordField } from "../pages/records.js";
import { html, useState } from "../preact.js";
import { Judged } from "../trust.js";

const LIVES = {
  narrow_band: "Narrow band",
  dirlik: "Dirlik",
  tovo_benasciutti: "Tovo-Benasciutti",
};

function Psd({ spectra }) {
  const floor = Math.max(...spectra.flatMap(([, psd]) => psd.density)) * 1e-10;
  const lines = spectra.map(([name, { frequency_hz, density }]) => ({
    name,
    points: frequency_hz.map((hz, at) => [hz, density[at]]).filter(([hz, one]) => hz && one > floor),
  }));
  return html`<${Lines} title="Power spectral density" lines=${lines}
    x=${{ label: "frequency, Hz", log: true }} y=${{ label: "MPa²/Hz", log: true }} />`;
}

/** `known` are the findings that stand at the head of the record's page. */
function Analysis({ found, known }) {
  const { psd, cross_check: check, comparison } = found;
  const isNew = ({ code, road }) => road || !known.some((one) => one.code === code);
  const hours = (seconds) => `${figures(seconds / 3600)} hours`;
  return html`
    <${Judged} result=${{ ...found, findings: found.findings.filter(isNew) }}>
      Spectrum of ${found.channel}
    <//>
    ${
      comparison &&
      html`<${Notice} tone=${comparison.equivalent ? "info" : "warn"}>${comparison.verdict}<//>`
    }
    <${Psd} spectra=${[["this record", psd], ...(comparison ? [["the field run", comparison.field]] : [])]} />
    <${Facts} rows=${[
      [
        "Resonances",
        psd.resonances.map((one) => `${figures(one.frequency_hz)} Hz`).join(", ") ||
          "none stands out",
      ],
      ["Mean", `${fixed(psd.mean, 1)} MPa`],
      ["RMS", `${fixed(psd.rms, 1)} MPa`],
      ["RMS about the mean", `${fixed(psd.standard_deviation, 1)} MPa`],
    ]} />
    ${
      comparison &&
      html`<${Table} label="Bands" headings=${["band, Hz", "this record over the field run, dB"]}
        rows=${comparison.bands
          .filter((band) => band.counts)
          .map((band) => [
            `${figures(band.from_hz)} to ${figures(band.to_hz)}`,
            fixed(band.difference_db, 1),
          ])} />`
    }
    <h3>Cross-check of the damage</h3>
    <${Notice} tone=${check.applies ? "info" : "warn"}>${check.verdict}<//>
    <${Facts} rows=${[
      ["Rainflow", hours(check.rainflow_s)],
      ...Object.entries(LIVES).map(([key, name]) => [name, hours(check.spectral_s[key])]),
    ]} />
    <p class="caption">
      These lives are on one slope and ignore the mean. They only check the count.
    </p>`;
}

export function Spectrum({ record, query, channel }) {
  const [field, setField] = useState("");
  const address = url(`/records/${record.id}/psd`, { ...query, channel: channel.name, field });
  const { data, error } = useFetch(address);
  return html`
    <${RecordField} label="Compare with a field run" unset="None" value=${field} onChange=${setField}
      fits=${(one) => one.id !== record.id && one.duration_s != null} />
    ${
      data
        ? html`<${Analysis} found=${data} known=${channel.findings} />`
        : html`<${Waiting} error=${error} />`
    }`;
}
