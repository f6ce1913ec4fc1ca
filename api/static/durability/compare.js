// Two records side by side: before and after a change, or a bench against the road.

import { url, useFetch } from "../api.js";
import { Lines } from "../charts/lines.js";
import { NumberField, Simulated, Table, TextField, useKept, bound, Waiting } from "../controls.js";
import { figures, fixed, parse, unbroken } from "../numbers.js";
import { Files } from "../pages/files.js";
import { RecordField } from "../pages/records.js";
import { html } from "../preact.js";
import { Judged } from "../trust.js";

const LENGTHS = { km: "km", hour: "hours", pass: "passes" };

/** Each range holds from the cycles that exceed it up to those that reach it. */
function staircase({ range_mpa, exceeding }) {
  return range_mpa.flatMap((range, at) => [
    [exceeding[at - 1] ?? exceeding[0] / 2, range],
    [exceeding[at], range],
  ]);
}

function Comparison({ found, query }) {
  const sides = Object.entries({ A: found.a, B: found.b });
  const ratios = Object.entries(found.ratios).filter(([, ratio]) => ratio != null);
  const lines = sides
    .filter(([, side]) => side.range_mpa.length > 0)
    .map(([name, side]) => ({ name, points: staircase(side) }));
  return html`<article aria-label="Comparison">
    <${Judged} result=${found} most=${2}>
      ${unbroken(found.verdict)} ${found.simulated && html`<${Simulated} />`}
    <//>
    ${
      ratios.length > 0 &&
      html`<${Table} label="Ratios"
        headings=${["slope", `B over A, per ${found.per}`, "as a factor on load"]}
        rows=${ratios.map(([m, ratio]) => [m, figures(ratio), fixed(found.load_factors[m], 3)])} />`
    }
    ${
      lines.length > 0 &&
      html`<${Lines} title="Spectra of A and B" lines=${lines}
        x=${{ label: `cycles per ${found.per} that reach the range`, log: true }}
        y=${{ label: "stress range, MPa", values: [0] }} />`
    }
    <${Table} label="Both records" text=${2}
      headings=${["side", "channel", LENGTHS[found.per], "largest range, MPa", "life"]}
      rows=${sides.map(([name, side]) => [
        name,
        side.channel,
        figures(side.length),
        figures(side.largest_range_mpa),
        side.life_in_words,
      ])} />
    <p class="caption">Each life rests on its record's curve. The ratios rest on none.</p>
    <${Files} files=${[["Word report", url("/compare/report.docx", query), true]]} />
  </article>`;
}

export function Compare() {
  const [values, bind] = bound(useKept("compare", {}));
  const { a, b, channel, channel_b } = values;
  const [distance_a, distance_b] = [values.distance_a, values.distance_b].map(
    (typed) => parse(typed) || null,
  );
  const query = { a, b, channel, channel_b, distance_a, distance_b };
  const { data, error } = useFetch(a && b && url("/compare", query));
  return html`
    <h1>Compare</h1>
    <article>
      <div class="fields">
        <${RecordField} label="A: before, or the road" unset="Choose…" ...${bind("a")} />
        <${RecordField} label="B: after, or the bench" unset="Choose…" ...${bind("b")} />
      </div>
      <details>
        <summary>Channels and distances</summary>
        <div class="fields">
          <${TextField} label="A's channel" placeholder="the critical one" ...${bind("channel")} />
          <${TextField} label="B's channel" placeholder="as A's" ...${bind("channel_b")} />
          <${NumberField} label="A's distance, km" placeholder="its own" ...${bind("distance_a")} />
          <${NumberField} label="B's distance, km" placeholder="its own" ...${bind("distance_b")} />
        </div>
      </details>
    </article>
    ${
      a &&
      b &&
      (data
        ? html`<${Comparison} found=${data} query=${query} />`
        : html`<${Waiting} error=${error} />`)
    }`;
}
