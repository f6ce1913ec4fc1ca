// Each housing's running total: the share of its life that its records have used.

import { url, useFetch } from "../api.js";
import { Bar, Facts, Simulated, Table, Waiting } from "../controls.js";
import { share } from "../numbers.js";
import { Paged } from "../pages/paged.js";
import { MaterialField } from "../pages/rating.js";
import { SetTarget, TargetVerdict } from "../pages/verdict.js";
import { html, useState } from "../preact.js";
import { Judged } from "../trust.js";

function Total({ total }) {
  const records = Object.entries(total.records);
  // A total keeps none of its records' notes but the accepted ones, so none is folded away.
  const noted = total.findings.map(({ code }) => code);
  const bar = ([name, used]) => [name, html`<${Bar} share=${used} least=${0} />`];
  const row = ([id, name]) => [
    html`<a class="cell" href="#/records/${id}">${name}</a>`,
    total.by_record[id] == null ? "no verdict" : share(total.by_record[id], 0),
  ];
  return html`
    <${TargetVerdict} result=${total} />
    <${Judged} result=${total} accepted=${noted}>${total.verdict}<//>
    ${
      total.at_least &&
      total.critical_channel &&
      html`<p>Some damage went unmeasured. This is only what was seen at ${total.critical_channel}.</p>`
    }
    <${Facts} rows=${Object.entries(total.by_channel).map(bar)} />
    <details>
      <summary>Its records: ${records.length}</summary>
      <${Table} label="Records of ${total.name}" rows=${records.map(row)}
        headings=${["record", `life used at ${total.critical_channel ?? "its gauges"}`]} />
    </details>`;
}

function Housing({ first }) {
  const [material, setMaterial] = useState(""),
    [target, setTarget] = useState(null);
  const isAfresh = material || target != null;
  const afresh = useFetch(isAfresh && url(`/housings/${first.id}`, { material, target })),
    total = isAfresh ? afresh.data : first;
  return html`<article aria-label=${first.name}>
    <div class="spread">
      <h2>${first.name}</h2>
      <span class="tags">${first.simulated && html`<${Simulated} />`}</span>
    </div>
    ${total ? html`<${Total} total=${total} />` : html`<${Waiting} error=${afresh.error} />`}
    <div class="inline">
      <${MaterialField} label="Rate all its records by" unset="Their own curves" value=${material}
        onChange=${setMaterial} />
      <${SetTarget} target=${total?.target} onChosen=${setTarget} />
    </div>
  </article>`;
}

export function Housings() {
  const empty = html`<p>No record names a housing yet. A calibrated record does by itself; give an
    uploaded one its housing on its page.</p>`;
  return html`
    <h1>Housings</h1>
    <${Paged} path="/housings" everyMs=${30_000} empty=${empty}>
      ${(totals) => totals.map((total) => html`<${Housing} key=${total.id} first=${total} />`)}
    <//>
    <p class="caption">
      Service that was not recorded is not counted.
    </p>`;
}
