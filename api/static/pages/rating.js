// The options of a rating, as fields: for a record, an upload and a duty alike.

import { url, useFetch } from "../api.js";
import { Button, SelectField } from "../controls.js";
import { DetailPicker } from "../durability/detail-picker.js";
import { OptionFields, optionsIn, valuesOf } from "../options.js";
import { html, useEffect, useState } from "../preact.js";

const FOLDED = {
  method: "More of the method",
  cleaning: "Clean the signal",
  curve: "Override the material's values",
};

const ratingOptions = () => optionsIn("main", ...Object.keys(FOLDED));

/** What was chosen or typed, as the routes take it. */
export const ratingIn = (values) => ({
  ...valuesOf(ratingOptions(), values),
  ...(values.gauge_material?.length > 0 && { gauge_material: values.gauge_material }),
});

// The option `gauge_material` is a list of such texts as "seat=iiw-fat71".
const byGauge = (pairs) => new Map((pairs ?? []).map((pair) => pair.split(/\s*=\s*(?=[^=]*$)/)));

const withGauge = (pairs, gauge, material) =>
  [...byGauge(pairs).set(gauge, material)].filter(([, name]) => name).map((pair) => pair.join("="));

/** The change to `options` that rates a result's critical gauge, and no other, by `material`. */
export const atCriticalGauge = (options, { channels, critical_channel }, material) =>
  channels.length > 1 || options.gauge_material
    ? { gauge_material: withGauge(options.gauge_material, critical_channel, material) }
    : { material };

/** The built-in material, the users' own, and then the weld classes. */
export function useMaterials(version) {
  return useFetch(url("/materials", { limit: 1000, weld_classes: true }), version).data?.items ?? [];
}

/** A material's name: from the list, or by the sketch of the place where the gauge sits. */
export function MaterialField({ label = "Material", unset, value, onChange, ...rest }) {
  const [picks, setPicks] = useState(0),
    [picking, setPicking] = useState(false);
  const names = useMaterials(picks).map(({ name }) => name);
  if (value && !names.includes(value)) names.unshift(value);
  const picked = (name) => {
    setPicks(picks + 1);
    onChange(name);
  };
  const button = html`<${Button} kind="quiet" onClick=${() => setPicking(true)}>Sketches<//>`;
  return html`<div class="material">
    <${SelectField} label=${label} options=${[["", unset], ...names]} beside=${button}
      value=${value} onChange=${onChange} ...${rest} />
    ${picking && html`<${DetailPicker} onPicked=${picked} onClose=${() => setPicking(false)} />`}
  </div>`;
}

/** It is not there until a duty is. */
export function DutyField(rest) {
  const { data } = useFetch(url("/duties")),
    duties = data?.items ?? [];
  const isGone = data && rest.value && !duties.some(({ id }) => id === rest.value);
  useEffect(() => isGone && rest.onChange(""), [isGone]);
  const options = [["", "No"], ...duties.map(({ id, name }) => [id, name])];
  return (
    duties.length > 0 &&
    html`<${SelectField} label="Bench test of a duty" options=${options} ...${rest} />`
  );
}

function GaugeMaterials({ gauges, value, onChange }) {
  const own = byGauge(value),
    names = [...new Set([...gauges, ...own.keys()])];
  const field = (gauge) =>
    html`<${MaterialField} key=${gauge} label="Curve at ${gauge}" unset="No change"
      value=${own.get(gauge)} onChange=${(name) => onChange(withGauge(value, gauge, name))} />`;
  return (
    (names.length > 1 || own.size > 0) &&
    html`<details open=${own.size > 0 || undefined}>
      <summary>A curve for each gauge</summary>
      <div class="fields">${names.map(field)}</div>
    </details>`
  );
}

/** `unset` says what holds where nothing is chosen. Each of `gauges` may get a curve of its own. */
export function RatingFields({ bind, unset, noMaterial = unset, showDefault, gauges = [] }) {
  const shared = { bind, unset, showDefault };
  // An option that only some choice needs, such as a rule's constant, appears with that choice.
  const needs = optionsIn("main").flatMap(({ name, choices }) =>
    choices.map(({ value, needs }) => ({ needs, chosen: bind(name).value === value })),
  );
  const dependent = ({ name }) => needs.some((one) => one.needs === name);
  const called = ({ name }) => needs.some((one) => one.needs === name && one.chosen);
  const main = [
    ...optionsIn("main").filter((one) => one.name !== "material" && !dependent(one)),
    ...ratingOptions().filter((one) => called(one) || (dependent(one) && bind(one.name).value)),
  ];
  return html`
    <div class="fields">
      <${MaterialField} unset=${noMaterial} ...${bind("material")} />
      <${OptionFields} options=${main} ...${shared} />
    </div>
    <${GaugeMaterials} gauges=${gauges} ...${bind("gauge_material")} />
    ${Object.entries(FOLDED).map(
      ([section, summary]) => html`<details>
        <summary>${summary}</summary>
        <div class="fields">
          <${OptionFields} options=${optionsIn(section).filter((one) => !dependent(one))}
            ...${shared} />
        </div>
      </details>`,
    )}`;
}
