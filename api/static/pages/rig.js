// The demo's panel: the jack, a bench or road run, the wires, and faults.

import { send, url, useAction, usePoll } from "../api.js";
import { Button, Failure, Form, Notice, NumberField, SelectField } from "../controls.js";
import { parse, plain } from "../numbers.js";
import { html, useState } from "../preact.js";

const WIRES = [
  ["sound", "Sound"],
  ["open", "Wire pulled"],
  ["shorted", "Gauge shorted"],
  ["reversed", "Signal wires swapped"],
  ["noisy", "Mains hum"],
  ["drifting", "Warming up"],
  ["unbonded", "Gauge come off"],
  ["shunted", "100 kΩ clipped on"],
  ["stuck", "Converter stuck"],
  ["unplugged", "Converter unplugged"],
  ["no-ready", "RDY wire off"],
  ["losing-ready", "RDY pulses lost"],
  ["ads1015", "An ADS1015"],
  ["spiky", "Spikes"],
  ["cracked", "A crack grows"],
];
// What happens once: its words, the fault, and its seconds.
const MISHAPS = [
  ["Button pressed", "button", 0.3],
  ["Button held", "button", 2.5],
  ["Bus error", "bus-error", 0],
  ["Lost arbitration", "lost-arbitration", 0],
  ["Brown-out", "brown-out", 0],
  ["Bus hung, 3 s", "hung-bus", 3],
  ["Sampler dies", "sampler-death", 0],
  ["Disk stalls, 30 s", "disk-stall", 30],
  ["Disk full, 30 s", "disk-full", 30],
  ["Clock a week on", "clock-jump", 604_800],
  ["Clock a week back", "clock-jump", -604_800],
];
const SPEEDS = { "25 km/h": 25, "60 km/h": 60 };
const BENCH = { kind: "bench", min_kn: 0, max_kn: 400, frequency_hz: 3 };
const JACK_STEP_KN = 40;

const inWords = (load) =>
  ({
    hold: () => `${plain(load.load_kn)} kN on the axle`,
    bench: () =>
      `bench, ${plain(load.min_kn)} to ${plain(load.max_kn)} kN at ${plain(load.frequency_hz)} Hz`,
    road: () => "rough road",
    replay: () => "a file's load",
  })[load.kind]();

export function RigPanel() {
  const rig = usePoll(url("/rig"), 700),
    action = useAction();
  const [typed, setTyped] = useState(""),
    [chosen, choose] = useState();
  if (!rig.data) return null;
  const { load, wires } = rig.data,
    channel = chosen ?? Object.keys(wires)[0];
  const put = (path, body) => action.run(async () => rig.set(await send("PUT", path, body)));
  const hold = (load_kn) => put("/rig/load", { kind: "hold", load_kn });
  const cause = (words) => {
    if (words in SPEEDS) return put("/rig/speed", { speed_kmh: SPEEDS[words] });
    const [, fault, seconds] = MISHAPS.find((one) => one[0] === words);
    action.run(() => send("POST", "/rig/faults", { fault, channel, seconds }));
  };
  const spoilt = Object.keys(wires).filter((name) => wires[name] !== "sound");
  return html`<aside class="rig" aria-label="Simulated rig">
    <p><b>Simulated rig:</b> ${inWords(load)}${spoilt.map(
      (name) => `; ${name}: ${new Map(WIRES).get(wires[name]).toLowerCase().replace(/kω|rdy|ads/, (word) => ({ kω: "kΩ" })[word] ?? word.toUpperCase())}`,
    )}</p>
    <div class="inline">
      <${Form} class="inline" onSubmit=${() => hold(parse(typed))}>
        <${NumberField} label="Jack, kN" required value=${typed} onChange=${setTyped} />
        <${Button} kind="quiet">Hold<//>
        <${Button} kind="quiet"
          onClick=${() => hold(Math.max((load.load_kn ?? 0) - JACK_STEP_KN, 0))}>−${JACK_STEP_KN}<//>
        <${Button} kind="quiet"
          onClick=${() => hold((load.load_kn ?? 0) + JACK_STEP_KN)}>+${JACK_STEP_KN}<//>
        <${Button} kind="quiet" onClick=${() => put("/rig/load", BENCH)}>Bench<//>
        <${Button} kind="quiet" onClick=${() => put("/rig/load", { kind: "road" })}>Road<//>
      <//>
      <div class="inline wires">
        <${SelectField} label="Wires of" value=${channel} onChange=${choose}
          options=${Object.keys(wires)} />
        <${SelectField} label="Their state" value=${wires[channel]} options=${WIRES}
          onChange=${(wire) => put("/rig/wires", { channel, wire })} />
        <${SelectField} label="Event" value="" onChange=${cause}
          onInput=${({ target }) => setTimeout(() => (target.value = ""))}
          options=${[["", "Choose…"], ...MISHAPS.map(([words]) => words), ...Object.keys(SPEEDS)]} />
      </div>
    </div>
    <${Failure} error=${action.error} />
  </aside>`;
}

/** The wizard needs a still housing, and the demo starts on a road. */
export function RigAtRest() {
  const rig = usePoll(url("/rig"), 1000),
    action = useAction();
  if (!rig.data || rig.data.load.kind === "hold") return null;
  const stop = () =>
    action.run(async () => rig.set(await send("PUT", "/rig/load", { kind: "hold", load_kn: 0 })));
  return html`<${Notice}>
    <p>The simulated rig is running: ${inWords(rig.data.load)}. Rig, at the top, works its jack.</p>
    <${Button} action=${action} onClick=${stop}>Stop and unload it<//>
  <//>`;
}
