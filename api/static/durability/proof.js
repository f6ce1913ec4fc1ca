// What a bench test is to prove, and what it did prove.

import { Choice, Notice, NumberFields, TextField, useValues } from "../controls.js";
import { numbersIn, unbroken } from "../numbers.js";
import { html } from "../preact.js";
import { Judged } from "../trust.js";
import { Calculator } from "./calculator.js";

export const CLAIM = {
  reliability: ["Reliability to prove", "As a fraction, such as 0.9."],
  confidence: ["Confidence", null, { placeholder: "0.9" }],
  parts: ["Parts to test", null, { placeholder: "1" }],
  shape: ["Weibull shape", "It is assumed.", { placeholder: "2" }],
};
const { parts: _, ...JUDGED_BY } = CLAIM;
const TARGET = {
  target_cycles: ["Cycles that stand for the target", "The plan gives them.", { required: true }],
};
const TESTS = [
  ["programme", "Block programme"],
  ["constant_amplitude", "One amplitude"],
];
const LABELS = { survived: "Cycles of the unbroken parts", failed: "Cycles of those that broke" };

/** `150 000, 160 000` as the route takes it. */
const ungrouped = (text) => text?.replace(/(\d)\s(?=\d{3}\b)/g, "$1").trim();

/** With a `plan`, the target's cycles and the claim are the plan's own. */
export function BenchResult({ plan }) {
  const [values, bind] = useValues({});
  const { reliability, confidence, shape } = plan?.target ?? {};
  const query = {
    ...(plan
      ? { target_cycles: plan[values.test]?.target_cycles, reliability, confidence, shape }
      : numbersIn(values, { ...TARGET, ...JUDGED_BY })),
    survived: ungrouped(values.survived),
    failed: ungrouped(values.failed),
  };
  const show = (found) => html`
    ${found.met === false && html`<${Notice} tone="bad"><b>Not proved</b><//>`}
    <${Judged} result=${found} labels=${LABELS}>${unbroken(found.verdict)}<//>`;
  const list = (key) =>
    html`<${TextField} label=${LABELS[key]} hint="One number for each part, with commas between."
      ...${bind(key)} />`;
  return html`<${Calculator} title="What did the test prove?" path="/bench-result" query=${query}
    show=${show}>
    ${plan && html`<${Choice} legend="The test that was run" options=${TESTS} ...${bind("test")} />`}
    <div class="fields">
      ${list("survived")} ${list("failed")}
      ${!plan && html`<${NumberFields} labels=${{ ...TARGET, ...JUDGED_BY }} bind=${bind} />`}
    </div>
  <//>`;
}
