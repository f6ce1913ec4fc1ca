// The calibration wizard's frame. Its progress lives on the appliance; only the step on show is ours.

import { send, url, usePoll } from "../api.js";
import { Button, Dialog, Notice, Waiting } from "../controls.js";
import { RigAtRest } from "../pages/rig.js";
import { html, useEffect, useState } from "../preact.js";
import { HousingStep } from "./housing.js";
import { LoadStep } from "./load-steps.js";
import { ReviewStep, SaveStep } from "./review.js";
import { ShuntStep } from "./shunt.js";
import { WiringStep } from "./wiring.js";
import { ZeroStep } from "./zero.js";

const STEPS = [
  ["housing", "Housing", HousingStep],
  ["wiring", "Wiring", WiringStep],
  ["zero", "Zero", ZeroStep],
  ["shunt", "Shunt", ShuntStep],
  ["load-steps", "Load steps", LoadStep],
  ["review", "Review", ReviewStep],
  ["save", "Save", SaveStep],
];
// For each step that is next to do: how many steps are done, and how many can be opened.
const PROGRESS = {
  housing: [0, 1],
  zero: [1, 3],
  shunt: [3, 4],
  "load-steps": [4, 7],
  review: [5, 7],
};

/** Changes that were typed but not sent are sent first, or the later steps would seem to have them. */
function leaveFor(step) {
  const unsent = document.querySelector("form[data-unsent]");
  if (unsent) unsent.requestSubmit();
  else location.hash = `#/wizard/${step}`;
}

export function Wizard({ step, status }) {
  const wizard = usePoll(url("/wizard"), 700),
    state = wizard.data;
  const [restarting, setRestarting] = useState(false);
  const [done, open] = PROGRESS[state?.step] ?? [];
  const at = STEPS.findIndex(([key]) => key === step),
    allowed = at >= 0 && at < open;
  useEffect(() => {
    if (state && !allowed && location.hash.startsWith("#/wizard"))
      location.replace(`#/wizard/${STEPS[done][0]}`);
  }, [allowed, done, step]);
  if (!allowed) return html`<${Waiting} error=${wizard.error} />`;

  const change = async (method, path, body) =>
    wizard.set(await send(method, `/wizard${path}`, body));
  const goOn = () => void (location.hash = `#/wizard/${STEPS[at + 1][0]}`);
  const next =
    at + 1 < STEPS.length &&
    html`<${Button} disabled=${at + 1 >= open} onClick=${goOn}
      kind=${at < done || step === "wiring" || step === "review" ? "" : "quiet"}>
      Next: ${STEPS[at + 1][1].toLowerCase()}
    <//>`;
  const [, title, Step] = STEPS[at];
  return html`
    <nav class="steps" aria-label="Steps of the calibration">
      ${STEPS.map(
        (
          [key, name],
          index,
        ) => html`<button disabled=${index >= open} aria-current=${index === at ? "step" : null}
          aria-label="${name}${index < done ? ", done" : ""}" onClick=${() => leaveFor(key)}>
          <b>${index + 1}</b><span>${name}</span>${index < done && "✓"}
        </button>`,
      )}
    </nav>
    <div class="spread">
      <h1>${at + 1}. ${title}</h1>
      ${
        state.setup &&
        html`<${Button} kind="quiet" onClick=${() => setRestarting(true)}>Start over<//>`
      }
    </div>
    ${
      status.recording &&
      html`<${Notice} tone="warn">A record is running. Stop it on the Live page
        before you take readings.<//>`
    }
    ${status.simulated && at >= 1 && at <= 4 && html`<${RigAtRest} />`}
    <${Step} key=${state.static_load_kn} ...${{ state, status, change, goOn, next }} />
    ${
      restarting &&
      html`<${Dialog} title="Start over?" confirm="Throw it away" danger
        onConfirm=${() => change("DELETE", "")} onClose=${() => setRestarting(false)}>
        <p>All that was entered and read for this calibration will be gone. Saved calibrations
          stay.</p>
      <//>`
    }
  `;
}
