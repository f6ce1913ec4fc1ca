// Live: the Record button, and each channel's reading, health, damage and chart.

import { send, url, useAction, usePoll } from "../api.js";
import { Strip } from "../charts/strip.js";
import { Button, Failure, Form, Notice, Tag, TextField, useKept } from "../controls.js";
import { clock, figures, fixed } from "../numbers.js";
import { html, useState } from "../preact.js";
import { Judged, Trust } from "../trust.js";
import { Faults, Health, isBelieved, Unchecked } from "./gauges.js";
import { onDuty } from "./life.js";
import { AlarmsDialog, Armed, PlanDialog } from "./planning.js";
import { DutyField } from "./rating.js";

const LOW_STORAGE_HOURS = 8;

function Recorder({ status, record, fresh }) {
  const [name, setName] = useState(""),
    [note, setNote] = useState(""),
    [duty, setDuty] = useKept("bench duty", ""),
    [said, setSaid] = useState(),
    [dialog, setDialog] = useState();
  const action = useAction(),
    marking = useAction(),
    id = status.recording;
  const next = () => ({
    name: name.trim() || `Record ${new Date().toLocaleString("sv").slice(0, 16)}`,
    duty: duty || null,
  });
  const begun = () => (setName(""), setSaid());
  const toggle = () =>
    action.run(async () => {
      if (id) {
        const ended = await send("POST", `/records/${id}/stop`);
        location.hash = `#/records/${ended.id}`;
      } else {
        await send("POST", "/records", next());
        begun();
      }
    });
  const mark = () =>
    marking.run(async () => {
      const marker = await send("POST", `/records/${id}/markers`, { note });
      setNote("");
      setSaid(`Marked at ${clock(marker.time_s)}.`);
    });
  const about = aboutTheRun(status, record),
    hours = status.storage_hours,
    left = `${fixed(hours, hours < 10 ? 1 : 0)} hours`;
  // A late status only greys the buttons. A tap that it swallowed would leave a record running.
  return html`<section class="recorder">
      <${Button} kind=${id ? "record danger" : "record"} action=${action} aria-disabled=${!fresh}
        onClick=${toggle}>
        <span aria-hidden="true">${id ? "■ " : "● "}</span>${id ? "Stop" : "Record"}
      <//>
      ${
        id
          ? html`<${Form} class="inline" onSubmit=${mark}>
            <${TextField} label=${said ?? "Note for a marker"} aria-label="Note for a marker"
              value=${note} onChange=${setNote} />
            <${Button} kind="quiet" action=${marking} aria-disabled=${!fresh}>Mark<//>
          <//>`
          : html`<div class="inline">
            <${TextField} label="Name of the next record" value=${name} onChange=${setName} />
            <${DutyField} value=${duty} onChange=${setDuty} />
          </div>`
      }
      <div class="inline planning">
        ${!id && html`<${Button} kind="quiet" onClick=${() => setDialog("plan")}>Plan<//>`}
        <${Button} kind="quiet" onClick=${() => setDialog("alarms")}>Alarms<//>
      </div>
      <div class="summary">
        ${
          id &&
          html`<div class="clipped"><b class="elapsed">${clock(fresh ? record?.duration_s : null)}</b> ${record?.name}</div>`
        }
        <div>${
          hours < LOW_STORAGE_HOURS
            ? html`<${Tag} tone="warn">Storage for only ${left}<//>`
            : html`Storage for <b>${left}</b>`
        }</div>
      </div>
    </section>
    ${fresh && about && html`<p>${about}</p>`}
    <${Failure} error=${action.error ?? marking.error} />
    ${
      dialog === "plan" &&
      html`<${PlanDialog} record=${next} channels=${status.channels} onDone=${begun}
        onClose=${() => setDialog()} />`
    }
    ${dialog === "alarms" && html`<${AlarmsDialog} onClose=${() => setDialog()} />`}`;
}

const aboutTheRun = ({ recording, unattended, remaining_s, speed }, record) =>
  [
    speed?.speed_kmh != null && `${fixed(speed.speed_kmh, 0)} km/h`,
    recording && record?.measured_km != null && `${fixed(record.measured_km, 2)} km`,
    remaining_s != null && `Stops in ${clock(remaining_s)}`,
    unattended && "Goes on after a power cut",
    recording && record?.gate_mpa != null && "Peaks and valleys only",
  ]
    .filter(Boolean)
    .join(" · ");

const Events = ({ events }) =>
  events.length > 0 &&
  html`<article>
    <h2>Latest events</h2>
    ${[...events].reverse().map(
      ({ time_s, channel, detail }) =>
        html`<span class="line"><b>${clock(time_s)}</b> ${channel && `${channel}: `}${detail}</span>`,
    )}
  </article>`;

const Damage = ({ result }) =>
  result &&
  html`<div class="damage">
    ${
      result.life_status === "no-verdict"
        ? html`<${Tag} tone="bad">No verdict<//>`
        : html`Damage so far: <b>${result.life_status === "upper-bound" && "over "}${figures(result.damage_done)}</b>${" "}
          ${result.trust !== "good" && html`<${Trust} trust=${result.trust} />`}`
    }
  </div>`;

const Reading = ({ value, unit, decimals = unit === "MPa" || unit === "kN" ? 1 : 0 }) =>
  html`<div class="reading"><b>${fixed(value, decimals)}</b> ${unit}</div>`;

export function Live({ status }) {
  const { channels, rosettes, hot_spots, recording, schedule, speed, events } = status.data,
    { fresh } = status;
  const chart = usePoll(url("/live"), 150);
  const record = usePoll(recording && url(`/records/${recording}`), 500);
  const running = usePoll(recording && url(`/records/${recording}/assessment`), 700);
  const resultOf = (name) =>
    fresh && running.fresh && running.data?.channels.find((one) => one.name === name);
  const live = (value) => (fresh ? value : null);
  const used = channels.filter((channel) => channel.in_use);
  const raw = used.filter((channel) => !channel.calibrated).map((channel) => channel.name);
  const believed = (channel) => (isBelieved(channel) ? live(channel.value) : null);
  return html`
    <h1 class="unseen">Live</h1>
    ${
      raw.length > 0 &&
      html`<${Notice} tone="warn">
        <p>Not calibrated: ${raw.join(", ")}. These give raw counts, but no life.</p>
        <a role="button" href="#/wizard">Calibrate</a>
      <//>`
    }
    ${fresh && speed?.problem && html`<${Notice} tone="warn">${speed.problem}<//>`}
    ${schedule && html`<${Armed} schedule=${schedule} />`}
    <${Recorder} status=${status.data} record=${record.data} fresh=${fresh} />
    ${fresh && html`<${Faults} status=${status.data} /><${Unchecked} channels=${used} />`}
    ${
      fresh &&
      running.data &&
      html`<article class="brief" aria-label="This record so far">
        <${Judged} result=${running.data} most=${status.data.findings.length ? 0 : 1}>
          ${(running.fresh && onDuty(running.data)) || "This record so far"}
        <//>
      </article>`
    }
    ${rosettes.map(
      (rosette) => html`<article class="rosette">
        <h2>${rosette.name}</h2>
        <div>σ₁<${Reading} value=${live(rosette.first_mpa)} unit="MPa" /></div>
        <div>σ₂<${Reading} value=${live(rosette.second_mpa)} unit="MPa" /></div>
        <div>angle of σ₁<${Reading} value=${live(rosette.angle_deg)} unit="°" /></div>
        <${Damage} result=${resultOf(rosette.name)} />
      </article>`,
    )}
    ${hot_spots.map(
      (spot) => html`<article class="rosette">
        <h2>${spot.name}</h2>
        <div>at the weld's toe<${Reading} value=${live(spot.stress_mpa)} unit="MPa" /></div>
        <${Damage} result=${resultOf(spot.name)} />
      </article>`,
    )}
    ${used.map(
      (channel) => html`<article class="channel" key=${channel.name}>
        <div>
          <div class="spread"><h2>${channel.name}</h2><${Health} channel=${channel}
            fresh=${fresh} /></div>
          <${Reading} value=${believed(channel)} unit=${channel.unit} />
          <${Damage} result=${resultOf(channel.name)} />
        </div>
        <${Strip} name=${channel.name} stepS=${chart.data?.step_s}
          channel=${fresh && chart.fresh ? chart.data?.channels[channels.indexOf(channel)] : null} />
      </article>`,
    )}
    <${Events} events=${events} />
  `;
}
