// The materials side by side, and the form that adds or changes one.

import { send, url, useFetch } from "../api.js";
import { AMPLITUDE, CurvePlot, CYCLES, snPoints } from "../charts/curves.js";
import { Lines } from "../charts/lines.js";
import {
  Button,
  Dialog,
  NumberFields,
  SelectField,
  Table,
  Tag,
  TextField,
  useValues,
  Waiting,
} from "../controls.js";
import { figures, parse, plain } from "../numbers.js";
import { labelOf, optionsIn } from "../options.js";
import { useMaterials } from "../pages/rating.js";
import { RecordField } from "../pages/records.js";
import { html, useState } from "../preact.js";
import { DetailPicker } from "./detail-picker.js";
import { Estimate, Fit } from "./material-sources.js";

const NEEDED = ["endurance_limit", "knee", "slope", "psi"];
// The form has no field for these, but an edit or a copy must not lose them.
const KEPT = ["survival", "mean_stress", "cut_off_cycles", "doubts"];
// The thickness is of a part, and so is no value of a material.
const curveValues = () =>
  Object.fromEntries(
    optionsIn("curve")
      .filter(({ name }) => name !== "thickness")
      .map((one) => [
        one.fills,
        [labelOf(one), one.help, { required: NEEDED.includes(one.name), placeholder: one.default }],
      ]),
  );
const KINDS = [
  ["false", "Normal stress"],
  ["true", "Shear, as in torsion"],
];
const BASES = [
  ["false", "Tests, or a published curve"],
  ["true", "An estimate"],
];
const MOST_COMPARED = 6;

const pathOf = (name) => `/materials/${encodeURIComponent(name)}`;

function MaterialForm({ material, taken, onSaved, onClose }) {
  const [values, bind] = useValues({
    ...material,
    shear: String(!!material.shear),
    estimated: String(!!material.estimated),
  });
  const isNew = !material.sn_curve;
  const save = async () => {
    const name = values.name.trim();
    if (
      isNew &&
      taken.some((one) => one.toLowerCase() === name.toLowerCase().replace(/\s+/g, " "))
    ) {
      throw new Error(`There is a material named ${name} already. Give this one another name.`);
    }
    await send("PUT", pathOf(name), {
      ...Object.fromEntries(KEPT.map((key) => [key, material[key]])),
      ...Object.fromEntries(Object.keys(curveValues()).map((key) => [key, parse(values[key])])),
      source: values.source ?? "",
      shear: values.shear === "true",
      estimated: values.estimated === "true",
    });
    onSaved();
  };
  return html`<${Dialog} title=${isNew ? "New material" : `Edit ${material.name}`} confirm="Save"
    onConfirm=${save} onClose=${onClose}>
    ${
      isNew
        ? html`<${TextField} label="Name" required ...${bind("name")} />`
        : html`<p>
          Records keep the curve that they were rated by. New ones, and duties that name it, take
          this.
        </p>`
    }
    <${TextField} label="Where the values come from" maxlength="1000" ...${bind("source")} />
    <div class="fields">
      <${NumberFields} labels=${curveValues()} bind=${bind} />
      <${SelectField} label="It is for" options=${KINDS} ...${bind("shear")} />
      <${SelectField} label="It rests on" options=${BASES} ...${bind("estimated")} />
    </div>
  <//>`;
}

function Comparison({ materials }) {
  const known = Object.entries(curveValues()).filter(([key]) => materials.some((one) => one[key] != null));
  const cell = (key, value) => (key === "knee_cycles" ? figures(value) : plain(value));
  return html`<article>
    <${Lines} title="S-N curves" x=${CYCLES} y=${AMPLITUDE}
      lines=${materials.map(({ name, sn_curve }) => ({ name, points: snPoints(sn_curve) }))} />
    <${Table} label="Materials side by side"
      headings=${["value", ...materials.map(({ name }) => name)]}
      rows=${[
        ...known.map(([key, [label]]) => [label, ...materials.map((one) => cell(key, one[key]))]),
        ["Parts that outlast it, %", ...materials.map(({ survival }) => plain(100 * survival))],
      ]} />
  </article>`;
}

/** One curve, with the spectrum of any record as that curve rates it. */
function Plot({ material }) {
  const [record, setRecord] = useState("");
  const { data, error } = useFetch(
    record && url(`/records/${record}/rainflow`, { material: material.name }),
  );
  return html`
    <${RecordField} label="Lay a record over it" unset="None" value=${record} onChange=${setRecord} />
    ${
      record && !data
        ? html`<${Waiting} error=${error} />`
        : html`<${CurvePlot} curve=${(data ?? material).sn_curve} exceedance=${data?.exceedance}
          block=${data?.channel} />`
    }`;
}

export function Materials() {
  const [version, setVersion] = useState(0),
    [dialog, setDialog] = useState(),
    [shown, setShown] = useState({}),
    [plotted, setPlotted] = useState();
  const all = useMaterials(version),
    changed = () => setVersion(version + 1);
  // A weld class gets a card once it has been asked for.
  const materials = all.filter(({ name, weld_class }) => !weld_class || name in shown);
  const classes = all.filter((one) => !materials.includes(one)).map(({ name }) => name);
  const add = (name) => {
    setShown({ ...shown, [name]: true });
    changed();
  };
  const isShown = ({ name }, at) => shown[name] ?? at < MOST_COMPARED,
    compared = materials.filter(isShown);
  // A dialog that leads on to the form must not close the form as it goes.
  const open = (Kind, props) => {
    const own = { Kind, props, close: () => setDialog((now) => (now === own ? undefined : now)) };
    setDialog(own);
  };
  const edit = (material) =>
    open(MaterialForm, { material, taken: all.map(({ name }) => name), onSaved: changed });
  const remove = ({ name }) =>
    open(Dialog, {
      title: `Delete ${name}?`,
      confirm: "Delete for good",
      danger: true,
      onConfirm: () => send("DELETE", pathOf(name)).then(changed),
    });
  const card = (material, at) => {
    const { name, source, built_in, estimated, shear } = material;
    const copy = { ...material, name: "", source: `From ${name}.`, sn_curve: null };
    return html`<article key=${name} aria-label=${name}>
      <div class="spread">
        <h2>${name}</h2>
        <span class="tags">
          ${built_in && html`<${Tag} tone="info">Built in<//>`}
          ${shear && html`<${Tag} tone="info">Shear<//>`}
          ${estimated && html`<${Tag} tone="warn">An estimate<//>`}
        </span>
      </div>
      ${source && html`<p class="caption">${source}</p>`}
      <div class="actions">
        ${!built_in && html`<${Button} kind="quiet" onClick=${() => edit(material)}>Edit<//>`}
        <${Button} kind="quiet" aria-expanded=${plotted === name}
          onClick=${() => setPlotted(plotted === name ? undefined : name)}>Plot<//>
        <${Button} kind="quiet" onClick=${() => edit(copy)}>Copy<//>
        <${Button} kind="quiet"
          onClick=${() => setShown({ ...shown, [name]: !isShown(material, at) })}>
          ${isShown(material, at) ? "Leave out above" : "Compare above"}
        <//>
        <a role="button" class="quiet" download="" href=${url(pathOf(name), { format: "toml" })}>
          As a file
        </a>
        ${!built_in && html`<${Button} kind="danger" onClick=${() => remove(material)}>Delete<//>`}
      </div>
      ${plotted === name && html`<div class="opened"><${Plot} material=${material} /></div>`}
    </article>`;
  };
  return html`
    <h1>Materials</h1>
    <div class="actions below">
      <${Button} onClick=${() => open(DetailPicker, { onPicked: add })}>Pick by a sketch<//>
      <${Button} kind="quiet" onClick=${() => edit({})}>New material<//>
      <${Button} kind="quiet" onClick=${() => open(Estimate, { onFound: edit })}>
        Estimate a part's curve
      <//>
      <${Button} kind="quiet" onClick=${() => open(Fit, { onFound: edit })}>Fit test results<//>
    </div>
    ${compared.length > 0 && html`<${Comparison} materials=${compared} />`}
    ${materials.map(card)}
    <div class="fields">
      <${SelectField} key=${classes.length} label="Show a weld class" value=""
        options=${[["", "Choose…"], ...classes]} onChange=${add} />
    </div>
    ${dialog && html`<${dialog.Kind} ...${dialog.props} onClose=${dialog.close} />`}`;
}
