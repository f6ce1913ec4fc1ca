// The saved calibrations, and the way into the wizard.

import { url, usePoll } from "../api.js";
import { Simulated, Tag } from "../controls.js";
import { dated } from "../dates.js";
import { figures } from "../numbers.js";
import { html } from "../preact.js";
import { Trust } from "../trust.js";
import { Paged } from "./paged.js";

export const housingOf = ({ setup: { housing } }) =>
  [housing.name, housing.serial].filter(Boolean).join(", ");

export function Calibrations({ status }) {
  const samples = status.channels.length > 0,
    draft = usePoll(samples && url("/wizard"), 2000).data?.setup;
  const empty = samples
    ? html`<p>Nothing has been calibrated yet. Glue and wire the gauges, then
        tap New calibration.</p>`
    : html`<p>There is none yet. They come with the records that are pulled.</p>`;
  const row = ({
    id,
    version,
    created_at,
    dated_by,
    simulated,
    setup,
    review,
    trust,
  }) => html`<a href="#/calibrations/${id}" key=${id}>
    <span class="spread">
      <b>No. ${version}: ${housingOf({ setup })}</b>
      <span class="tags">
        ${id === status.calibration && html`<${Tag} tone="info">In use<//>`}
        <${Trust} trust=${trust} />
        ${simulated && html`<${Simulated} />`}
      </span>
    </span>
    <small>${[
      dated(created_at, dated_by),
      ...review.gauges
        .filter((gauge) => gauge.source)
        .map(
          (gauge) =>
            `${gauge.name} ${figures(gauge.coefficient_mpa_per_kn)} MPa/kN${gauge.source === "typed" ? ", typed" : ""}`,
        ),
    ].join(" · ")}</small>
  </a>`;
  return html`
    <div class="spread">
      <h1>Calibrations</h1>
      ${
        samples &&
        html`<a role="button"
          href="#/wizard">${draft ? `Go on with ${draft.housing.name}` : "New calibration"}</a>`
      }
    </div>
    <${Paged} path="/calibrations" empty=${empty}>${(items) => items.map(row)}<//>
  `;
}
