// Step 5: the load steps.

import { useAction } from "../api.js";
import { Button, Dialog, Failure, Form, Notice, NumberField } from "../controls.js";
import { figures, fixed, parse } from "../numbers.js";
import { html, useState } from "../preact.js";
import { Findings } from "../trust.js";
import { Steps } from "./findings.js";
import { isPerJack, ReferenceForm, referenceInWords } from "./reference.js";
import { Readings } from "./wiring.js";

// The findings that the technician can mend while the jack is still under the axle.
const OF_THE_LOADS = ["suspect-point", "load-mismatch", "zero-mismatch", "implausible-value"];

const Doubts = ({ review }) =>
  html`<${Findings} unfolded findings=${review.findings.filter(({ code, severity }) =>
    severity === "bad" ? code !== "incomplete" : OF_THE_LOADS.includes(code),
  )} />`;

function NewPoint({ state, change }) {
  const {
    reference,
    review: { limit, steps },
    axle_kn_per_unit,
  } = state;
  const [typed, setTyped] = useState(""),
    action = useAction();
  const value = reference.unit ? parse(typed) : null;
  const axleKn = Number.isFinite(value) ? value * axle_kn_per_unit : null;
  const where = isPerJack(reference) ? "EACH of the two jacks" : "the WHOLE axle";
  const label = reference.ram_area_cm2
    ? `Pressure in ${isPerJack(reference) ? where : `the jack that carries ${where}`}, ${reference.unit}`
    : `Load on ${where}, ${reference.unit}`;
  const take = () =>
    action.run(async () => {
      await change("POST", "/points", { value });
      setTyped("");
    });
  const asTyped =
    limit?.value != null &&
    axle_kn_per_unit !== 1 &&
    `, which is ${figures(limit.value)} ${reference.unit} as you type it`;
  const tooHigh = limit && Math.abs(axleKn) >= limit.axle_load_kn;
  return html`
    <${Form} class="inline" onSubmit=${take}>
      ${
        reference.unit &&
        html`<${NumberField} label=${label} required signed value=${typed}
          onChange=${setTyped} />`
      }
      <${Button} kind="wide" action=${action} busy="Waiting for it to settle…"
        disabled=${state.busy}>
        Take point ${steps.length + 1}${axleKn != null && ` at ${fixed(axleKn, 1)} kN on the axle`}
      <//>
    <//>
    <${Failure} error=${action.error} />
    <${Doubts} review=${state.review} />
    ${limit?.warning && html`<${Notice} tone="bad">${limit.warning}<//>`}
    ${
      limit &&
      html`<${Notice} tone=${tooHigh ? "bad" : "info"}>
        ${tooHigh && "That load is too high. "}Stay below <b>${figures(limit.axle_load_kn)} kN on the axle</b>${asTyped}. There ${limit.gauge} reaches 80 % of yield.
      <//>`
    }`;
}

export function LoadStep({ state, change, next }) {
  const { reference, review, setup, static_load_kn } = state;
  const [editing, setEditing] = useState(false),
    [clearing, setClearing] = useState(false);
  if (!reference || editing) {
    return html`
      ${
        review.gauges.every((gauge) => gauge.source === "typed") &&
        html`<${Notice}>
          Every gauge has a coefficient from a model, so you may go on without load steps. The
          gauges are then unchecked.
        <//>`
      }
      <${ReferenceForm} state=${state} change=${change} onDone=${() => setEditing(false)} />
      <div class="actions end">${next}</div>`;
  }
  return html`
    <${Readings} />
    <article>
      <p>
        Take a point at the starting load, go up in about four steps towards the rated${" "}
        ${figures(setup.housing.rated_load_kn)} kN, and come down again. A second run shows
          repeatability.
        ${
          static_load_kn !== 0 &&
          (reference.unit
            ? " Type the whole load, with the static load in it."
            : " The load cell's change since the zero is added to the static load.")
        }
      </p>
      <${NewPoint} state=${state} change=${change} />
    </article>
    <article>
      <div class="spread">
        <p>${referenceInWords(reference)}</p>
        <${Button} kind="quiet" onClick=${() => setEditing(true)}>Change<//>
      </div>
      ${
        review.steps.length > 0 &&
        html`<${Steps} review=${review} reference=${reference}
          change=${change} />`
      }
    </article>
    <div class="actions end">
      ${
        review.steps.length > 0 &&
        html`<${Button} kind="quiet"
          onClick=${() => setClearing(true)}>Clear the points<//>`
      }
      ${next}
    </div>
    ${
      clearing &&
      html`<${Dialog} title="Clear all points?" confirm="Clear them" danger
        onConfirm=${() => change("DELETE", "/points")} onClose=${() => setClearing(false)}>
        <p>The load steps will have to be taken again.</p>
      <//>`
    }`;
}
