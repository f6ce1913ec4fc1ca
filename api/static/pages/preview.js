// What the appliance understands of a file, shown before it is imported.

import { call, formOf, url } from "../api.js";
import { Button, Failure, Notice, Simulated, Table, Warnings } from "../controls.js";
import { fixed, plain } from "../numbers.js";
import { optionsIn, valuesOf } from "../options.js";
import { html, useEffect, useRef, useState } from "../preact.js";
import { Findings } from "../trust.js";

// A preview sends the whole file, so a larger one is previewed only when that is asked for.
const AT_ONCE_BYTES = 32 * 2 ** 20;
const TYPING_MS = 400;
const MOST_ROWS = 50;
const KINDS = { kN: "load", N: "load", g: "acceleration", "m/s2": "acceleration" };
const ROLES = {
  skipped: "left out",
  names: "names",
  units: "units",
  heading: "heading",
  samples: "samples",
};

const brief = (value) => plain(value && Number(value.toPrecision(5)));

/** One preview runs at a time. `settled()` waits for it, since it takes a heavy job's place. */
export function usePreview(values) {
  const { file, logger } = values,
    dialect = valuesOf(optionsIn("dialect"), values);
  const [state, setState] = useState({}),
    [wanted, setWanted] = useState(),
    running = useRef(Promise.resolve());
  const due = file && (file.size <= AT_ONCE_BYTES || wanted === file);
  useEffect(() => {
    setState({ busy: Boolean(due) });
    if (!due) return;
    let stale = false;
    const abort = new AbortController();
    const ask = async () => {
      if (stale) return;
      try {
        const form = formOf({ file, logger, ...dialect });
        const found = await call("POST", url("/imports/preview"), form, abort.signal);
        if (!stale) setState({ found });
      } catch (error) {
        if (!stale) setState({ error });
      }
    };
    const timer = setTimeout(
      () => (running.current = running.current.then(ask)),
      optionsIn("dialect").some((one) => one.kind !== "choice" && one.name in dialect) ? TYPING_MS : 0,
    );
    return () => {
      stale = true;
      abort.abort();
      clearTimeout(timer);
    };
  }, [file, logger, due, JSON.stringify(dialect)]);
  return {
    ...state,
    ask: file && !due && (() => setWanted(file)),
    settled: () => running.current,
  };
}

/** What the form still lacks before any of these channels gives a stress. */
function lacking({ channels, quantities, options }, { unit: chosen, coefficient }) {
  const unit = chosen || options.unit;
  const kinds = unit ? [KINDS[unit] ?? "stress"] : channels.map((one) => quantities[one.unit]);
  if (kinds.includes("stress") || kinds.includes("strain")) return null;
  if (kinds.includes("load")) return !coefficient && "It holds a load, so give the coefficient.";
  if (kinds.includes("acceleration")) {
    return (
      !coefficient &&
      "It holds an acceleration, so give the coefficient, the unsprung mass and the static load."
    );
  }
  return "No channel has a unit that gives a stress. Choose the unit.";
}

function Channels({ found: { kind, channels } }) {
  const history = kind === "history";
  const rows = channels.slice(0, MOST_ROWS).map((one) => [
    history ? `${one.column}. ${one.name}` : "cycles",
    one.unit ?? "none",
    ...[one.min, one.max].map(brief),
    ...(history
      ? [brief(one.first[0]), fixed(one.samples, 0), fixed(one.missed, 0), brief(one.rate_hz)]
      : []),
  ]);
  const more = history ? ["first", "samples", "missing", "Hz"] : [];
  return html`<${Table} label="What was understood" text=${2} rows=${rows}
      headings=${["channel", "unit", "min", "max", ...more]} />
    ${channels.length > MOST_ROWS && html`<p>And ${channels.length - MOST_ROWS} more.</p>`}`;
}

/** The lines near the top of the file, and what each was taken for. */
function Lines({ lines }) {
  const rows = lines.map(({ number, role, text }) => [number, ROLES[role], text]);
  return html`<div class="file-lines"><${Table} label="How its lines were read" text=${3}
    rows=${rows} headings=${["line", "taken for", "in the file"]} /></div>`;
}

export function Preview({ preview: { busy, found, error, ask }, values }) {
  if (ask) {
    return html`<${Notice}>
      <p>This is a large file, and a preview sends all of it.</p>
      <${Button} kind="quiet" onClick=${ask}>Preview it<//>
    <//>`;
  }
  if (busy) return html`<p aria-busy="true">Reading it…</p>`;
  if (!found) return html`<${Failure} error=${error} />`;
  const needed = lacking(found, values);
  const isNoFinding = (text) => !found.findings.some(({ message }) => text.startsWith(message));
  return html`
    <p role="status">Read as ${found.format}. ${found.simulated && html`<${Simulated} />`}</p>
    <${Channels} found=${found} />
    ${found.lines.length > 0 && html`<${Lines} lines=${found.lines} />`}
    <${Findings} findings=${found.findings} unfolded />
    <${Warnings} list=${found.warnings.filter(isNoFinding)} />
    ${needed && html`<${Notice}>${needed}<//>`}`;
}
