// The list of records.

import { send, url, useFetch } from "../api.js";
import { Button, Dialog, SelectField, Simulated, Tag, TextField } from "../controls.js";
import { dated } from "../dates.js";
import { clock, date, figures, plain } from "../numbers.js";
import { html, useState } from "../preact.js";
import { Trust } from "../trust.js";
import { Paged } from "./paged.js";
import { Upload } from "./upload.js";

export const RecordTags = ({ record }) => html`
  ${record.state === "recording" && html`<span class="recording">● Recording</span>`}
  ${record.state === "interrupted" && html`<${Tag} tone="warn">Interrupted<//>`}
  ${record.duplicate_of && html`<${Tag} tone="warn">Duplicate<//>`}
  ${record.simulated && html`<${Simulated} />`}`;

export const recordFacts = (record) =>
  [
    dated(record.started_at, record.dated_by),
    record.duration_s != null && clock(record.duration_s),
    record.road,
    record.distance_km != null && `${(record.distance_km === record.measured_km ? figures : plain)(record.distance_km)} km`,
    record.housing,
    record.appliance && `from ${record.appliance}`,
    record.gate_mpa != null && `peaks and valleys, gate ${plain(record.gate_mpa)} MPa`,
    record.file &&
      `${record.kind === "table" ? "a table of cycles" : "imported"} from ${record.file}`,
  ]
    .filter(Boolean)
    .join(" · ");

/** A choice among the latest records that have ended. `onChange` also hears of the record. */
export function RecordField({ unset, more = [], fits = () => true, value, onChange, ...rest }) {
  const latest = useFetch(url("/records", { limit: 200 })).data?.items ?? [];
  const records = latest.filter((one) => one.state !== "recording" && !one.damaged && fits(one));
  const words = (one) =>
    [one.name, one.simulated && "simulated", date(one.started_at)].filter(Boolean).join(", ");
  const options = [["", unset], ...more, ...records.map((one) => [one.id, words(one)])];
  if (value && !options.some(([key]) => key === value))
    options.push([value, "An older record, or a deleted one"]);
  return html`<${SelectField} options=${options} value=${value} ...${rest}
    onChange=${(id) =>
      onChange(
        id,
        records.find((one) => one.id === id),
      )} />`;
}

/** A record that cannot be opened. All that can be done with it here is to delete it. */
function Damaged({ record }) {
  const [asking, setAsking] = useState(false);
  return html`<article aria-label=${record.name}>
    <span class="spread"><b>${record.name}</b><${Tag} tone="bad">Damaged<//></span>
    <p>This record is damaged in the store. “axlegauge repair” may save it.</p>
    <${Button} kind="danger" onClick=${() => setAsking(true)}>Delete<//>
    ${
      asking &&
      html`<${Dialog} title="Delete this record?" confirm="Delete for good" danger
        onConfirm=${() => send("DELETE", `/records/${encodeURIComponent(record.id)}`)}
        onClose=${() => setAsking(false)}>
        <p><b>${record.name}</b> and all of its samples will be gone. This cannot be undone.</p>
      <//>`
    }
  </article>`;
}

export function Records({ status }) {
  const [search, setSearch] = useState(""),
    [uploading, setUploading] = useState(false);
  const empty = search.trim()
    ? html`<p>No record has all of these words. Try fewer.</p>`
    : !status.channels.length
      ? html`<p>There are no records yet. Upload a file, or run “axlegauge pull”.</p>`
      : html`<p>There are no records yet. Take one on the Live page, or upload a file from another
      logger.</p>
      <a role="button" href="#/live">Go to Live</a>`;
  return html`
    <div class="spread">
      <h1>Records</h1>
      <${Button} kind="quiet" onClick=${() => setUploading(true)}>Upload a file<//>
    </div>
    <${TextField} label="Search by name, road, housing or date" value=${search}
      onChange=${setSearch} />
    <${Paged} key=${search} path="/records" query=${{ search }} empty=${empty}>
      ${(records) =>
        records.map(
          (record) => record.damaged ? html`<${Damaged} key=${record.id} record=${record} />` : html`<a href="#/records/${record.id}" key=${record.id}>
            <span class="spread"><b>${record.name}</b><span class="tags"><${RecordTags}
              record=${record} /></span></span>
            <div class="outcome"><${Trust} trust=${record.trust} /><span>${record.verdict}</span></div>
            <small>${recordFacts(record)}</small>
          </a>`,
        )}
    <//>
    ${
      uploading &&
      html`<${Upload} onDone=${({ id }) => (location.hash = `#/records/${id}`)}
        onClose=${() => setUploading(false)} />`
    }
  `;
}
