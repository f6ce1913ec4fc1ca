// Methods that store nothing: a notch's life, bending with torsion, a test's proof, the norms.

import { url, useFetch } from "../api.js";
import { Facts, NumberFields, Simulated, Table, TextField, useValues } from "../controls.js";
import { figures, fixed, numbersIn } from "../numbers.js";
import { RecordField } from "../pages/records.js";
import { html } from "../preact.js";
import { Judged } from "../trust.js";
import { Calculator } from "./calculator.js";
import { BenchResult } from "./proof.js";

const needed = (label, rest) => [label, null, { required: true, ...rest }];
const CYCLE = {
  amplitude: needed("Nominal amplitude, MPa"),
  mean: ["Nominal mean, MPa", null, { signed: true, placeholder: "0" }],
};
const NOTCH = {
  notch: needed("Notch factor kf"),
  modulus: ["E, MPa", null, { placeholder: "210000" }],
  k_prime: needed("K′, MPa"),
  n_prime: needed("n′"),
  sigma_f: needed("σf′, MPa"),
  b: needed("Strength exponent b", { signed: true }),
  epsilon_f: needed("εf′"),
  c: needed("Ductility exponent c", { signed: true }),
};
const LIVES = {
  bending_life: needed("Life in bending"),
  bending_slope: needed("Slope in bending"),
  torsion_life: needed("Life in torsion"),
  torsion_slope: needed("Slope in torsion"),
};

function Notch() {
  const [values, bind] = useValues({}),
    { record, channel } = values;
  const query = {
    ...(record ? { record, channel } : numbersIn(values, CYCLE)),
    ...numbersIn(values, NOTCH),
  };
  const life = (one) =>
    record || !one.life_blocks ? one.in_words : `${figures(one.life_blocks)} cycles`;
  const show = (found) => html`
    <${Judged} result=${found}>
      Median life to a crack${record && ` at ${found.channel}`}: ${life(found.swt)}.${" "}
      ${found.simulated && html`<${Simulated} />`}
    <//>
    <${Facts} rows=${[
      ["Ignoring the mean", life(found.coffin_manson)],
      ["Local stress amplitude", `${figures(found.stress_amplitude_mpa)} MPa`],
      ["Local strain amplitude", figures(found.strain_amplitude)],
      ["Local peak", `${figures(found.peak_stress_mpa)} MPa`],
    ]} />`;
  return html`<${Calculator} title="Strain-life at a notch" path="/calculators/strain-life" query=${query}
    show=${show}>
    <p class="caption">
      By Neuber's rule and Smith-Watson-Topper, with your own material's constants.
    </p>
    <div class="fields">
      <${RecordField} label="Nominal stress" unset="One cycle" ...${bind("record")} />
      ${
        record
          ? html`<${TextField} label="Channel" placeholder="the first to crack" ...${bind("channel")} />`
          : html`<${NumberFields} labels=${CYCLE} bind=${bind} />`
      }
      <${NumberFields} labels=${NOTCH} bind=${bind} />
    </div>
  <//>`;
}

function Torsion() {
  const [values, bind] = useValues({});
  const show = (found) =>
    html`<${Judged} result=${found}>Life under both: ${figures(found.life)}, in the same unit.<//>`;
  return html`<${Calculator} title="Bending with torsion" path="/calculators/bending-torsion"
    query=${numbersIn(values, LIVES)} show=${show}>
    <p class="caption">
      For loads in phase. Rate each channel alone first, the torsion by a material for shear.
    </p>
    <div class="fields"><${NumberFields} labels=${LIVES} bind=${bind} /></div>
  <//>`;
}

function Norms() {
  const norms = useFetch(url("/calculators/norms")).data?.items ?? [];
  return html`<article>
    <h2>Bench norms</h2>
    <${Table} label="Bench norms" text=${2} headings=${["part", "load", "cycles", "stand for, km"]}
      rows=${norms.map((norm) => [norm.part, norm.load, fixed(norm.cycles, 0), fixed(norm.service_km, 0)])} />
    ${norms.map(({ part, also }) => also && html`<p class="caption">The ${part} must also have ${also}.</p>`)}
  </article>`;
}

export const Calculators = () =>
  html`<h1>Calculators</h1><${Notch} /><${Torsion} /><${BenchResult} /><${Norms} />`;
