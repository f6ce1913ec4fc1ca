// How the load is known, and above all whether a value is one jack's or the whole axle's.

import { useAction } from "../api.js";
import { Button, Choice, Failure, Form, NumberField, SelectField, useValues } from "../controls.js";
import { parse, plain } from "../numbers.js";
import { html } from "../preact.js";

const UNITS = { force: ["kN", "kgf", "tonne"], pressure: ["bar", "MPa", "psi"] };

export const isPerJack = (reference) => reference.on === "each-of-two-jacks";

export function referenceInWords(reference) {
  const { unit, ram_area_cm2: area, load_cell: cell, tolerance_percent: tolerance } = reference;
  const source = cell ? `read from ${cell}` : area ? `a pressure in ${unit} on a ram of ${plain(area)} cm²` : `typed in ${unit}`;
  const where = isPerJack(reference) ? "each of two equal jacks, so the axle carries twice it" : "the whole axle";
  return `The load is ${source}, to ± ${plain(tolerance)} %, and is that on ${where}.`;
}

const Axle = ({ jacks, title, words }) => html`
  <svg class="axle" viewBox="0 0 160 62" aria-hidden="true">
    <path class="ink hollow" d="M6 14h54q20-20 40 0h54v12h-54q-20 20-40 0H6Z" />
    ${jacks.map(([x, top]) => html`<path class="solid" d="M${x} ${top}l9 11h-6v12h-6v-12h-6Z" />`)}
  </svg>
  <b>${title}</b><small>${words}</small>`;

export function ReferenceForm({ state, change, onDone }) {
  const old = state.reference, cells = state.setup.load_cells.map((cell) => cell.name), action = useAction();
  const [values, bind] = useValues({
    tolerance_percent: 1,
    ...old,
    source: old?.load_cell ? "cell" : old?.ram_area_cm2 ? "pressure" : "force",
  });
  const { source } = values, units = UNITS[source] ?? [];
  const unit = units.includes(values.unit) ? values.unit : units[0], cell = values.load_cell ?? cells[0];
  const reference = {
    on: values.on,
    tolerance_percent: parse(values.tolerance_percent),
    ...(source === "cell" ? { load_cell: cell } : { unit }),
    ...(source === "pressure" && { ram_area_cm2: parse(values.ram_area_cm2) }),
  };
  const submit = () => action.run(async () => {
    await change("PUT", "/load", { reference });
    onDone();
  });
  const listed = (names) => names.map((name) => [name, name]);
  return html`<article><${Form} onSubmit=${submit}>
    <${Choice} legend="The load is known from" ...${bind("source")}
      options=${[["force", "A force that I type"], ["pressure", "The jack's pressure"], ...(cells.length ? [["cell", "A load cell"]] : [])]} />
    <div class="fields">
      ${source === "cell"
        ? html`<${SelectField} label="Load cell" options=${listed(cells)} ...${bind("load_cell")} value=${cell} />`
        : html`<${SelectField} label="Unit" options=${listed(units)} ...${bind("unit")} value=${unit} />`}
      ${source === "pressure" && html`<${NumberField} label="Area of one ram, cm²" hint="0.785 × its diameter in cm, squared." required ...${bind("ram_area_cm2")} />`}
      <${NumberField} label="Tolerance of the load, ± %" hint="From the instrument's certificate." required ...${bind("tolerance_percent")} />
    </div>
    <${Choice} legend="That value is the load on" ...${bind("on")} options=${[
      ["whole-axle", html`<${Axle} jacks=${[[80, 38]]} title="The whole axle" words="One jack in the middle, or the sum of all jacks." />`],
      ["each-of-two-jacks", html`<${Axle} jacks=${[[22, 28], [138, 28]]} title="Each of two equal jacks" words="The axle carries twice the value." />`],
    ]} />
    <p class="caption">Load both sides equally. One jack under one end does not give the axle's coefficient.</p>
    <${Failure} error=${action.error} />
    <div class="actions">
      ${old && html`<${Button} kind="quiet" onClick=${onDone}>Cancel<//>`}
      <${Button} action=${action}>Use this<//>
    </div>
  <//></article>`;
}
