// One record: its life first, then its trace, what lies behind its damage, and its files.

import { send, url, useAction, useFetch, usePoll } from "../api.js";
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
import { figures, parse } from "../numbers.js";
import { Files, reportFiles } from "../pages/files.js";
import { leadOf, Life } from "../pages/life.js";
import { atCriticalGauge } from "../pages/rating.js";
import { recordFacts, RecordTags } from "../pages/records.js";
import { html, useState } from "../preact.js";
import { Counts } from "./counts.js";
import { Cycles, useBreakdown } from "./cycles.js";
import { RateAgain } from "./rate-again.js";
import { Downloads, Samples, useTrace } from "./samples.js";
import { Spectrum } from "./spectrum.js";
import { Speed } from "./speed.js";

const ROADS = ["asphalt", "cobbles", "gravel", "dirt", "broken dirt", "off-road", "bench"];
const DETAILS = { Damage: Cycles, Spectrum, Speed, "Other counts": Counts };

function Description({ record, onSaved }) {
  // A measured distance is only a hint: saving it would stop it from following the speed.
  const given_km = record.distance_km === record.measured_km ? null : record.distance_km;
  const [values, bind] = useValues({ ...record, distance_km: given_km }),
    action = useAction();
  const latest = useFetch(url("/records", { limit: 50 })).data?.items ?? [];
  const housings = [...new Set(latest.map(({ housing }) => housing).filter(Boolean))];
  const changes = {
    name: values.name.trim(),
    road: values.road?.trim() || null,
    distance_km: parse(values.distance_km),
    ...((values.housing?.trim() || null) !== record.housing && {
      housing: values.housing?.trim() || null,
    }),
  };
  const same = Object.keys(changes).every((key) => changes[key] === { ...record, distance_km: given_km }[key]);
  const save = () =>
    action.run(async () => onSaved(await send("PATCH", `/records/${record.id}`, changes)));
  return html`<article>
    <${Form} class="inline" onSubmit=${save}>
      <${TextField} label="Name" required ...${bind("name")} />
      <${TextField} label="Road type" list="roads" ...${bind("road")} />
      <datalist id="roads">${ROADS.map((road) => html`<option value=${road} />`)}</datalist>
      <${NumberField} label="Distance, km"
        placeholder=${record.measured_km ? `${figures(record.measured_km, 4)} measured` : ""}
        ...${bind("distance_km")} />
      <${TextField} label="Housing" list="housings" ...${bind("housing")} />
      <datalist id="housings">${housings.map((name) => html`<option value=${name} />`)}</datalist>
      <${Button} action=${action} disabled=${same}>Save<//>
    <//>
    <${Failure} error=${action.error} />
  </article>`;
}

function Details({ record, query, assessment, breakdown, goTo }) {
  const [chosen, choose] = useState(),
    [part, setPart] = useState("Damage");
  const rated = assessment.channels.filter((one) => one.life_status !== "no-verdict");
  const channel = rated.find((one) => one.name === chosen) ?? leadOf(assessment);
  if (record.state === "recording")
    return html`<article>The cycles are drawn when the record has stopped.</article>`;
  if (!rated.length) return null;
  return html`<article>
    <div class="spread">
      <h2>Cycles</h2>
      <${SelectField} label="Channel of the cycles" options=${rated.map(({ name }) => name)}
        value=${channel.name} onChange=${choose} />
    </div>
    ${
      record.kind === "history" &&
      html`<nav class="tabs" aria-label="Details">
        ${Object.keys(DETAILS).map(
          (name) =>
            html`<button aria-current=${name === part ? "true" : null} onClick=${() => setPart(name)}>
              ${name}
            </button>`,
        )}
      </nav>`
    }
    <${DETAILS[part]} ...${{ record, query, channel }}
      fetched=${channel === leadOf(assessment) && breakdown} goTo=${(time) => goTo(time, channel.name)} />
    ${
      record.channels.every(({ name }) => name !== channel.name) &&
      html`<${Downloads} record=${record} calibration=${query.calibration} name=${channel.name}
        quantities=${channel.plane_deg == null ? ["stress"] : ["stress", "principal-1", "principal-2", "principal-angle"]} />`
    }
  </article>`;
}

export function Record({ id }) {
  const found = usePoll(url(`/records/${id}`), 1500),
    record = found.data;
  const [query, setQuery] = useState({}),
    [dialog, setDialog] = useState();
  const trace = useTrace(record),
    afresh = Object.keys(query).length > 0;
  const address = url(`/records/${id}/assessment`, query);
  // Other options mean counting afresh, so they do not follow a running record.
  const version = record && [record.distance_km, record.state, afresh || record.duration_s].join();
  const { data: assessment, error } = useFetch(record && address, version);
  const isRated = assessment?.critical_channel && record?.state !== "recording";
  const breakdown = useBreakdown(record, query, isRated && leadOf(assessment));
  if (found.error?.status === 404) {
    return html`<div class="empty"><h1>No such record</h1><p>It may have been deleted.</p>
      <a role="button" href="#/records">Go to the records</a></div>`;
  }
  if (!record) return html`<${Waiting} error=${found.error} />`;
  const remove = async () => {
    await send("DELETE", `/records/${id}`);
    location.hash = "#/records";
  };
  const setOption = (name, value) => {
    const { [name]: old, ...others } = query;
    setQuery(value == null ? others : { ...others, [name]: value });
  };
  const acceptOnly = (codes) => setOption("accept", codes.length ? codes : null);
  const ended = record.state !== "recording",
    accepting = ended && { codes: query.accept, set: acceptOnly },
    // A bench test is rated as its duty is.
    isFree = ended && !assessment?.settings.duty,
    onMaterial =
      isFree && ((name) => setQuery({ ...query, ...atCriticalGauge(query, assessment, name) })),
    onTarget = isFree && ((km) => setOption("target", km)),
    certificate = query.calibration ?? record.calibration;
  const files =
    ended && assessment ? reportFiles(`/records/${id}`, query, assessment.critical_channel) : [];
  return html`
    <div class="spread">
      <h1>${record.name}</h1>
      <span class="tags"><${RecordTags} record=${record} /></span>
    </div>
    <p class="caption">${recordFacts(record)}</p>
    ${
      record.state === "interrupted" &&
      html`<${Notice} tone="warn">
        This record was cut short. Give only the distance that it covers.
      <//>`
    }
    ${
      record.dated_by === "own-clock" &&
      !record.file &&
      html`<p class="caption">
        Its date may be wrong: no tablet or time server had given the Pi the time.
      </p>`
    }
    ${
      afresh &&
      html`<${Notice}>
        <p>
          Rated in another way than its own, for as long as this page is open. The first result is
          kept.
        </p>
        <${Button} kind="quiet" onClick=${() => setQuery({})}>Back to it<//>
      <//>`
    }
    ${
      assessment
        ? html`<${Life} ...${{ assessment, accepting, onMaterial, onTarget }}
          doubt=${breakdown.data?.doubt} />`
        : html`<${Waiting} error=${error} />`
    }
    <div class="actions below">
      <${Button} kind="quiet" onClick=${() => setDialog("rate")}>Rate it another way<//>
      ${
        certificate &&
        html`<a role="button" class="quiet" href="#/calibrations/${certificate}">Certificate</a>`
      }
      ${
        record.housing_id &&
        html`<a role="button" class="quiet" href="#/housings">The housing's total</a>`
      }
    </div>
    <${Description} key=${JSON.stringify([record.name, record.road, ended && record.distance_km, record.housing])}
      record=${record} onSaved=${found.set} />
    ${
      assessment &&
      record.kind === "history" &&
      html`<${Samples} record=${record} calibration=${query.calibration} lead=${leadOf(assessment)}
        ...${trace} />`
    }
    ${assessment && html`<${Details} ...${{ record, query, assessment, breakdown }} goTo=${trace.goTo} />`}
    <article>
      <h2>Files</h2>
      <${Files} files=${files} />
      <div class="actions end">
        <a role="button" class="quiet" href=${address} download="${record.id}.json">
          Download the result as JSON
        </a>
        <${Button} kind="danger" disabled=${!ended} onClick=${() => setDialog("delete")}>Delete<//>
      </div>
    </article>
    ${
      dialog === "rate" &&
      html`<${RateAgain} record=${record} query=${query} onChosen=${setQuery}
        gauges=${assessment?.channels.map(({ name }) => name)} onClose=${() => setDialog()} />`
    }
    ${
      dialog === "delete" &&
      html`<${Dialog} title="Delete this record?" confirm="Delete for good" danger
        onConfirm=${remove} onClose=${() => setDialog()}>
        <p><b>${record.name}</b> and all of its samples will be gone. This cannot be undone.</p>
        ${
          record.housing &&
          html`<p>The life that it used stays in the total of ${record.housing}. If the record is
            wrong, take it out of that total on the Housings page.</p>`
        }
      <//>`
    }
  `;
}
