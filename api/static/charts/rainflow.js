// A matrix of counts.

import { figures, plain } from "../numbers.js";
import { html } from "../preact.js";

function short(count) {
  if (count >= 1000) return count.toLocaleString("en", { notation: "compact" });
  return (2 * count) % 1 ? figures(count, count < 100 ? 2 : 3) : plain(count);
}

/** `down` and `across` are the edges of the classes of `rows` and of `columns`, in MPa. */
export function Matrix({ label, rows, columns, down, across, counts }) {
  const most = Math.log(1 + Math.max(...counts.flat()));
  const cell = (count) =>
    count
      ? html`<td class="heat-${Math.ceil((4 * Math.log(1 + count)) / most)}">${short(count)}</td>`
      : html`<td />`;
  const lines = counts.map(
    (row, at) =>
      html`<tr><th scope="row">${plain(down[at])} to ${plain(down[at + 1])}</th>${row.map(cell)}</tr>`,
  );
  return html`<div class="scroll" role="region" aria-label=${label} tabindex="0">
    <table class="matrix">
      <thead>
        <tr>
          <th scope="col" rowspan="2">${rows}, MPa</th>
          <th scope="colgroup" colspan=${counts[0].length}>${columns}, from this many MPa up</th>
        </tr>
        <tr>${across.slice(0, -1).map((edge) => html`<th scope="col">${plain(edge)}</th>`)}</tr>
      </thead>
      <tbody>${lines.reverse()}</tbody>
    </table>
  </div>`;
}
