// Choosing an S-N curve by the sketch of the place where the gauge sits.

import { call, send, url, useFetch } from "../api.js";
import { CurvePlot } from "../charts/curves.js";
import { Choice, Dialog, NumberFields, Tag, useValues, Waiting } from "../controls.js";
import { numbersIn } from "../numbers.js";
import { html } from "../preact.js";
import { DetailSketch } from "./detail-sketches.js";

const needed = { required: true };
const OF_A_WELD = { thickness: ["Wall thickness, mm", null, needed] };
const OF_AN_ESTIMATE = {
  tensile_strength: ["Tensile strength, MPa", null, needed],
  roughness: ["Roughness Rz, µm", "A cast or rolled skin has about 200.", needed],
};

const Found = ({ material, reason }) => html`<section class="picked" aria-label="The curve">
  <div class="judged" role="status">
    <p class="verdict long">${material.name}</p>
    ${material.estimated && html`<${Tag} tone="warn">An estimate<//>`}
  </div>
  <p>${reason}</p>
  <p class="caption">${material.source}</p>
  <details><summary>Its plot</summary><${CurvePlot} curve=${material.sn_curve} /></details>
</section>`;

/**
 * A dialog that ends with `onPicked(name)`. That name is all that a rating needs: the curve of a
 * thick wall or of a casting has been saved as a material by then.
 */
export function DetailPicker({ onPicked, onClose }) {
  const { data, error } = useFetch(url("/calculators/details"));
  const [values, bind] = useValues({ roughness: 200 });
  const detail = data?.items.find(({ name }) => name === values.detail);
  const variant = detail?.variants.find(({ name }) => name === values.variant);
  const labels = variant?.group ? OF_AN_ESTIMATE : OF_A_WELD;
  const numbers = numbersIn(values, labels);
  const isComplete = variant && Object.keys(labels).every((key) => numbers[key] > 0);
  const address = url("/calculators/detail", { variant: variant?.name, ...numbers });
  // A number that is half typed is refused too, so only the button shows a refusal.
  const found = useFetch(isComplete && address).data;
  const pick = async () => {
    const material = await call("GET", address);
    if (!material.built_in) {
      await send("PUT", `/materials/${encodeURIComponent(material.name)}`, material);
    }
    await onPicked(material.name);
  };
  const sketches = data?.items.map(({ name, label }) => [
    name,
    html`<${DetailSketch} name=${name} /><b>${label}</b>`,
  ]);
  return html`<${Dialog} title="Where does the gauge sit?" confirm="Use this curve" wide
    onConfirm=${pick} onClose=${onClose}>
    ${
      data
        ? html`<div class="sketches">
            <${Choice} legend="Red is a weld. Blue is the gauge." options=${sketches}
              ...${bind("detail")} />
          </div>`
        : html`<${Waiting} error=${error} />`
    }
    ${
      detail &&
      html`<div class="variants">
        <${Choice} key=${detail.name} legend=${detail.question} ...${bind("variant")}
          options=${detail.variants.map(({ name, label }) => [name, label])} />
      </div>`
    }
    ${variant && html`<div class="fields"><${NumberFields} labels=${labels} bind=${bind} /></div>`}
    ${found && html`<${Found} material=${found} reason=${variant.reason} />`}
  <//>`;
}
