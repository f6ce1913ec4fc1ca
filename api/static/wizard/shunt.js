// Step 4: the shunt, by relay, by hand, or skipped.

import { url, useAction, useFetch } from "../api.js";
import {
  Button,
  Choice,
  Failure,
  Form,
  NumberField,
  SelectField,
  TextField,
  useValues,
  Waiting,
} from "../controls.js";
import { parse } from "../numbers.js";
import { html } from "../preact.js";
import { Shunts } from "./findings.js";

export function ShuntStep({ state, change, next }) {
  const { data, error } = useFetch(url("/appliance")),
    action = useAction();
  const [values, bind] = useValues({ kilohms: "100" }),
    { shunts } = state.review,
    on = state.resistor_on;
  if (!data) return html`<${Waiting} error=${error} />`;
  const names = shunts.map((check) => check.name),
    wired = data.wiring.chips.flatMap((chip) => chip.channels);
  const relays = wired.some((channel) => channel.shunt_ohm && names.includes(channel.name));
  const open = shunts.filter((check) => check.status !== "ok").map((check) => check.name);
  const method = values.method ?? (relays && !on ? "relay" : "hand"),
    channel = values.channel ?? open[0] ?? names[0];
  const body = {
    relay: {},
    hand: on
      ? { method: "hand-off" }
      : { method: "hand-on", channel, resistance_ohm: 1000 * parse(values.kilohms) },
    skip: { reason: values.reason },
  }[method];
  const words = {
    relay: "Read the shunt",
    hand: on ? "It is off: read again" : "Read with the resistor on",
    skip: "Skip the rest",
  };
  const take = () => action.run(() => change("POST", "/shunt", { method, ...body }));
  return html`<${Form} onSubmit=${take}>
    <p>A known resistor across the active gauge measures the gain and the polarity of the whole
      chain.</p>
    <article>
      <${Choice} legend="Connect it" ...${bind("method")} value=${method}
        options=${[...(relays ? [["relay", "By relay"]] : []), ["hand", "By hand"], ["skip", "Skip it"]]} />
      ${
        method === "hand" &&
        !on &&
        html`
          <p>Clip the resistor across the active gauge, R4, at the gauge. Keep the load still until
            it has been read both on and off.</p>
          <div class="fields">
            <${SelectField} label="Channel" ...${bind("channel")} value=${channel}
              options=${names} />
            <${NumberField} label="Resistor, kΩ" required ...${bind("kilohms")} />
          </div>`
      }
      ${
        method === "skip" &&
        html`<${TextField} label="Reason" required ...${bind("reason")}
          hint="It goes on the certificate. The interval widens, and every life carries a warning." />`
      }
      <${Failure} error=${action.error} />
      <${Shunts} review=${state.review} />
    </article>
    <div class="actions end">
      <${Button} kind=${state.step === "shunt" ? "" : "quiet"} action=${action} busy="Reading…"
        disabled=${state.busy || (method === "skip" && !open.length)}>
        ${words[method]}
      <//>
      ${next}
    </div>
  <//>`;
}
