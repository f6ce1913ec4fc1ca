// Two ways to a new material's values: from a specimen or a tensile strength, and from tests.

import { call, formOf, send, url } from "../api.js";
import { Lines } from "../charts/lines.js";
import {
  Dialog,
  Facts,
  FileField,
  NumberField,
  NumberFields,
  SelectField,
  useValues,
} from "../controls.js";
import { figures, numbersIn, parse } from "../numbers.js";
import { useMaterials } from "../pages/rating.js";
import { html, useState } from "../preact.js";
import { Judged } from "../trust.js";

const one = { placeholder: "1" };
const FACTORS = {
  notch: ["Notch factor kσ", null, one],
  size: ["Size factor kd", null, one],
  surface: ["Roughness factor kF", null, one],
  hardening: ["Hardening factor kv", null, one],
  anisotropy: ["Anisotropy factor kA", null, one],
};

const GROUPS = [
  ["", "Steel, by notch factors"],
  ["steel", "Steel, by roughness"],
  ["cast-steel", "Cast steel"],
  ["nodular-iron", "Nodular iron"],
];
const ROUGHNESS = {
  roughness: ["Roughness Rz, µm", "A cast or rolled skin has about 200.", { required: true }],
};

/** To five figures, which is what a person would have typed. */
const tidied = (material) =>
  Object.fromEntries(
    Object.entries(material).map(([key, value]) => [
      key,
      typeof value === "number" ? Number(value.toPrecision(5)) : value,
    ]),
  );

export function Estimate({ onFound, onClose }) {
  const [values, bind] = useValues({}),
    { material } = values;
  const group = material ? null : values.group,
    labels = group ? ROUGHNESS : FACTORS;
  const specimens = useMaterials().flatMap((one) => (one.weld_class ? [] : [one.name]));
  const find = async () => {
    const from = material ? { material } : { tensile_strength: parse(values.tensile_strength) };
    const address = url(`/calculators/${material ? "part" : "estimate"}`, {
      ...from,
      group,
      ...numbersIn(values, labels),
    });
    onFound({ ...tidied(await call("GET", address)), name: "" });
  };
  return html`<${Dialog} title="Estimate a part's curve" confirm="Work it out" onConfirm=${find}
    onClose=${onClose}>
    <div class="fields">
      <${SelectField} label="Specimen's curve" options=${[["", "None: only a strength"], ...specimens]}
        ...${bind("material")} />
      ${
        !material &&
        html`<${SelectField} label="Metal" options=${GROUPS} ...${bind("group")} />
          <${NumberField} label="Tensile strength, MPa" required ...${bind("tensile_strength")} />`
      }
      <${NumberFields} labels=${labels} bind=${bind} />
    </div>
    <p class="caption">${
      group
        ? "After FKM, for metal with no weld near."
        : "The endurance limit is divided by K = (kσ/kd + 1/kF − 1) / (kv·kA)."
    }</p>
  <//>`;
}

function Fitted({ fit }) {
  const {
    levels,
    endurance_limit_mpa: limit,
    slope_interval: [low, high],
  } = fit;
  const above = levels.filter((level) => level.amplitude_mpa >= (limit ?? 0));
  const lines = [50, 90, 10].map((share) => ({
    name: `${share} % last`,
    points: above.map((level) => [level.by_survival[share], level.amplitude_mpa]),
  }));
  const tests = levels.flatMap(({ amplitude_mpa, failures, runouts }) => [
    ...failures.map((cycles) => [cycles, amplitude_mpa, "solid"]),
    ...runouts.map((cycles) => [cycles, amplitude_mpa, "ink"]),
  ]);
  return html`
    <${Judged} result=${fit}>The fitted curve<//>
    <${Facts} rows=${[
      ["Slope", `${figures(fit.slope)} (${figures(low, 2)} to ${figures(high, 2)})`],
      ["Endurance limit", limit ? `${figures(limit)} MPa` : "not shown"],
      ["Knee", limit ? `${figures(fit.knee_cycles)} cycles` : "–"],
      ["Scatter", figures(fit.scatter)],
    ]} />
    <${Lines} title="The tests and their line" lines=${lines} height=${240}
      x=${{ label: "cycles", log: true, values: tests.map(([cycles]) => cycles) }}
      y=${{ label: "amplitude, MPa", values: tests.map(([, amplitude]) => amplitude) }}>
      ${(toX, toY) =>
        tests.map(([n, s, kind]) => html`<circle class=${kind} r="4" cx=${toX(n)} cy=${toY(s)} />`)}
    <//>
    <p class="caption">● failed, ○ ran out. The tests say nothing about ψ, which you give next.</p>`;
}

export function Fit({ onFound, onClose }) {
  const [values, bind] = useValues({}),
    [found, setFound] = useState();
  const fit = found?.values === values && found.fit;
  const go = async () => {
    if (fit) {
      const { slope, scatter, endurance_limit_mpa, knee_cycles } = fit;
      // Every life on the material shows these. A limit that the tests lack is typed in next.
      const doubts = fit.findings
        .filter(({ severity }) => severity !== "note")
        .filter(({ field }) => endurance_limit_mpa != null || field !== "endurance_limit")
        .map(({ message }) => message);
      return onFound(
        tidied({
          slope,
          scatter,
          endurance_limit_mpa,
          knee_cycles,
          doubts,
          estimated: fit.slope_interval[0] < slope / 2,
          source: `Fitted to ${values.file.name}.`,
        }),
      );
    }
    const form = formOf({ ...values, runout: parse(values.runout) });
    setFound({ values, fit: await send("POST", "/calculators/sn-fit", form) });
    return "stay";
  };
  return html`<${Dialog} title="Fit test results" confirm=${fit ? "Make a material of it" : "Fit"}
    onConfirm=${go} onClose=${onClose}>
    <${FileField} label="Table: amplitude, cycles, and whether it failed" ...${bind("file")} />
    <div class="fields">
      <${SelectField} label="Unit" options=${[["", "As in the file"], "MPa", "ksi"]}
        ...${bind("unit")} />
      <${NumberField} label="Cycles of a run-out" hint="If no column tells." ...${bind("runout")} />
    </div>
    ${fit && html`<${Fitted} fit=${fit} />`}
  <//>`;
}
