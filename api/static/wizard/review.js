// Steps 6 and 7: the review, and saving.

import { send, useAction } from "../api.js";
import { Button, Failure } from "../controls.js";
import { html } from "../preact.js";
import { Comparison, Gauges, Steps, Verdict } from "./findings.js";

export const ReviewStep = ({ state: { review, setup, reference }, change, next }) => html`
  <${Verdict} review=${review} />
  <${Gauges} review=${review} setup=${setup} change=${change} />
  ${
    review.steps.length > 0 &&
    html`<article>
      <h2>Points</h2><${Steps} review=${review} reference=${reference} change=${change} />
    </article>`
  }
  <div class="actions end">${next}</div>`;

export function SaveStep({ state: { review, busy } }) {
  const action = useAction(),
    usable = review.grade === "good" || review.grade === "doubtful";
  const save = () =>
    action.run(async () => {
      location.hash = `#/calibrations/${(await send("POST", "/wizard/save")).id}`;
    });
  return html`
    <${Verdict} review=${review} />
    <${Comparison} review=${review} />
    <p>A saved calibration never changes, and later records use it. Its certificate comes next.</p>
    <${Failure} error=${action.error} />
    <div class="actions end">
      <${Button} action=${action} disabled=${!usable || busy} onClick=${save}>Save the calibration<//>
    </div>`;
}
