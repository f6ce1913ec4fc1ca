// A life against its target, and what is not known about it. The service words both.

import { Button, Dialog, Mark, NumberField, useValues } from "../controls.js";
import { figures, parse, unbroken } from "../numbers.js";
import { html, useState } from "../preact.js";
import { trustOf } from "../trust.js";

const CONTRIBUTORS = { record: "Short record", calibration: "Calibration", curve: "S-N curve" };

function outcomeOf(result) {
  const { met } = result.target;
  if (met === false) return ["bad", "Target not met"];
  if (met === null) return ["warn", "Target: cannot be said"];
  return trustOf(result) === "good"
    ? ["good", "Target met"]
    : ["info", "Target met at the rated gauges only"];
}

/** It heads a result that has a `target`. The sentence gives the margins in life and in stress. */
export function TargetVerdict({ result }) {
  if (!result.target) return null;
  const [tone, words] = outcomeOf(result);
  return html`<section class="target ${tone}" aria-label="Against the target">
    <${Mark} tone=${tone} />
    <div><b>${words}</b><p>${unbroken(result.target.verdict)}</p></div>
  </section>`;
}

function TargetDialog({ target, onChosen, onClose }) {
  const [values, bind] = useValues({ km: target?.distance_km });
  return html`<${Dialog} title="How far must it last?" confirm="Hold it to this" onClose=${onClose}
    onConfirm=${() => onChosen(parse(values.km))}>
    <${NumberField} label="Required life, km" ...${bind("km")} />
  <//>`;
}

/** A button that asks for the required life. `onChosen` gets it in km, or null if left empty. */
export function SetTarget(rest) {
  const [asking, setAsking] = useState(false);
  return html`
    <${Button} kind="quiet" onClick=${() => setAsking(true)}>Set a target<//>
    ${asking && html`<${TargetDialog} onClose=${() => setAsking(false)} ...${rest} />`}`;
}

/** The `doubt` of a breakdown: each contributor's factor on the life, as a bar on a log scale. */
export function Doubt({ doubt }) {
  if (!doubt) return null;
  const longest = Math.log(Math.max(...Object.values(doubt.factors)));
  const row = ([key, name]) => {
    const factor = doubt.factors[key];
    const width = `${factor ? (100 * Math.log(factor)) / longest : 0}%`;
    return html`<li class=${key === doubt.largest ? "largest" : null}>
      <span>${name}</span>
      <span class="share" aria-hidden="true"><span><i style=${{ width }} /></span></span>
      <span>${factor ? `factor ${figures(factor, 2)}` : "not known"}</span>
    </li>`;
  };
  return html`<section class="doubt" aria-label="How sure the life is">
    <div><h3>How sure is it?</h3><p>${unbroken(doubt.verdict)}</p></div>
    <ul>${Object.entries(CONTRIBUTORS).map(row)}</ul>
  </section>`;
}
