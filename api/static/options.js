// The options of a rating and of an upload, as the service declares them, and their fields.

import { url, useFetch } from "./api.js";
import { NumberField, SelectField, TextField } from "./controls.js";
import { parse } from "./numbers.js";
import { html } from "./preact.js";

const SWITCH = [
  ["true", "Yes"],
  ["false", "No"],
];

let declared = [];

/** Fetches them once `wanted`. The frame shows no page until they are there. */
export function useOptions(wanted) {
  const answer = useFetch(wanted && url("/options"));
  declared = answer.data?.items ?? declared;
  return answer;
}

/** The options in those sections of a form, in the order of their declaration. */
export const optionsIn = (...sections) => declared.filter((one) => sections.includes(one.section));

export const optionNamed = (name) => declared.find((one) => one.name === name);

export const labelOf = ({ label, unit }) => (unit ? `${label}, ${unit}` : label);

/** The label of the option that a finding's `field` names. One with no form keeps its own words. */
export function labelOfField(field) {
  const option = optionNamed(field) ?? declared.find((one) => one.fills === field);
  const words = field.replaceAll("_", " ").replace(/ km$/, ", km");
  return option ? labelOf(option) : words[0].toUpperCase() + words.slice(1);
}

/** The label of a value of an option that has choices, such as a damage rule. */
export const choiceLabel = (name, value) =>
  optionNamed(name).choices.find((one) => one.value === value)?.label ?? value;

/** What was chosen or typed for those options, as the routes take it. */
export function valuesOf(options, values) {
  const read = { number: parse, switch: (value) => String(value) === "true" };
  return Object.fromEntries(
    options
      .filter(({ name }) => String(values[name] ?? "").trim() !== "")
      .map(({ name, kind }) => [name, (read[kind] ?? String)(values[name])]),
  );
}

/** `unset` says what holds where nothing is chosen. `showDefault` is for a form with no record. */
export function OptionField({ option, bind, unset, showDefault }) {
  const { name, kind, help, choices, signed } = option;
  const shared = { label: labelOf(option), hint: help, ...bind(name) };
  const placeholder = showDefault ? option.default : null;
  if (kind === "text") return html`<${TextField} placeholder=${placeholder} ...${shared} />`;
  if (kind === "number") {
    return html`<${NumberField} placeholder=${placeholder} signed=${signed} ...${shared} />`;
  }
  const offered = kind === "switch" ? SWITCH : choices.map(({ value, label }) => [value, label]);
  return html`<${SelectField} options=${[["", unset], ...offered]} ...${shared} />`;
}

export const OptionFields = ({ options, ...rest }) =>
  options.map((one) => html`<${OptionField} key=${one.name} option=${one} ...${rest} />`);
