// Step 1: the housing, and what is wired to each channel.

import { url, useAction, useFetch } from "../api.js";
import {
  Button,
  Choice,
  Failure,
  Form,
  Notice,
  NumberField,
  SelectField,
  TextField,
  Waiting,
} from "../controls.js";
import { parse } from "../numbers.js";
import { useMaterials } from "../pages/rating.js";
import { html, useEffect, useState } from "../preact.js";
import { BridgePicture, BRIDGES } from "./bridges.js";
import { AddCard, binder, Cards, cardsOf, itemOf, withCards } from "./points.js";

const NEW_HOUSING = { name: "", serial: "", modulus_mpa: 210000, poisson: 0.3, mount: "bench" };
const NEW_CHANNEL = {
  use: "gauge",
  position: "",
  bridge: "quarter",
  gauge_factor_tolerance_percent: 1,
  lead_ohm: 0,
  hot_spot_factor: 1,
};
const NUMBERS = {
  housing: ["rated_load_kn", "modulus_mpa", "poisson", "yield_mpa", "required_life_km"],
  gauge: [
    "gauge_factor",
    "gauge_factor_tolerance_percent",
    "resistance_ohm",
    "lead_ohm",
    "hot_spot_factor",
    "coefficient_mpa_per_kn",
  ],
  cell: ["capacity_kn", "sensitivity_mv_per_v", "resistance_ohm", "lead_ohm"],
};

function formOf(setup, names) {
  const channels = names.map((name) => {
    const gauge = setup?.gauges.find((one) => one.name === name);
    const cell = setup?.load_cells.find((one) => one.name === name);
    return {
      ...NEW_CHANNEL,
      name,
      ...gauge,
      ...cell,
      use: cell ? "cell" : gauge || !setup ? "gauge" : "none",
    };
  });
  return { housing: setup?.housing ?? NEW_HOUSING, channels, ...cardsOf(setup) };
}

function setupOf({ housing, channels, ...cards }) {
  const numbers = (values, kind) =>
    Object.fromEntries(NUMBERS[kind].map((key) => [key, parse(values[key])]));
  const used = (use) => channels.filter((channel) => channel.use === use);
  const gauges = used("gauge").map((one) => ({
    name: one.name,
    position: one.position,
    bridge: one.bridge,
    ...numbers(one, "gauge"),
  }));
  return {
    housing: { ...housing, ...numbers(housing, "housing"), material: housing.material || null },
    load_cells: used("cell").map((one) => ({ name: one.name, ...numbers(one, "cell") })),
    ...withCards(gauges, cards),
  };
}

const identity = ({ name, serial }) => (serial.trim() || name).trim().toLowerCase();

const HousingFields = ({ bind, materials }) => html`<article>
  <div class="fields">
    <${TextField} label="Housing's name" required ...${bind("name")} />
    <${TextField} label="Serial number" hint="It ties this to earlier calibrations."
      ...${bind("serial")} />
    <${NumberField} label="Rated axle load, kN" hint="Of the whole axle. 1 tonne is 9.81 kN."
      required ...${bind("rated_load_kn")} />
    <${SelectField} label="Material" hint="It gives the S-N curve." ...${bind("material")}
      options=${[["", "Not listed"], ...new Set([...materials, bind("material").value].filter(Boolean))]} />
    <${NumberField} label="Yield strength, MPa" required ...${bind("yield_mpa")} />
    <${NumberField} label="Modulus E, MPa" required ...${bind("modulus_mpa")} />
    <${NumberField} label="Poisson's ratio ν" required ...${bind("poisson")} />
    <${NumberField} label="Required life, km" placeholder="Optional" ...${bind("required_life_km")} />
  </div>
  <${Choice} legend="The housing is" options=${[
    ["bench", "On a bench"],
    ["vehicle", "On a jacked vehicle"],
  ]} ...${bind("mount")} />
</article>`;

function ChannelFields({ channel, bind }) {
  const wires = html`
    <${NumberField} label="Resistance, Ω" hint="Usually 120 or 350." required
      ...${bind("resistance_ohm")} />
    <${NumberField} label="One lead, Ω" hint="0.25 mm² of copper has 0.07 Ω a metre." required
      ...${bind("lead_ohm")} />`;
  return html`<article aria-label=${channel.name}>
    <${Choice} legend=${html`<h2>${channel.name}</h2>`} ...${bind("use")}
      options=${[
        ["gauge", "Gauge"],
        ["cell", "Load cell"],
        ["none", "Not used"],
      ]} />
    ${
      channel.use === "gauge" &&
      html`<div class="pictured">
        <div class="fields">
          <${TextField} label="Position" ...${bind("position")} />
          <${SelectField} label="Bridge" ...${bind("bridge")}
            options=${Object.entries(BRIDGES).map(([key, { name }]) => [key, name])} />
          <${NumberField} label="Gauge factor" hint="From the gauge's packet." required
            ...${bind("gauge_factor")} />
          <${NumberField} label="Its tolerance, ± %" required
            ...${bind("gauge_factor_tolerance_percent")} />
          ${wires}
          <${NumberField} label="Hot-spot factor" hint="1 if the gauge is at the critical point."
            required ...${bind("hot_spot_factor")} />
          <${NumberField} label="FE coefficient, MPa/kN"
            hint="Optional. At the gauge, for the whole axle's load." signed
            ...${bind("coefficient_mpa_per_kn")} />
        </div>
        <${BridgePicture} kind=${channel.bridge} />
      </div>`
    }
    ${
      channel.use === "cell" &&
      html`<div class="fields">
        <${NumberField} label="Capacity, kN" required ...${bind("capacity_kn")} />
        <${NumberField} label="Sensitivity, mV/V" required signed
          ...${bind("sensitivity_mv_per_v")} />
        ${wires}
      </div>`
    }
  </article>`;
}

/** What was typed but not yet sent outlives a reload, for as long as the appliance's own is the same. */
function useUnsent(base, initial) {
  const [form, setForm] = useState(() => {
    const kept = JSON.parse(sessionStorage.getItem("housing"));
    return kept?.base === base ? kept.form : initial;
  });
  useEffect(() => sessionStorage.setItem("housing", JSON.stringify({ base, form })), [form]);
  return [form, setForm];
}

function HousingForm({ base, initial, zeroed, materials, change, goOn }) {
  const [form, setForm] = useUnsent(base, initial),
    action = useAction(),
    bind = binder(form, setForm);
  const [same, setSame] = useState();
  const renamed = zeroed && identity(form.housing) !== identity(initial.housing);
  const submit = () =>
    action.run(async () => {
      await change("PUT", "/housing", {
        ...setupOf(form),
        keep_readings: renamed ? same === "same" : null,
      });
      goOn();
    });
  return html`<${Form} onSubmit=${submit} data-unsent=${JSON.stringify(form) === base ? null : ""}>
    <${HousingFields} bind=${binder(form.housing, bind("housing").onChange)}
      materials=${materials} />
    ${form.channels.map(
      (channel, at) => html`<${ChannelFields} channel=${channel}
        bind=${binder(channel, itemOf(bind("channels"), at).onChange)} />`,
    )}
    <${Cards} form=${form} bind=${bind} />
    ${
      renamed &&
      html`<article>
        <${Choice} legend="The name or the serial number has changed. This is" value=${same}
          onChange=${setSame}
          options=${[
            ["same", "The same housing: keep its readings"],
            ["other", "Another housing: drop the readings"],
          ]} />
      </article>`
    }
    <${Failure} error=${action.error} />
    <div class="actions end">
      <${AddCard} form=${form} bind=${bind} />
      <${Button} action=${action}>Next: wiring<//>
    </div>
  <//>`;
}

export function HousingStep({ state, status, ...rest }) {
  const materials = useMaterials().map(({ name }) => name),
    inherits = !state.setup && status.calibration;
  const last = useFetch(inherits && url(`/calibrations/${status.calibration}`));
  if (inherits && !last.data) return html`<${Waiting} error=${last.error} />`;
  const names = status.channels.map((channel) => channel.name);
  // A typed coefficient must not pass unseen to another housing.
  const untyped = (setup) => ({
    ...setup,
    gauges: setup.gauges.map((one) => ({ ...one, coefficient_mpa_per_kn: null })),
  });
  const initial = formOf(inherits ? untyped(last.data.setup) : state.setup, names),
    base = JSON.stringify(initial);
  return html`
    ${
      inherits &&
      html`<${Notice}>Filled in from the last calibration. Check every field against
        this housing and its gauges.<//>`
    }
    <${HousingForm} key=${base} ...${{ base, initial, ...rest }}
      zeroed=${Object.keys(state.zeros).length > 0}
      materials=${materials} />`;
}
