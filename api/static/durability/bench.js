// A duty's bench plan. Its options are kept with the duty, so the report has the same plan.

import { send, url, useAction, useFetch } from "../api.js";
import {
  Bar,
  Button,
  Facts,
  Failure,
  Form,
  Notice,
  NumberFields,
  SelectField,
  Table,
  useValues,
  Waiting,
} from "../controls.js";
import { figures, fixed, numbersIn, plain, share, unbroken } from "../numbers.js";
import { Files } from "../pages/files.js";
import { basisInWords } from "../pages/lives.js";
import { html, useState } from "../preact.js";
import { Judged, trustOf } from "../trust.js";
import { BenchResult, CLAIM } from "./proof.js";

const MAIN = {
  target: ["Target mileage, km", null, { required: true }],
  frequency: ["Bench frequency, Hz"],
  rated_load: ["Rated axle load, kN", "By default the calibration's."],
  coefficient: ["Coefficient, MPa/kN", "By default the roads'.", { signed: true }],
};
const MORE = {
  levels: ["Levels", null, { placeholder: "8" }],
  keep: ["Damage to keep", "As a fraction.", { placeholder: "0.99" }],
  load: ["One amplitude: maximum, kN", "Give this or the cycles."],
  cycles: ["One amplitude: cycles"],
  load_ratio: ["Its minimum over maximum", null, { placeholder: "0", signed: true }],
  rig_min: ["Rig's least load, kN", "Below 0 it pulls.", { signed: true }],
  rig_max: ["Rig's greatest load, kN"],
};
const FIELDS = { ...MAIN, ...CLAIM, ...MORE };
const NORMS = [
  ["", "Axle beam"],
  ["steered-housing", "Steered axle's housing"],
  ["ball-support", "Ball supports"],
];

const LABELS = Object.fromEntries(
  Object.entries(FIELDS).map(([field, [label]]) => [field, label]),
);

const toneOf = ({ passes, covers }, trust) =>
  passes === false ? "bad" : passes && covers && trust === "good" ? "good" : "warn";
const hours = (value) => (value == null ? "–" : figures(value));
const bySlope = (name, test) => [
  name,
  ...Object.values(test.by_slope).map((part) => `${figures(100 * part)} %`),
];

function Histories({ plan, file }) {
  const kept = plan.roads
    .map((road, at) => ({ ...road, number: at + 1 }))
    .filter((road) => road.history);
  const lacking = plan.histories_lack;
  if (!kept.length) return null;
  return html`<article>
    <h2>Shortened histories</h2>
    <${Table} label="Shortened histories"
      headings=${["road", "of its length", "of its damage", "repeats", "hours"]}
      rows=${kept.map(({ name, history }) => [
        name,
        share(history.time_kept),
        share(history.damage_kept),
        fixed(history.repeats, 1),
        hours(history.hours),
      ])} />
    ${
      lacking.length > 0 &&
      html`<${Notice} tone="warn">These leave out the damage of ${lacking.join(", ")}.<//>`
    }
    <${Files} files=${kept.map(({ name, number }) => [`${name} as CSV`, file(`histories/${number}.csv`)])} />
  </article>`;
}

function Plan({ plan, id, accepting }) {
  const { programme, norm, constant_amplitude: constant } = plan,
    [level] = constant.levels;
  const file = (name) => url(`/duties/${id}/${name}`);
  const omission = `Omission keeps ${share(plan.damage_kept)} of the damage; the tests do it all.`;
  const coefficient = figures(plan.target.coefficient_mpa_per_kn, 4);
  const loads = `Loads are the whole axle's, at ${coefficient} MPa/kN for ${plan.channel}.`;
  const length = (test) => [
    ["Cycles", fixed(test.cycles, 0)],
    test.hours != null && [
      `At ${plain(plan.target.frequency_hz)} Hz`,
      `${hours(test.hours)} hours`,
    ],
    ["Damage", figures(test.damage)],
    plan.target.reliability && ["Cycles that stand for the target", fixed(test.target_cycles, 0)],
  ];
  return html`
    <article>
      <${Judged} result=${plan} accepting=${accepting} labels=${LABELS} most=${2}>
        ${unbroken(plan.verdict)}
      <//>
      ${norm && html`<${Notice} tone=${toneOf(norm, trustOf(plan))}>${norm.verdict}<//>`}
      <${Table} label="Roads to omit" text=${3}
        headings=${["road", "test", "of the damage", "km", "hours"]}
        rows=${plan.roads.map((road) => [
          road.name,
          road.omitted ? "omit" : html`<b>keep</b>`,
          html`<${Bar} share=${road.damage_share} />`,
          figures(road.distance_km),
          hours(road.hours),
        ])} />
      <p class="caption">${omission} ${loads} ${basisInWords(plan.settings)}</p>
      <${Files} files=${[["Word report with this plan", file("report.docx"), true]]} />
    </article>
    <article>
      <h2>Block programme</h2>
      <${Facts} rows=${[["Blocks", programme.blocks], ...length(programme)]} />
      <${Table} label="Block programme" text=${0}
        headings=${["level", "max, kN", "min, kN", "cycles in a block", "cycles in all"]}
        rows=${programme.levels.map((one, at) => [
          at + 1,
          plain(one.max_kn),
          plain(one.min_kn),
          fixed(one.cycles_per_block, 0),
          fixed(one.cycles, 0),
        ])} />
      <${Files} files=${[["Programme as CSV", file("programme.csv")]]} />
    </article>
    <article>
      <h2>One amplitude</h2>
      <${Facts} rows=${[["Load", `${plain(level.min_kn)} to ${plain(level.max_kn)} kN`], ...length(constant)]} />
    </article>
    <article>
      <h2>On a curve of another slope</h2>
      <${Table} label="Other slopes"
        headings=${["test", ...Object.keys(programme.by_slope).map((slope) => `slope ${slope}`)]}
        rows=${[bySlope("Block programme", programme), bySlope("One amplitude", constant)]} />
      <p class="caption">The share of the roads' damage that each test does. Welds have a slope of 3.</p>
    </article>
    <${Histories} plan=${plan} file=${file} />
    <${BenchResult} plan=${plan} />`;
}

const optionsIn = (values) =>
  JSON.stringify({ ...numbersIn(values, FIELDS), norm: values.norm || null });

/** A plan is shown only beside the options that it was made from. */
export function Bench({ duty, accepting }) {
  const [values, bind] = useValues(duty.bench ?? {}),
    [made, setMade] = useState();
  const action = useAction(),
    path = `/duties/${duty.id}/bench-plan`;
  const saved = useFetch(duty.bench && !made && url(path)),
    plan = made?.plan ?? saved.data;
  const options = optionsIn(values),
    isPlanned = options === (made?.options ?? (duty.bench && optionsIn(duty.bench)));
  const make = () =>
    action.run(async () => setMade({ options, plan: await send("PUT", path, JSON.parse(options)) }));
  return html`
    <article>
      <${Form} onSubmit=${make}>
        <div class="fields"><${NumberFields} labels=${MAIN} bind=${bind} /></div>
        <details open=${duty.bench?.reliability != null}>
          <summary>Prove a reliability</summary>
          <div class="fields"><${NumberFields} labels=${CLAIM} bind=${bind} /></div>
        </details>
        <details>
          <summary>More options</summary>
          <div class="fields">
            <${NumberFields} labels=${MORE} bind=${bind} />
            <${SelectField} label="Norm" options=${NORMS} ...${bind("norm")} />
          </div>
        </details>
        <${Failure} error=${action.error} />
        <${Button} action=${action} busy="Planning…">Plan the test<//>
      <//>
    </article>
    ${
      isPlanned &&
      !action.busy &&
      (plan
        ? html`<${Plan} plan=${plan} id=${duty.id} accepting=${accepting} />`
        : html`<${Waiting} error=${saved.error} />`)
    }`;
}
