// The options of a rating, as fields: for a record, an upload and a duty alike.

import { url, useFetch } from "../api.js";
import { SelectField } from "../controls.js";
import { OptionFields, optionsIn, valuesOf } from "../options.js";
import { html, useEffect } from "../preact.js";

const FOLDED = {
  method: "More of the method",
  cleaning: "Clean the signal",
  curve: "Override the material's values",
};

const ratingOptions = () => optionsIn("main", ...Object.keys(FOLDED));

/** What was chosen or typed, as the routes take it. */
export const ratingIn = (values) => valuesOf(ratingOptions(), values);

export const useMaterials = (version) =>
  useFetch(url("/materials", { limit: 1000 }), version).data?.items ?? [];

export function MaterialField({ label = "Material", unset, ...rest }) {
  const names = useMaterials().map(({ name }) => name);
  return html`<${SelectField} label=${label} options=${[["", unset], ...names]} ...${rest} />`;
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

/** `unset` says what holds where nothing is chosen. */
export function RatingFields({ bind, unset, noMaterial = unset, showDefault }) {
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
