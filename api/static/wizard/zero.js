// Step 3: the zero.

import { useAction } from "../api.js";
import { Button, Choice, Failure, Form, Notice, NumberField, useValues } from "../controls.js";
import { parse, plain } from "../numbers.js";
import { html } from "../preact.js";
import { Readings } from "./wiring.js";

export function ZeroStep({ state, change, next }) {
  const { static_load_kn: taken, review, setup } = state,
    action = useAction();
  // On a vehicle either is likely, and a wrong guess would hide the static stress.
  const likely = taken ? "wheels" : review || setup.housing.mount === "bench" ? "unloaded" : null;
  const [{ standing, load }, bind] = useValues({ standing: likely, load: taken || "" });
  const take = () =>
    action.run(() =>
      change("POST", "/zero", { static_load_kn: standing === "wheels" ? parse(load) : 0 }),
    );
  return html`
    <${Readings} />
    <${Form} onSubmit=${take}>
      <article>
        <${Choice} legend="Just now the housing is" ...${bind("standing")}
          options=${[
            ["unloaded", "Unloaded"],
            ["wheels", "Standing on its wheels, under a known load"],
          ]} />
        ${
          standing === "wheels" &&
          html`<${NumberField} label="Static load on the whole axle, kN" required ...${bind("load")}
            hint="Both sides together, as a weighbridge shows it. 1 tonne is 9.81 kN. Its stress is added to every record." />`
        }
        <${Failure} error=${action.error} />
        ${
          review &&
          !action.busy &&
          html`<${Notice} tone="good">
            The zero is taken, ${taken ? `under ${plain(taken)} kN on the axle` : "unloaded"}.
          <//>`
        }
      </article>
      <div class="actions end">
        <${Button} kind=${review ? "quiet" : ""} action=${action} busy="Waiting for it to settle…"
          disabled=${state.busy}>
          ${review ? "Take the zero again" : "Take the zero"}
        <//>
        ${next}
      </div>
    <//>`;
}
