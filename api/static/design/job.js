// What the design pages share: a form whose answer is shown only beside the values that gave it.

import { call, formOf, url, useAction, useLeaving } from "../api.js";
import { bound, Button, Failure, Form, Simulated, useKept, Warnings } from "../controls.js";
import { parse, unbroken } from "../numbers.js";
import { html, useEffect, useRef, useState } from "../preact.js";
import { Judged } from "../trust.js";

export const needed = (label, hint, rest) => [label, hint, { required: true, ...rest }];
export const usually = (label, placeholder, hint) => [label, hint, { placeholder }];

/** A percentage as typed, as the fraction that the routes take. */
export const fraction = (text) =>
  parse(text) == null ? null : Number((parse(text) / 100).toPrecision(12));

/** A part's values, which outlive a visit to another page. Files cannot be among them. */
export const usePart = (part, initial = {}) => {
  const [values, set] = useKept(`design-${part}`, {});
  return bound([{ ...initial, ...values }, set]);
};

/** Goes on to another part, with these values filled in. */
export function Next({ part, values, children }) {
  const go = () => {
    const key = `design-${part}`;
    sessionStorage.setItem(
      key,
      JSON.stringify({ ...JSON.parse(sessionStorage.getItem(key)), ...values }),
    );
    location.hash = `#/design/${part}`;
  };
  return html`<div class="actions below"><${Button} kind="quiet" onClick=${go}>${children}<//></div>`;
}

/** An allocation rests on no measurement, so it has plain warnings and no trust. */
export const Verdict = ({ found, children }) => html`
  <${Judged} result=${found}>
    ${unbroken(children ?? found.verdict)} ${found.simulated && html`<${Simulated} />`}
  <//>
  ${!found.findings && html`<${Warnings} list=${found.warnings} />`}`;

export const Dot = ({ x, y, kind = "marked", r = 6 }) =>
  html`<circle class=${kind} r=${r} cx=${x} cy=${y} />`;

const same = (one, other) =>
  Object.keys({ ...one, ...other }).every((key) => Object.is(one[key], other[key]));

/** `values` are the route's parameters. With `upload` they go as a form, and may hold files. */
export function Job({ title, about, path, values, upload, show, children }) {
  const [found, setFound] = useState(),
    action = useAction(),
    leaving = useLeaving(),
    result = useRef();
  const ask = () =>
    action.run(async () => {
      setFound();
      const address = `/design/${path}`;
      const answer = await (upload
        ? call("POST", url(address), formOf(values), leaving)
        : call("GET", url(address, values), undefined, leaving));
      setFound({ values, answer });
    });
  useEffect(() => void (found && result.current.scrollIntoView({ block: "start" })), [found]);
  return html`<h1>${title}</h1>
    <article aria-label=${title}>
      <p class="caption">${about}</p>
      <${Form} onSubmit=${ask}>
        ${children}
        <${Failure} error=${action.error} />
        <div class="actions"><${Button} action=${action} busy="Working…">Work it out<//></div>
      <//>
      <div class="design-result" role="status"
        ref=${result}>${found && same(found.values, values) && show(found.answer)}</div>
    </article>`;
}
