// A saved calibration, laid out to be printed.

import { url, useFetch } from "../api.js";
import { Button, Facts, Notice, Table, Waiting } from "../controls.js";
import { dated } from "../dates.js";
import { fixed, plain } from "../numbers.js";
import { html, useEffect } from "../preact.js";
import { BRIDGES } from "../wizard/bridges.js";
import { Comparison, Gauges, Shunts, Steps, Verdict } from "../wizard/findings.js";
import { referenceInWords } from "../wizard/reference.js";
import { housingOf } from "./calibrations.js";

/** A fact for each hot spot, and for each gauge or rosette that has a curve of its own. */
const statedAt = ({ gauges, rosettes, hot_spots }) =>
  [...gauges, ...rosettes, ...hot_spots]
    .map(({ name, material, thickness_mm, channels, distances_mm }) => [
      `At ${name}`,
      [
        distances_mm?.map((mm, at) => `${channels[at]} ${plain(mm)} mm`).join(", ").concat(" from the toe"),
        material,
        thickness_mm && `a wall of ${plain(thickness_mm)} mm`,
      ]
        .filter(Boolean)
        .join("; "),
    ])
    .filter(([, words]) => words);

export function Certificate({ id, status }) {
  const { data, error } = useFetch(url(`/calibrations/${id}`));
  useEffect(() => {
    const foot = data ? `Calibration no. ${data.version}, ${housingOf(data)}` : "";
    document.documentElement.style.setProperty("--foot", `"${CSS.escape(foot)}"`);
    return () => document.documentElement.style.removeProperty("--foot");
  }, [data]);
  if (!data) return html`<${Waiting} error=${error} />`;
  const { setup, review, reference, channels } = data,
    { housing } = setup;
  const staticLoad = channels[0].static_load_kn;
  return html`
    <div class="spread">
      <h1>Calibration certificate no. ${data.version}</h1>
      <div class="actions screen">
        <${Button} kind="quiet" onClick=${() => print()}>Print<//>
        ${id === status.calibration && html`<a role="button" href="#/live">Take a record</a>`}
      </div>
    </div>
    ${
      data.simulated &&
      html`
        <${Notice} tone="warn"><b>Simulated.</b> This is of the simulated rig, and of no real
          housing.<//>
        <div class="watermark" aria-hidden="true">SIMULATED</div>`
    }
    <${Verdict} review=${review} unfolded />
    <article>
      <${Facts} rows=${[
        ["Housing", housing.name],
        ["Serial number", housing.serial || "none"],
        [data.dated_by ? "Date" : "Date on the Pi", dated(data.created_at, data.dated_by)],
        ["Mounted", housing.mount === "bench" ? "on a bench" : "on a jacked vehicle"],
        ["Rated axle load", `${plain(housing.rated_load_kn)} kN`],
        ["Material", housing.material ?? "not listed"],
        ...(housing.required_life_km
          ? [["Required life", `${fixed(housing.required_life_km, 0)} km`]]
          : []),
        ...statedAt(setup),
        [
          "E, ν, yield",
          `${fixed(housing.modulus_mpa, 0)} MPa, ${housing.poisson}, ${plain(housing.yield_mpa)} MPa`,
        ],
        ["Zero", staticLoad ? `under ${plain(staticLoad)} kN on the axle` : "unloaded"],
      ]} />
      ${reference && html`<p>${referenceInWords(reference)}</p>`}
      <${Table} label="Gauges" text=${3}
        headings=${["gauge", "position", "bridge", "gauge factor", "Ω", "lead, Ω", "hot-spot factor"]}
        rows=${setup.gauges.map((gauge) => [
          gauge.name,
          gauge.position || "–",
          BRIDGES[gauge.bridge].name,
          `${gauge.gauge_factor} ± ${gauge.gauge_factor_tolerance_percent} %`,
          gauge.resistance_ohm,
          gauge.lead_ohm,
          gauge.hot_spot_factor,
        ])} />
      ${setup.load_cells.map(
        (cell) =>
          html`<p>${cell.name}: a load cell of ${plain(cell.sensitivity_mv_per_v)} mV/V at ${plain(cell.capacity_kn)} kN.</p>`,
      )}
      <h2>Shunt</h2>
      <${Shunts} review=${review} />
    </article>
    <${Gauges} review=${review} setup=${setup} />
    <${Comparison} review=${review} />
    ${
      reference &&
      html`<article><h2>Points</h2><${Steps} review=${review}
        reference=${reference} /></article>`
    }
    <p class="caption">Calibration ${data.id}</p>
    <div class="signature"><span>Calibrated by</span><span>Date</span><span>Signature</span></div>
  `;
}
