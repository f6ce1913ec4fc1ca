// A record that starts or stops by itself, and the alarms' limits.

import { send, url, useAction, useFetch, usePoll } from "../api.js";
import {
  Button,
  Choice,
  Dialog,
  Failure,
  Notice,
  NumberField,
  NumberFields,
  SelectField,
  TextField,
  useValues,
  Waiting,
} from "../controls.js";
import { clock, fixed, numbersIn, parse, plain } from "../numbers.js";
import { html } from "../preact.js";

const STARTS = [
  ["now", "Now"],
  ["time", "At a time"],
  ["level", "At a level"],
];
const UNITS_S = [
  ["1", "seconds"],
  ["60", "minutes"],
  ["3600", "hours"],
  ["86400", "days"],
];
const LIMITS = {
  stress_mpa: ["Stress, MPa", "Of either sign, at any gauge."],
  damage: ["Damage", "Of the running record. 1 is the whole life."],
  drift_percent: ["Drift in stress per kN, %", "How a crack shows on a bench. It needs a load cell."],
};

function secondsUntil(localTime) {
  const seconds = (new Date(localTime) - Date.now()) / 1000;
  if (seconds < 0) throw new Error("That time has passed, by this tablet's clock.");
  return seconds;
}

/** `record` has the name and the duty. */
export function PlanDialog({ record, channels, onDone, onClose }) {
  const [values, bind] = useValues({
    start: "now",
    unit_s: "3600",
    channel: channels[0].name,
    pre_s: "2",
    unattended: "yes",
    gate_mpa: "5",
  });
  const { unit } = channels.find(({ name }) => name === values.channel);
  const go = async () => {
    const duration = parse(values.duration);
    const plan = {
      ...record(),
      unattended: values.unattended === "yes",
      duration_s: duration == null ? null : duration * values.unit_s,
      gate_mpa: values.keep ? parse(values.gate_mpa) : null,
    };
    const levels = numbersIn(values, { above: [], below: [], pre_s: [] });
    const trigger = { channel: values.channel, repeat: Boolean(values.repeat), ...levels };
    if (values.start === "now") await send("POST", "/records", plan);
    else if (values.start === "level") await send("PUT", "/schedule", { ...plan, trigger });
    else await send("PUT", "/schedule", { ...plan, start_in_s: secondsUntil(values.at) });
    onDone();
  };
  return html`<${Dialog} title="Plan a record" confirm=${values.start === "now" ? "Start it" : "Arm it"}
    onConfirm=${go} onClose=${onClose}>
    <${Choice} legend="Start" options=${STARTS} ...${bind("start")} />
    ${
      values.start === "time" &&
      html`<${TextField} label="Time, by this tablet's clock" type="datetime-local" required
        ...${bind("at")} />`
    }
    ${
      values.start === "level" &&
      html`<div class="fields">
        <${SelectField} label="Channel" options=${channels.map(({ name }) => name)}
          ...${bind("channel")} />
        <${NumberField} label="Above, ${unit}" signed ...${bind("above")} />
        <${NumberField} label="Or below, ${unit}" signed ...${bind("below")} />
        <${NumberField} label="Seconds before it" hint="Up to 10." required ...${bind("pre_s")} />
        <${SelectField} label="Afterwards" ...${bind("repeat")}
          options=${[
            ["", "Stay idle"],
            ["yes", "Arm it again"],
          ]} />
      </div>`
    }
    <div class="fields">
      <${NumberField} label="Stop after" hint="Empty: when it is stopped." ...${bind("duration")} />
      <${SelectField} label="In" options=${UNITS_S} ...${bind("unit_s")} />
      <${SelectField} label="After a power cut" ...${bind("unattended")}
        options=${[
          ["yes", "Go on, unattended"],
          ["no", "End the record"],
        ]} />
      <${SelectField} label="Keep" ...${bind("keep")}
        options=${[
          ["", "Every sample"],
          ["peaks", "Peaks and valleys"],
        ]} />
      ${
        values.keep &&
        html`<${NumberField} label="Gate, MPa" required ...${bind("gate_mpa")}
          hint="Smaller ranges are dropped. No filter or spectrum later." />`
      }
    </div>
  <//>`;
}

export function Armed({ schedule: { name, start_in_s, trigger, unit } }) {
  const action = useAction(),
    level = (key) => trigger[key] != null && `${key} ${plain(trigger[key])} ${unit}`;
  const when = [
    start_in_s != null && `in ${clock(start_in_s)}`,
    trigger &&
      `${trigger.repeat ? "whenever" : "when"} ${trigger.channel} is ` +
        ["above", "below"].map(level).filter(Boolean).join(" or "),
  ];
  return html`<${Notice}>
      <p><b>Armed:</b> “${name}” starts ${when.filter(Boolean).join(", ")}.</p>
      <${Button} kind="quiet" action=${action}
        onClick=${() => action.run(() => send("DELETE", "/schedule"))}>Disarm<//>
    <//>
    <${Failure} error=${action.error} />`;
}

function LimitFields({ limits, onClose }) {
  const [values, bind] = useValues(limits);
  const drifts = Object.entries(usePoll(url("/alarms"), 1000).data?.drift_percent ?? {})
    .filter(([, drift]) => drift != null)
    .map(([name, drift]) => `${name} ${fixed(drift, 2)} %`);
  return html`<${Dialog} title="Alarms" confirm="Save" onClose=${onClose}
    onConfirm=${() => send("PUT", "/alarms", numbersIn(values, LIMITS))}>
    <div class="fields"><${NumberFields} labels=${LIMITS} bind=${bind} /></div>
    ${drifts.length > 0 && html`<p>Drift so far: ${drifts.join(", ")}.</p>`}
    <p class="caption">
      An empty limit is off. They hold whenever a record runs. This is not a safety interlock.
    </p>
  <//>`;
}

export function AlarmsDialog({ onClose }) {
  const { data, error } = useFetch(url("/alarms"));
  if (error) return html`<${Waiting} error=${error} />`;
  return data && html`<${LimitFields} limits=${data.limits} onClose=${onClose} />`;
}

/** What is wrong, on every page. A problem of the running record passes by itself. */
export function Trouble({ status: { problem, alarms, recording } }) {
  const action = useAction();
  const lines = alarms.map((one) => `Alarm at ${clock(one.time_s)}: ${one.detail}`);
  if (!problem && !lines.length) return null;
  const clear = () => action.run(() => send("POST", "/alarms/acknowledge"));
  return html`<${Notice} tone="bad">
      <p>${[problem, ...lines].filter(Boolean).map((line) => html`<span class="line">${line}</span>`)}</p>
      ${
        (lines.length > 0 || !recording) &&
        html`<${Button} kind="quiet" action=${action} onClick=${clear}>Acknowledge<//>`
      }
    <//>
    <${Failure} error=${action.error} />`;
}
