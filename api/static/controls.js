// Fields, notices and dialogs that every page uses.

import { useAction } from "./api.js";
import { cancelSentSince } from "./jobs.js";
import { NUMBER, parse, plain, share, unbroken } from "./numbers.js";
import { html, useEffect, useRef, useState } from "./preact.js";
import { Progress } from "./progress.js";

const MARKS = { good: "✓", warn: "!", bad: "✕", info: "i" };
const TONES = { good: "good", doubtful: "warn", bad: "bad", note: "info", incomplete: "info" };

export const toneOf = (grade) => TONES[grade];

export const Mark = ({ tone }) =>
  html`<span class="mark ${tone}" aria-hidden="true">${MARKS[tone]}</span>`;

export const Tag = ({ tone, children }) =>
  html`<span class="tag"><${Mark} tone=${tone} />${children}</span>`;

export const Notice = ({ tone = "info", children }) =>
  html`<div class="notice ${tone}" role=${tone === "bad" ? "alert" : "status"}>
    <${Mark} tone=${tone} /><div>${typeof children === "string" ? unbroken(children) : children}</div>
  </div>`;

export function Failure({ error }) {
  const place = useRef();
  useEffect(() => place.current?.scrollIntoView({ block: "nearest" }), [error?.message]);
  if (!error) return null;
  if (error.isCancelled)
    return html`<${Notice}>
      ${error.message}${" "}
      ${error.again && html`<${Button} kind="quiet" onClick=${error.again}>Start again<//>`}
    <//>`;
  return html`<div class="failure" ref=${place}><${Notice} tone="bad">${error.message}<//></div>`;
}

export const Warnings = ({ list }) => list.map((text) => html`<${Notice} tone="warn">${text}<//>`);

export const Waiting = ({ error }) =>
  error ? html`<${Failure} error=${error} />` : html`<p aria-busy="true">Loading…</p>`;

export const Simulated = () => html`<span class="simulated">Simulated</span>`;

export function Bar({ share: part, least }) {
  const width = `${100 * Math.min(part ?? 0, 1)}%`;
  return html`<span class="share">
    <span aria-hidden="true"><i style=${{ width }} /></span>${share(part, least)}
  </span>`;
}

export const Facts = ({ rows }) =>
  html`<dl class="facts">
    ${rows.filter(Boolean).map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}
  </dl>`;

/** The first `text` columns are text, and the rest are numbers. */
export const Table = ({ label, headings, rows, text = 1 }) => {
  const kind = (at) => (at < text ? "" : "number");
  return html`<div class="scroll" role="region" aria-label=${label} tabindex="0">
    <table>
      <thead><tr>${headings.map(
        (one, at) => html`<th scope="col"
          class=${kind(at)}>${one}</th>`,
      )}</tr></thead>
      <tbody>
        ${rows.map(
          (row) =>
            html`<tr>${row.map((cell, at) => html`<td class=${kind(at)}>${cell}</td>`)}</tr>`,
        )}
      </tbody>
    </table>
  </div>`;
};

export const Form = ({ onSubmit, children, ...rest }) => {
  const submit = (event) => {
    event.preventDefault();
    event.stopPropagation(); // a dialog's form may stand inside a page's
    onSubmit();
  };
  // A field that is wrong must be seen, also where it has been folded away.
  const unfold = (event) => event.target.closest("details")?.setAttribute("open", "");
  return html`<form onSubmit=${submit} onInvalidCapture=${unfold} ...${rest}>${children}</form>`;
};

export const Button = ({ action, busy, disabled, kind = "", children, ...rest }) =>
  html`<button type=${rest.onClick ? "button" : "submit"} class=${kind}
    disabled=${disabled || action?.busy} aria-busy=${Boolean(busy && action?.busy)} ...${rest}>
    ${(action?.busy && busy) || children}
  </button>`;

let ids = 0;

function Field({ label, hint, control }) {
  const [id] = useState(() => `field-${++ids}`);
  return html`<div class="field">
    <label for=${id}>${label}</label>
    ${control({ id, "aria-describedby": hint ? `${id}-hint` : undefined })}
    ${hint && html`<small id="${id}-hint">${hint}</small>`}
  </div>`;
}

export const TextField = ({ label, hint, value, onChange, ...rest }) =>
  html`<${Field} label=${label} hint=${hint} control=${(own) =>
    html`<input type="text" autocomplete="off" maxlength="200" value=${value ?? ""}
      onInput=${(event) => onChange(event.target.value)} ...${own} ...${rest} />`} />`;

/** Its value is the text as typed. A tablet's keypad has no minus, so `signed` adds a key. */
export function NumberField({ label, hint, value, onChange, signed, ...rest }) {
  const text = String(value ?? "").trim();
  const flip = () => onChange(/^[-−]/.test(text) ? text.slice(1) : `-${text.replace("+", "")}`);
  // 10,000 may have been meant as ten thousand.
  const doubt = /^[-−+]?[1-9]\d{0,2}[.,]\d{3}$/.test(text) && `Read as ${plain(parse(text))}.`;
  return html`<${Field} label=${label} hint=${doubt ? html`<b>${doubt}</b> ${hint}` : hint}
    control=${(own) => html`<div class="joined">
      <input type="text" inputmode="decimal" autocomplete="off" pattern=${NUMBER}
        title="A number, such as 2.05 or 2,05" value=${value ?? ""}
        onInput=${(event) => onChange(event.target.value)} ...${own} ...${rest} />
      ${signed && html`<${Button} kind="quiet" aria-label="Change the sign" onClick=${flip}>±<//>`}
    </div>`} />`;
}

/** `labels` holds, by each value's key, its label, a hint, and more of the field's attributes. */
export const NumberFields = ({ labels, bind }) =>
  Object.entries(labels).map(
    ([key, [label, hint, rest]]) =>
      html`<${NumberField} key=${key} label=${label} hint=${hint} ...${rest} ...${bind(key)} />`,
  );

export const FileField = ({ label, onChange }) =>
  html`<label>
    ${label}<input type="file" required onChange=${(event) => onChange(event.target.files[0])} />
  </label>`;

/** Each option is a pair of a value and its words, or a name that serves as both. */
export function SelectField({ label, hint, value, onChange, options, beside, ...rest }) {
  const select = (own) =>
    html`<select onChange=${(event) => onChange(event.target.value)} ...${own} ...${rest}>
      ${options.map((option) => {
        const [key, words] = Array.isArray(option) ? option : [option, option];
        return html`<option key=${key} value=${key} selected=${key === String(value ?? "")}>${words}</option>`;
      })}
    </select>`;
  return html`<${Field} label=${label} hint=${hint}
    control=${beside ? (own) => html`<div class="joined">${select(own)}${beside}</div>` : select} />`;
}

export function Choice({ legend, value, onChange, options }) {
  const [name] = useState(() => `choice-${++ids}`);
  return html`<fieldset class="choice">
    <legend>${legend}</legend>
    <div>
      ${options.map(
        ([key, words]) => html`<label>
          <input type="radio" name=${name} required checked=${key === value}
            onChange=${() => onChange(key)} /><span>${words}</span>
        </label>`,
      )}
    </div>
  </fieldset>`;
}

/** A form's values, and `bind(key)`, which gives a field its value and its `onChange`. */
export const useValues = (initial) => bound(useState(initial));

export function bound([values, setValues]) {
  const bind = (key) => ({
    value: values[key],
    onChange: (value) => setValues((old) => ({ ...old, [key]: value })),
  });
  return [values, bind];
}

/** As `useState`, but it outlives a reload and a visit to another page. `forget` ends that. */
export function useKept(key, initial) {
  const [value, setValue] = useState(() => JSON.parse(sessionStorage.getItem(key)) ?? initial);
  const set = (next) =>
    setValue((old) => {
      const made = typeof next === "function" ? next(old) : next;
      sessionStorage.setItem(key, JSON.stringify(made));
      return made;
    });
  return [value, set, () => sessionStorage.removeItem(key)];
}

/** It closes once `onConfirm` has succeeded, unless that answers "stay". */
export function Dialog({ title, confirm, danger, wide, onConfirm, onClose, children }) {
  const dialog = useRef(),
    action = useAction();
  const [opened] = useState(() => performance.now());
  useEffect(() => {
    dialog.current.showModal();
    return () => cancelSentSince(opened);
  }, []);
  const submit = () =>
    action.run(async () => {
      if ((await onConfirm()) !== "stay") onClose();
    });
  return html`<dialog ref=${dialog} aria-label=${title} onclose=${onClose}>
    <article class=${wide ? "wide" : null} aria-label=${title}>
      <h2>${title}</h2>
      <${Form} onSubmit=${submit}>
        ${children}
        <${Failure} error=${action.error} />
        <${Progress} since=${opened} />
        <div class="actions">
          <${Button} kind="quiet" onClick=${onClose}>Cancel<//>
          <${Button} kind=${danger ? "danger" : ""} action=${action} busy="Working…">${confirm}<//>
        </div>
      <//>
    </article>
  </dialog>`;
}
