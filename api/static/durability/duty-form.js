// Making a duty, or changing one.

import { send, url, useAction, useFetch } from "../api.js";
import {
  bound,
  Button,
  Choice,
  Failure,
  Form,
  NumberField,
  SelectField,
  Tag,
  TextField,
  useKept,
  Waiting,
} from "../controls.js";
import { parse, plain } from "../numbers.js";
import { RatingFields, ratingIn } from "../pages/rating.js";
import { RecordField } from "../pages/records.js";
import { Upload } from "../pages/upload.js";
import { html, useEffect, useState } from "../preact.js";

const HARMLESS = "harmless";
const WAYS = [
  ["shares", html`<b>By shares</b><small>of the mileage</small>`],
  ["joined", html`<b>End to end</b><small>each repeated, as one history</small>`],
];

const asTyped = (road) => ({
  ...road,
  key: Math.random(),
  record: road.harmless ? HARMLESS : road.record,
  share: road.share == null ? "" : String(Number((100 * road.share).toPrecision(12))),
});

const asSaved = (road, joined) => ({
  name: road.name?.trim(),
  record: road.record === HARMLESS ? null : road.record,
  harmless: road.record === HARMLESS,
  channel: road.channel || null,
  calibration: road.calibration ?? null,
  distance_km: parse(road.distance_km),
  ...(joined ? { repeats: parse(road.repeats) } : { share: parse(road.share) / 100 }),
});

function RoadFields({ road, number, joined, change, remove, onGauges }) {
  const harmless = road.record === HARMLESS;
  const rated = useFetch(
    road.record && !harmless && url(`/records/${road.record}/assessment`),
  ).data;
  const names = rated?.channels.map(({ name }) => name) ?? [],
    ownKm = rated?.settings.distance_km;
  // While the record is on its way, its length is not known to be missing.
  const lacksKm = harmless || (Boolean(rated) && ownKm == null);
  useEffect(() => onGauges(names), [rated]);
  const bind = (key) => ({ value: road[key], onChange: (value) => change({ [key]: value }) });
  const choose = (record, found) => {
    const offered = found?.road || found?.name;
    change({
      record,
      channel: null,
      calibration: null,
      distance_km: null,
      name: road.name && road.name !== road.offered ? road.name : offered,
      offered,
    });
  };
  return html`<article aria-label="Road ${number}">
    <div class="spread">
      <h2>Road ${number}</h2>
      <${Button} kind="quiet" aria-label="Remove road ${number}" onClick=${remove}>Remove<//>
    </div>
    <div class="fields">
      <${RecordField} label="Record" required unset="Choose…" value=${road.record} onChange=${choose}
        more=${[[HARMLESS, "None: it does no damage"]]} />
      <${TextField} label="Name of the road" required ...${bind("name")} />
      ${
        joined
          ? html`<${NumberField} label="Repeats" required ...${bind("repeats")} />`
          : html`<${NumberField} label="Share, %" required ...${bind("share")} />`
      }
      ${
        (joined || !harmless) &&
        html`<${NumberField} label="Length recorded, km" required=${lacksKm}
          placeholder=${ownKm == null ? "" : plain(ownKm)} ...${bind("distance_km")} />`
      }
      ${
        names.length > 1 &&
        html`<${SelectField} label="Channel" options=${[["", "All"], ...names]}
          ...${bind("channel")} />`
      }
    </div>
  </article>`;
}

function Editor({ duty }) {
  const way = duty.roads[0].repeats == null ? "shares" : "joined";
  // What was typed over an older state of the duty must not come back.
  const place = JSON.stringify(duty);
  const [typed, setTyped, forgetValues] = useKept(`duty ${place}`, {
    ...duty.settings,
    name: duty.name,
    way,
  });
  const [values, bind] = bound([typed, setTyped]);
  const [roads, setRoads, forgetRoads] = useKept(`roads ${place}`, duty.roads.map(asTyped)),
    [gauges, setGauges] = useState({}),
    [uploading, setUploading] = useState(false);
  const forget = () => [forgetValues, forgetRoads].forEach((one) => one());
  const action = useAction(),
    joined = values.way === "joined";
  const total = roads.reduce((sum, road) => sum + (parse(road.share) || 0), 0);
  const change = (key) => (changes) =>
    setRoads((old) => old.map((road) => (road.key === key ? { ...road, ...changes } : road)));
  const add = (road) => setRoads((old) => [...old, asTyped(road)]);
  const addUploaded = ({ id, name }) =>
    setRoads((old) => [
      ...old.filter((road) => road.record || road.name),
      asTyped({ record: id, name: name.replace(/(.)\.\w+$/, "$1") }),
    ]);
  const save = () =>
    action.run(async () => {
      const body = {
        name: values.name,
        roads: roads.map((road) => asSaved(road, joined)),
        settings: { ...ratingIn(values), accept: duty.settings?.accept },
        bench: duty.bench,
      };
      const saved = await (duty.id
        ? send("PUT", `/duties/${duty.id}`, body)
        : send("POST", "/duties", body));
      forget();
      location.hash = `#/duties/${saved.id}`;
    });
  return html`
    <h1>${duty.id ? "Edit the duty" : "New duty"}</h1>
    <${Form} onSubmit=${save}>
      <article>
        <${TextField} label="Name of the duty" required ...${bind("name")} />
        <${Choice} legend="How the roads are mixed" options=${WAYS} ...${bind("way")} />
      </article>
      ${roads.map(
        (
          road,
          at,
        ) => html`<${RoadFields} key=${road.key} road=${road} number=${at + 1} joined=${joined}
          onGauges=${(names) => setGauges((old) => ({ ...old, [road.key]: names }))}
          change=${change(road.key)} remove=${() => setRoads(roads.filter((one) => one !== road))} />`,
      )}
      <div class="actions below">
        <${Button} kind="quiet" onClick=${() => add({})}>Add a road<//>
        <${Button} kind="quiet" onClick=${() => setUploading(true)}>Add one from a file<//>
        ${
          !joined &&
          html`<${Tag} tone=${Math.abs(total - 100) <= 0.01 ? "good" : "warn"}>
            The shares add up to ${plain(total)} %
          <//>`
        }
      </div>
      <article>
        <${RatingFields} bind=${bind} unset="As the records have it"
          gauges=${roads.flatMap((road) => road.channel || (gauges[road.key] ?? []))} />
      </article>
      <${Failure} error=${action.error} />
      <div class="actions end">
        <a role="button" class="quiet" href="#/duties/${duty.id ?? ""}" onClick=${forget}>Cancel</a>
        <${Button} action=${action} busy="Saving…">Save the duty<//>
      </div>
    <//>
    ${uploading && html`<${Upload} onDone=${addUploaded} onClose=${() => setUploading(false)} />`}`;
}

export function DutyForm({ id }) {
  const { data, error } = useFetch(id && url(`/duties/${id}`));
  if (id && !data) return html`<${Waiting} error=${error} />`;
  return html`<${Editor} duty=${data ?? { roads: [{}] }} />`;
}
