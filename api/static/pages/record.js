// One record: its life first, then its trace, its cycles and its files.

import { call, send, url, useAction, useFetch, usePoll } from "../api.js";
import { Exceedance, Matrix } from "../charts/rainflow.js";
import { Trace } from "../charts/trace.js";
import {
  Button,
  Dialog,
  Failure,
  Form,
  Notice,
  NumberField,
  SelectField,
  TextField,
  useValues,
  Waiting,
} from "../controls.js";
import { clock, date, parse } from "../numbers.js";
import { html, useEffect, useState } from "../preact.js";
import { housingOf } from "./calibrations.js";
import { leadOf, Life } from "./life.js";
import { recordFacts, RecordTags } from "./records.js";

const ROADS = ["asphalt", "cobbles", "gravel", "dirt", "broken dirt", "off-road", "bench"];
const MOST_EVENTS = 5000;
const named = (items) => items.map(({ name }) => name);

function Description({ record, onSaved }) {
  const [values, bind] = useValues(record),
    action = useAction();
  const changes = {
    name: values.name.trim(),
    road: values.road?.trim() || null,
    distance_km: parse(values.distance_km),
  };
  const same = Object.keys(changes).every((key) => changes[key] === record[key]);
  const save = () =>
    action.run(async () => onSaved(await send("PATCH", `/records/${record.id}`, changes)));
  return html`<article>
    <${Form} class="inline" onSubmit=${save}>
      <${TextField} label="Name" required ...${bind("name")} />
      <${TextField} label="Road type" list="roads" ...${bind("road")} />
      <datalist id="roads">${ROADS.map((road) => html`<option value=${road} />`)}</datalist>
      <${NumberField} label="Distance, km" ...${bind("distance_km")} />
      <${Button} action=${action} disabled=${same}>Save<//>
    <//>
    <${Failure} error=${action.error} />
  </article>`;
}

function useEvents(record) {
  const [events, setEvents] = useState([]);
  useEffect(() => {
    const read = async () => {
      let page = { next: null },
        found = [];
      do {
        page = await call(
          "GET",
          url(`/records/${record.id}/events`, { limit: 1000, cursor: page.next }),
        );
        found = found.concat(page.items);
      } while (page.next && found.length < MOST_EVENTS);
      setEvents(found.sort((one, other) => one.time_s - other.time_s));
    };
    read().catch(() => {}); // a lost connection is on show already
  }, [record.duration_s, record.state]);
  return events;
}

function Samples({ record, calibration, lead }) {
  const { channels } = record,
    events = useEvents(record);
  const [chosen, choose] = useState(),
    [view, setView] = useState(null),
    [trace, setTrace] = useState();
  const channel = channels.find((one) => one.name === (chosen ?? lead.name)) ?? channels[0];
  const markers = events.filter((event) => event.kind === "marker");
  const goTo = ({ time_s }) => {
    setView([
      Math.max(time_s - 2, 0),
      Math.min(time_s + 2, Math.max(record.duration_s, time_s + 0.1)),
    ]);
    document.getElementById("trace").scrollIntoView();
  };
  return html`<article id="trace">
    <div class="spread">
      <h2>Trace</h2>
      <${SelectField} label="Channel of the trace" options=${named(channels)} value=${channel.name}
        onChange=${choose} />
    </div>
    <${Trace} ...${{ record, channel, calibration, markers, view, setView }} onTrace=${setTrace} />
    ${
      events.length > 0 &&
      html`<div class="events">
        ${events.slice(0, 200).map(
          (event) => html`<${Button} kind="quiet" onClick=${() => goTo(event)}>
            <b>${clock(event.time_s, 1)}</b>${" "}
            ${event.kind === "marker" ? `M${markers.indexOf(event) + 1}` : event.channel && `${event.channel}:`} ${event.detail}
          <//>`,
        )}
      </div>`
    }
    ${
      trace?.channel === channel.name &&
      html`<${Downloads} ...${{ record, calibration }}
        name=${channel.name} quantities=${trace.quantities} />`
    }
  </article>`;
}

const Downloads = ({ record, calibration, name, quantities }) => html`
  <h3>Download ${name} as CSV</h3>
  <div class="actions">
    ${quantities.map(
      (quantity) => html`<a role="button" class="quiet" download=""
        href=${url(`/records/${record.id}/samples`, { channel: name, quantity, calibration })}>${quantity}</a>`,
    )}
  </div>`;

function Cycles({ record, calibration, assessment }) {
  const [chosen, choose] = useState();
  const rated = assessment.channels.filter((one) => one.life_status !== "no-verdict");
  const channel = rated.find((one) => one.name === chosen) ?? leadOf(assessment);
  const ended = record.state !== "recording";
  const address = url(`/records/${record.id}/rainflow`, { channel: channel.name, calibration });
  const { data, error } = useFetch(rated.length > 0 && ended && address);
  if (!ended) return html`<article>The cycles are drawn when the record has stopped.</article>`;
  if (!rated.length) return null;
  const charts = () => html`
    <h3>Exceedance against the S-N curve</h3>
    <${Exceedance} spectrum=${data} lifeBlocks=${channel.life_blocks} />
    <h3>Rainflow matrix</h3>
    <${Matrix} matrix=${data.matrix} />`;
  return html`<article>
    <div class="spread">
      <h2>Cycles</h2>
      <${SelectField} label="Channel of the cycles" options=${named(rated)} value=${channel.name}
        onChange=${choose} />
    </div>
    ${
      !data
        ? html`<${Waiting}
          error=${error} />`
        : data.matrix.counts.length
          ? charts()
          : html`<p>No cycle has closed.</p>`
    }
    ${
      channel.plane_deg != null &&
      html`<${Downloads} ...${{ record, calibration }} name=${channel.name}
        quantities=${["stress", "principal-1", "principal-2", "principal-angle"]} />`
    }
  </article>`;
}

function CalibrationChoice({ record, value, onChange, version }) {
  const { data } = useFetch(url("/calibrations", { limit: 50 }), version);
  const others = (data?.items ?? []).filter(
    (one) => one.simulated === record.simulated && one.id !== record.calibration,
  );
  const words = (one) => `No. ${one.version}, ${housingOf(one)}, ${date(one.created_at)}`;
  const shown = value || record.calibration;
  return html`<div class="inline">
    <${SelectField} label="Rate it under the calibration" value=${value} onChange=${onChange}
      options=${[["", record.calibration ? "Its own" : "None"], ...others.map((one) => [one.id, words(one)])]} />
    ${shown && html`<a role="button" class="quiet" href="#/calibrations/${shown}">Certificate</a>`}
  </div>`;
}

export function Record({ id, status }) {
  const found = usePoll(url(`/records/${id}`), 1500),
    record = found.data;
  const [calibration, setCalibration] = useState(""),
    [deleting, setDeleting] = useState(false);
  const address = url(`/records/${id}/assessment`, { calibration });
  // Another calibration means counting afresh, so it does not follow a running record.
  const version =
    record && [record.distance_km, record.state, calibration || record.duration_s].join();
  const { data: assessment, error } = useFetch(record && address, version);
  if (found.error?.status === 404) {
    return html`<div class="empty"><h1>No such record</h1><p>It may have been deleted.</p>
      <a role="button" href="#/records">Go to the records</a></div>`;
  }
  if (!record) return html`<${Waiting} error=${found.error} />`;
  const remove = async () => {
    await send("DELETE", `/records/${id}`);
    location.hash = "#/records";
  };
  return html`
    <div class="spread"><h1>${record.name}</h1><span class="tags"><${RecordTags}
      record=${record} /></span></div>
    <p class="caption">${recordFacts(record)}</p>
    ${
      record.state === "interrupted" &&
      html`<${Notice} tone="warn">
        This record was cut short. Give only the distance that it covers.
      <//>`
    }
    ${
      calibration &&
      html`<${Notice}>Rated under another calibration than its own. The first result
        is kept.<//>`
    }
    ${assessment ? html`<${Life} assessment=${assessment} />` : html`<${Waiting} error=${error} />`}
    <${Description} key=${JSON.stringify([record.name, record.road, record.distance_km])}
      record=${record} onSaved=${found.set} />
    ${
      assessment &&
      html`
        <${Samples} record=${record} calibration=${calibration} lead=${leadOf(assessment)} />
        <${Cycles} record=${record} calibration=${calibration} assessment=${assessment} />`
    }
    <article>
      ${
        !record.file &&
        html`<${CalibrationChoice} record=${record} value=${calibration}
          version=${status.calibration}
          onChange=${(chosen) => (setCalibration(chosen), scrollTo(0, 0))} />`
      }
      <div class="actions">
        <a role="button" class="quiet" href=${address} download="${record.id}.json">Download the result as JSON</a>
        <${Button} kind="danger" disabled=${record.state === "recording"}
          onClick=${() => setDeleting(true)}>Delete<//>
      </div>
    </article>
    ${
      deleting &&
      html`<${Dialog} title="Delete this record?" confirm="Delete for good" danger
        onConfirm=${remove} onClose=${() => setDeleting(false)}>
        <p><b>${record.name}</b> and all of its samples will be gone. This cannot be undone.</p>
      <//>`
    }
  `;
}
