// The pages of the durability job, and the way between them.

import { html } from "../preact.js";
import { Calculators } from "./calculators.js";
import { Compare } from "./compare.js";
import { Duties, Duty } from "./duty.js";
import { DutyForm } from "./duty-form.js";
import { Housings } from "./housings.js";
import { Materials } from "./materials.js";

export const PARTS = {
  duties: "Duties",
  housings: "Housings",
  materials: "Materials",
  compare: "Compare",
  calculators: "Calculators",
};

function Part({ tab, id, view }) {
  if (tab === "housings") return html`<${Housings} />`;
  if (tab === "materials") return html`<${Materials} />`;
  if (tab === "compare") return html`<${Compare} />`;
  if (tab === "calculators") return html`<${Calculators} />`;
  if (id === "new" || view === "edit")
    return html`<${DutyForm} key=${id} id=${id === "new" ? null : id} />`;
  return id ? html`<${Duty} key=${id + view} id=${id} view=${view} />` : html`<${Duties} />`;
}

export const Durability = (route) => html`
  ${
    !route.id &&
    html`<nav class="tabs" aria-label="Durability">
      ${Object.entries(PARTS).map(
        ([key, name]) =>
          html`<a href="#/${key}" aria-current=${key === route.tab ? "page" : null}>${name}</a>`,
      )}
    </nav>`
  }
  <${Part} ...${route} />`;
