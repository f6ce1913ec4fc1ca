// How the load is known, and above all whether a value is one jack's or the whole axle's.

import { useAction } from "../api.js";
import { Button, Choice, Failure, Form, NumberField, SelectField, useValues } from "../controls.js";
import { parse, plain } from "../numbers.js";
import { html } from "../preact.js";

const UNITS = { force: ["kN", "kgf", "tonne"], pressure: ["bar", "MPa", "psi"] };

export const isPerJack = (reference) => reference.on === "each-of-two-jacks";

export function referenceInWords(reference) {
  const { unit, ram_area_cm2: area, load_cell: cell, tolerance_percent: tolerance } = reference;
  const source = cell
    ? `read from ${cell}`
    : area
      ? `a pressure in ${unit} on a ram of ${plain(area)} cm²`
      : `typed in ${unit}`;
  const where = isPerJack(reference)
    ? "each of two equal jacks, so the axle carries twice it"
    : "the whole axle";
  return `The load is ${source}, to ± ${plain(tolerance)} %, and is that on ${where}.`;
}

const ONE_RAM = "M80 18l-8-9h5V0h6v9h5ZM38 19h84v15h-5V24H43v10h-5Z";
const TWO_JACKS = "M14 48l8 9h-5v9h-6v-9H6ZM146 48l8 9h-5v9h-6v-9h-5Z";

const Axle = ({ loads, supports, title, words }) => html`
  <svg class="axle" viewBox="0 0 160 68" aria-hidden="true">
    <path class="ink hollow" d="M6 35h54q20-16 40 0h54v12h-54q-20 16-40 0H6Z" />
    <path class="ink" d=${supports} />
    <path class="solid" d=${loads} />
  </svg>
  <b>${title}</b><small>${words}</small>`;

const PLACES = [
  [
    "whole-axle",
    html`<${Axle} loads=${ONE_RAM} supports="M14 47l7 11H7ZM146 47l7 11h-14Z"
      title="The whole axle" words="One ram that loads both sides, or the sum of all jacks." />`,
  ],
  [
    "each-of-two-jacks",
    html`<${Axle} loads=${TWO_JACKS} supports="M40 35l7-11H33ZM120 35l7-11h-14Z"
      title="Each of two equal jacks" words="The axle carries twice the value." />`,
  ],
];

export function ReferenceForm({ state, change, onDone }) {
  const old = state.reference,
    cells = state.setup.load_cells.map((cell) => cell.name),
    action = useAction();
  const [values, bind] = useValues({
    tolerance_percent: 1,
    ...old,
    source: old?.load_cell ? "cell" : old?.ram_area_cm2 ? "pressure" : "force",
  });
  const { source } = values,
    units = UNITS[source] ?? [];
  const unit = units.includes(values.unit) ? values.unit : units[0],
    cell = values.load_cell ?? cells[0];
  const reference = {
    on: values.on,
    tolerance_percent: parse(values.tolerance_percent),
    ...(source === "cell" ? { load_cell: cell } : { unit }),
    ...(source === "pressure" && { ram_area_cm2: parse(values.ram_area_cm2) }),
  };
  const submit = () =>
    action.run(async () => {
      await change("PUT", "/load", { reference });
      onDone();
    });
  return html`<article><${Form} onSubmit=${submit}>
    <${Choice} legend="The load is known from" ...${bind("source")}
      options=${[["force", "A typed force"], ["pressure", "The jack's pressure"], ...(cells.length ? [["cell", "A load cell"]] : [])]} />
    <div class="fields">
      ${
        source === "cell"
          ? html`<${SelectField} label="Load cell" options=${cells} ...${bind("load_cell")}
            value=${cell} />`
          : html`<${SelectField} label="Unit" options=${units} ...${bind("unit")}
            value=${unit} />`
      }
      ${
        source === "pressure" &&
        html`<${NumberField} label="Area of one ram, cm²"
          hint="0.785 × diameter², in cm." required ...${bind("ram_area_cm2")} />`
      }
      <${NumberField} label="Load tolerance, ± %" hint="From the instrument's certificate." required
        ...${bind("tolerance_percent")} />
    </div>
    <${Choice} legend="That value is the load on" ...${bind("on")} options=${PLACES} />
    <p class="caption">
      Load it as the road does: between the wheels and the spring seats, equally on both sides. One
      jack under one end, or under the banjo, bends it otherwise and gives another coefficient.
    </p>
    <${Failure} error=${action.error} />
    <div class="actions">
      ${old && html`<${Button} kind="quiet" onClick=${onDone}>Cancel<//>`}
      <${Button} action=${action}>Use this<//>
    </div>
  <//></article>`;
}
