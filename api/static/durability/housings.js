// Each housing's running total: the share of its life that its records have used.

import { send, url, useFetch } from "../api.js";
import { Bar, Button, Dialog, Facts, Simulated, Table, Waiting } from "../controls.js";
import { share } from "../numbers.js";
import { Paged } from "../pages/paged.js";
import { MaterialField } from "../pages/rating.js";
import { SetTarget, TargetVerdict } from "../pages/verdict.js";
import { html, useState } from "../preact.js";
import { Judged } from "../trust.js";

const ROWS_AT_ONCE = 100;

function Deleted({ total, onForgotten }) {
  const [chosen, setChosen] = useState(null);
  const records = Object.entries(total.deleted_records);
  const row = ([id, name]) => [
    name,
    usedBy(total, id),
    html`<${Button} kind="quiet" onClick=${() => setChosen({ id, name })}>Take out<//>`,
  ];
  const forget = async () => {
    await send("DELETE", `/housings/deleted-records/${encodeURIComponent(chosen.id)}`);
    onForgotten();
  };
  return html`<details>
    <summary>Deleted records that still count: ${records.length}</summary>
    <${Rows} label="Deleted records of ${total.name}" records=${records} row=${row}
      headings=${["record", "life used", "if it was wrong"]} />
    ${
      chosen &&
      html`<${Dialog} title="Take it out of the total?" confirm="Take out for good" danger
        onConfirm=${forget} onClose=${() => setChosen(null)}>
        <p>The life that <b>${chosen.name}</b> used will no longer count. Do this only if the
          record was wrong, or was not of this housing. This cannot be undone.</p>
      <//>`
    }
  </details>`;
}

function Rows({ records, row, ...rest }) {
  const [shown, setShown] = useState(ROWS_AT_ONCE);
  return html`<${Table} rows=${records.slice(0, shown).map(row)} ...${rest} />
    ${
      shown < records.length &&
      html`<${Button} kind="quiet" onClick=${() => setShown(shown + ROWS_AT_ONCE)}>Show older<//>`
    }`;
}

const usedBy = (total, id) =>
  total.by_record[id] == null ? "no verdict" : share(total.by_record[id], 0);

function Total({ total, onForgotten }) {
  const records = Object.entries(total.records);
  // A total keeps none of its records' notes but the accepted ones, so none is folded away.
  const noted = total.findings.map(({ code }) => code);
  const bar = ([name, used]) => [name, html`<${Bar} share=${used} least=${0} />`];
  const row = ([id, name]) => [
    html`<a class="cell" href="#/records/${id}">${name}</a>`,
    usedBy(total, id),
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
      <${Rows} label="Records of ${total.name}" records=${records} row=${row}
        headings=${["record", `life used at ${total.critical_channel ?? "its gauges"}`]} />
    </details>
    ${
      Object.keys(total.deleted_records).length > 0 &&
      html`<${Deleted} total=${total} onForgotten=${onForgotten} />`
    }`;
}

function Housing({ first, onForgotten }) {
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
    ${total ? html`<${Total} total=${total} onForgotten=${onForgotten} />` : html`<${Waiting} error=${afresh.error} />`}
    <div class="inline">
      <${MaterialField} label="Rate all its records by" unset="Their own curves" value=${material}
        onChange=${setMaterial} />
      <${SetTarget} target=${total?.target} onChosen=${setTarget} />
    </div>
  </article>`;
}

export function Housings() {
  const [changes, setChanges] = useState(0);
  const empty = html`<p>No record names a housing yet. A calibrated record does by itself; give an
    uploaded one its housing on its page.</p>`;
  return html`
    <h1>Housings</h1>
    <${Paged} key=${changes} path="/housings" everyMs=${30_000} empty=${empty}>
      ${(totals) => totals.map((total) => html`<${Housing} key=${total.id} first=${total}
        onForgotten=${() => setChanges(changes + 1)} />`)}
    <//>
    <p class="caption">
      Service that was not recorded is not counted. A record that was deleted still is.
    </p>`;
}
