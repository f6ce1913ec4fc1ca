// The parts of a review, which the wizard and the certificate both show.

import { useAction } from "../api.js";
import { FitPlots } from "../charts/fit.js";
import {
  Button,
  Dialog,
  Facts,
  Failure,
  Notice,
  Table,
  Tag,
  TextField,
} from "../controls.js";
import { date, figures, fixed, percent, plain } from "../numbers.js";
import { html, useState } from "../preact.js";
import { Judged, Trust } from "../trust.js";
import { isPerJack } from "./reference.js";

const SHUNT_TONES = { ok: "good", refused: "bad", skipped: "warn", missing: "info" };

const OUTCOMES = {
  good: "Every gauge follows the load on a straight line.",
  doubtful: "This calibration is in doubt.",
  bad: "This calibration cannot be used.",
  incomplete: "A step is still to do.",
};

/** A certificate is printed, so there nothing is folded away. */
export const Verdict = ({ review: { grade, findings, critical_gauge }, unfolded }) => html`<article>
  <${Judged} result=${{ trust: grade, findings }} unfolded=${unfolded}>
    ${OUTCOMES[grade]}
    ${critical_gauge && ["good", "doubtful"].includes(grade) && ` The critical gauge is ${critical_gauge}.`}
  <//>
</article>`;

export const Shunts = ({ review }) =>
  review.shunts.map(
    ({ name, status, detail, polarity }) =>
      html`<${Notice} tone=${SHUNT_TONES[status]}>
        <b class="line">${name}</b>${detail} ${polarity === "normal" && "The polarity is normal."}
      <//>`,
  );

/** Its findings stand at the head of the page. Here they only decide its trust. */
function Gauge({ gauge, position, critical, findings, children }) {
  const { name, fit, source, coefficient_mpa_per_kn: coefficient } = gauge;
  const own = findings.filter(({ channel, code }) => (channel ?? name) === name && code !== "incomplete");
  const grades = [fit?.trust, ...own.map(({ severity }) => severity)];
  const trust = ["bad", "doubtful", "good"].find((grade) => grades.includes(grade));
  const interval =
    source === "load-steps" && fit.coefficient_interval.map((end) => figures(end, 4));
  return html`<article class="gauge" aria-label=${name}>
    <div class="spread">
      <h2>${name} <small>${position}</small></h2>
      <span class="tags">
        ${critical && html`<${Tag} tone="info">Critical gauge<//>`}<${Trust} trust=${trust} />
      </span>
    </div>
    <div class="reading">
      <b>${figures(coefficient, 4)}</b> MPa/kN${" "}
      <small>(${interval ? `95 % interval ${interval[0]} to ${interval[1]}` : source ? "typed in, and not measured" : "no coefficient"})</small>
    </div>
    ${children}
    ${
      fit &&
      html`
        <${FitPlots} name=${name} fit=${fit} />
        <${Facts} rows=${[
          ["Non-linearity", percent(fit.non_linearity_percent)],
          ["Hysteresis", percent(fit.hysteresis_percent)],
          ["Repeatability", percent(fit.repeatability_percent)],
          ["Zero return", percent(fit.zero_return_percent)],
        ]} />`
    }
  </article>`;
}

function LeaveOut({ number, change, children }) {
  const [asking, setAsking] = useState(false),
    [reason, setReason] = useState("");
  return html`
    <${Button} kind="quiet" aria-label="Leave out point ${number}"
      onClick=${() => setAsking(true)}>${children}<//>
    ${
      asking &&
      html`<${Dialog} title="Leave out point ${number}?" confirm="Leave it out"
        onConfirm=${() => change("PATCH", `/points/${number}`, { left_out: reason })}
        onClose=${() => setAsking(false)}>
        <${TextField} label="Reason" hint="The point and the reason stay on the certificate."
          required value=${reason} onChange=${setReason} />
      <//>`
    }`;
}

const suspectsOf = (gauge) =>
  (gauge.fit?.points ?? []).filter((point) => point.suspect).map((point) => point.number);

/** With `change`, a suspect point can be left out. */
export function Gauges({ review, setup, change }) {
  const critical = (name) => name === review.critical_gauge;
  return html`
    ${review.rosettes.map(
      (rosette) => html`<article class="gauge">
        <div class="spread"><h2>${rosette.name}</h2>${
          critical(rosette.name) &&
          html`<${Tag}
            tone="info">Critical gauge<//>`
        }</div>
        <${Facts} rows=${[
          ["σ₁", `${figures(rosette.first_mpa_per_kn, 4)} MPa/kN`],
          ["σ₂", `${figures(rosette.second_mpa_per_kn, 4)} MPa/kN`],
          ["Angle of σ₁ from the first gauge", `${fixed(rosette.angle_deg, 1)}°`],
        ]} />
        <p class="caption">Its three gauges' coefficients are E times their strain.</p>
      </article>`,
    )}
    ${review.hot_spots.map(
      ({ name, coefficient_mpa_per_kn }) => html`<article class="gauge">
        <div class="spread"><h2>${name}</h2>${
          critical(name) && html`<${Tag} tone="info">Critical gauge<//>`
        }</div>
        <${Facts} rows=${[["At the weld's toe", `${figures(coefficient_mpa_per_kn, 4)} MPa/kN`]]} />
      </article>`,
    )}
    ${review.gauges.map(
      (gauge, at) => html`<${Gauge} gauge=${gauge} position=${setup.gauges[at].position}
        critical=${critical(gauge.name)} findings=${review.findings}>
        ${
          change &&
          suspectsOf(gauge).map(
            (number) =>
              html`<${LeaveOut} key=${number} number=${number} change=${change}>Leave out point ${number}<//>`,
          )
        }
      <//>`,
    )}
    ${
      review.steps.length > 0 &&
      html`<p class="caption">
        A coefficient is the stress at the gauge for each kN on the whole axle. Its interval covers
        the scatter and the
        tolerances of the load and the gauge factor. Percentages are of the stress between the
        lowest and the highest load.
        Neither the shunt nor a straight line checks the bridge type: a wrong one halves or doubles
        the stress.
      </p>`
    }`;
}

export function Steps({ review, reference, change }) {
  const action = useAction(),
    names = review.gauges.map((gauge) => gauge.name);
  const marked = review.steps.filter((step) => step.suspect).map((step) => step.number);
  const suspects = marked.length ? marked : review.gauges.flatMap(suspectsOf),
    places = review.gauges.find((gauge) => gauge.fit)?.fit.points;
  const typed = reference.unit && (isPerJack(reference) || reference.unit !== "kN");
  const restore = (number) =>
    action.run(() => change("PATCH", `/points/${number}`, { left_out: null }));
  const rows = review.steps.map(({ number, value, axle_load_kn, stress_mpa, left_out }, at) => [
    number,
    left_out
      ? html`<${Tag} tone="info">Left out: ${left_out}<//>`
      : suspects.includes(number)
        ? html`<${Tag} tone="warn">Suspect<//>`
        : places
          ? `${places[at].run},\u00a0${places[at].direction}`
          : "",
    ...(typed ? [plain(value)] : []),
    fixed(axle_load_kn, 1),
    ...names.map((name) => fixed(stress_mpa[name], 1)),
    ...(!change
      ? []
      : left_out
        ? [
            html`<${Button} kind="quiet" aria-label="Take back point ${number}"
              onClick=${() => restore(number)}>Take back<//>`,
          ]
        : [html`<${LeaveOut} number=${number} change=${change}>Leave out<//>`]),
  ]);
  const headings = [
    "point",
    "run",
    ...(typed ? [`${isPerJack(reference) ? "each jack" : "typed"}, ${reference.unit}`] : []),
    "whole axle, kN",
    ...names.map((name) => `${name}, MPa`),
    ...(change ? [html`<span class="unseen">action</span>`] : []),
  ];
  return html`<${Table} label="Points" text=${2} headings=${headings} rows=${rows} /><${Failure}
    error=${action.error} />`;
}

export const Comparison = ({ review }) => html`<article>
  <h2>Against this housing's last calibration</h2>
  ${
    review.previous
      ? html`<p class="caption">That was on ${date(review.previous_at)}.</p>
        <${Table} label="Comparison" headings=${["gauge", "then, MPa/kN", "now, MPa/kN", "change"]}
          rows=${review.gauges.map(
            ({ name, previous_mpa_per_kn, coefficient_mpa_per_kn, change_percent: change }) => [
              name,
              figures(previous_mpa_per_kn, 4),
              figures(coefficient_mpa_per_kn, 4),
              change == null ? "–" : `${change >= 0.005 ? "+" : ""}${percent(change)}`,
            ],
          )} />`
      : html`<p>This is its first calibration on this appliance.</p>`
  }
</article>`;
