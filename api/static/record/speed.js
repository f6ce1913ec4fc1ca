// A record's damage against the vehicle's speed, and giving it a log of that speed.

import { call, formOf, url, useAction, useFetch } from "../api.js";
import { Bar, Button, Failure, FileField, Form, NumberField, Table, Waiting, Warnings } from "../controls.js";
import { clock, figures, fixed, parse } from "../numbers.js";
import { html, useState } from "../preact.js";
import { Judged } from "../trust.js";

function BySpeed({ record, query, channel }) {
  const address = url(`/records/${record.id}/speed`, { ...query, channel: channel.name });
  const { data, error } = useFetch(address, record.measured_km);
  if (!data) return html`<${Waiting} error=${error} />`;
  return html`
    <${Judged} result=${data}>Damage against speed at ${channel.name}<//>
    <${Table} label="Damage against speed"
      headings=${["km/h", "time", "km", "damage a km", "of the damage"]}
      rows=${data.classes.map((one) => [
        `${one.from_kmh} to ${one.to_kmh}`,
        clock(one.duration_s),
        fixed(one.distance_km, 3),
        figures(one.damage_per_km),
        html`<${Bar} share=${one.damage_share} />`,
      ])} />`;
}

export function Speed(props) {
  const { record } = props,
    action = useAction();
  const [file, setFile] = useState(),
    [offset, setOffset] = useState("0"),
    [journey, setJourney] = useState();
  const upload = () =>
    action.run(async () => {
      const form = formOf({ file, speed_offset: parse(offset) });
      setJourney(await call("POST", url(`/records/${record.id}/speed-log`), form));
    });
  return html`
    ${record.measured_s ? html`<${BySpeed} ...${props} />` : html`<p>No speed was recorded with it.</p>`}
    ${journey && html`<${Warnings} list=${journey.warnings} />`}
    <${Form} class="inline" onSubmit=${upload}>
      <div class="field wide"><${FileField} label="A log of J1939 or GPS" onChange=${setFile} /></div>
      <${NumberField} label="It begins so many s into the log" signed value=${offset}
        onChange=${setOffset} />
      <${Button} action=${action} busy="Reading…">Use this log<//>
    <//>
    <${Failure} error=${action.error} />`;
}
