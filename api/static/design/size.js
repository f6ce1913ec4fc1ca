// From a required bench life to the allowed stress, the section, and the norm's checks.

import { Lines } from "../charts/lines.js";
import { Facts, NumberFields, SelectField, Table, Tag, TextField } from "../controls.js";
import { figures, numbersIn, plain } from "../numbers.js";
import { labelOf, optionNamed } from "../options.js";
import { MaterialField } from "../pages/rating.js";
import { html } from "../preact.js";
import { Dot, fraction, Job, needed, usePart, usually, Verdict } from "./job.js";

const LIFE = {
  cycles: needed("Bench life, cycles"),
  load_ratio: ["Load ratio", "Minimum over maximum.", { signed: true, placeholder: "0" }],
  load: ["Bench's maximum, kN", "With it, a section is sized."],
};
const LOADINGS = [
  ["bending", "Bending"],
  ["torsion", "Torsion"],
  ["tension", "Tension"],
];
const FOUND = "to be found";
const RATED = { rated_load: ["Rated load, kN"] };
const MEMBER = {
  bending: {
    arm: needed("Arm, mm", "From a wheel to its spring."),
    section: usually("Section modulus, cm³", FOUND),
    ...RATED,
    track: ["Track, mm"],
    height: ["Section's height, mm"],
    mass: ["Vibrating mass, kg"],
    modulus: usually("E, MPa", "210000"),
  },
  torsion: {
    arm: needed("Arm, mm", "Of the torque."),
    section: usually("Polar modulus, cm³", FOUND),
    ...RATED,
  },
  tension: { section: usually("Area, cm²", FOUND) },
};
const NORMS = ["axle-beam", "steered-housing", "ball-support"];
const declared = (...names) =>
  Object.fromEntries(names.map(optionNamed).map((one) => [one.name, [labelOf(one), one.help]]));
const MORE = {
  survival: usually("Survival, %", "50", "It needs the scatter."),
  ...Object.fromEntries(
    Object.entries({
      notch: "Notch factor kσ",
      size: "Size factor kd",
      surface: "Roughness factor kF",
      hardening: "Hardening factor kv",
      anisotropy: "Anisotropy factor kA",
    }).map(([key, label]) => [key, usually(label, "1")]),
  ),
};
const LIST = "With spaces between.";

/** A comma with no space after it is a decimal one, as in every other field. */
const listOf = (text = "") => {
  const parts = text.split(/[;\s]+|,\s+/).filter(Boolean);
  return parts.map((one) => one.replace(/,$/, "").replace(",", ".")).join();
};

function Sized({ found }) {
  const { checks, settings, section, section_unit: unit } = found,
    stress = (mpa) => `${figures(mpa, 4)} MPa`;
  const rows = checks.map((one) => [
    one.name,
    html`<${Tag} tone=${one.passes ? "good" : "bad"}>${one.passes ? "Passes" : "Fails"}<//>`,
    `${figures(one.value)} ${one.unit}`,
    `${one.at_least ? "≥" : "≤"} ${figures(one.limit)}`,
    figures(one.section, 4),
  ]);
  return html`
    <${Verdict} found=${found} />
    <${Facts} rows=${[
      ["Allowed, fully reversed", stress(found.reversed_amplitude_mpa)],
      [`Allowed at a ratio of ${plain(found.load_ratio)}`, stress(found.allowed_amplitude_mpa)],
      section && [
        `${found.factor === 1 ? "Part's" : "Specimen's"} limit needed at ${figures(section, 4)} ${unit}`,
        stress(found.endurance_limit_needed_mpa),
      ],
    ]} />
    ${
      section &&
      html`<${Table} label="Checks" text=${2} rows=${rows}
        headings=${["check", "result", "value", "limit", `needs, ${unit}`]} />`
    }
    ${found.not_checked.length > 0 && html`<p>Not checked: ${found.not_checked.join("; ")}.</p>`}
    <${Lines} title="Allowed amplitude against the required life" height=${260}
      lines=${[{ name: "allowed", points: found.allowed_by_cycles }]}
      x=${{ label: "required life, cycles", log: true }}
      y=${{ label: "amplitude, MPa", values: [0, found.amplitude_mpa ?? 0] }}>
      ${(toX, toY) => html`<${Dot} x=${toX(found.cycles)}
        y=${toY(found.amplitude_mpa ?? found.allowed_amplitude_mpa)} />`}
    <//>
    <p class="caption">
      The line is what is allowed${section ? ", and ● is this section" : ""}. Curve${" "}
      ${settings.material}, with a limit of ${plain(settings.endurance_limit_mpa)} MPa${found.factor === 1 ? "" : ` over K = ${figures(found.factor, 4)}`};${" "}
      ${plain(100 * settings.survival)} % of the parts last the required cycles.
    </p>`;
}

export function Size() {
  const [values, bind] = usePart("size", { loading: "bending" });
  const { loading } = values,
    member = String(values.load ?? "").trim() && MEMBER[loading];
  const strengths = declared("tensile_strength", "yield_strength"),
    more = { ...declared("endurance_limit", "knee", "slope", "psi", "scatter"), ...MORE };
  const asked = {
    ...numbersIn(values, { ...LIFE, ...member, ...strengths, ...more }),
    survival: fraction(values.survival),
    material: values.material,
    ...(member && {
      loading,
      norm: values.norm,
      natural: listOf(values.natural),
      excitation: listOf(values.excitation),
    }),
  };
  return html`<${Job} title="Size a section" path="size" values=${asked}
    about="The allowed stress for a bench life, and the section or the endurance limit that it needs."
    show=${(found) => html`<${Sized} found=${found} />`}>
    <div class="fields">
      <${NumberFields} labels=${LIFE} bind=${bind} />
      <${MaterialField} unset="Default" ...${bind("material")} />
    </div>
    ${
      member &&
      html`<div class="fields">
        <${SelectField} label="Loading" options=${LOADINGS} ...${bind("loading")} />
        <${NumberFields} labels=${{ ...member, ...strengths }} bind=${bind} />
        ${loading === "bending" && html`<${SelectField} label="Norm" options=${NORMS} ...${bind("norm")} />`}
        <${TextField} label="Excitations, Hz" hint=${LIST} ...${bind("excitation")} />
        <${TextField} label="Natural frequencies, Hz" hint=${LIST} ...${bind("natural")} />
      </div>`
    }
    <details>
      <summary>The curve's values, and factors that make a specimen's curve a part's</summary>
      <div class="fields"><${NumberFields} labels=${more} bind=${bind} /></div>
    </details>
  <//>`;
}
