// A truck on a simulated road: one ride, and the life against the speed.

import { call, formOf, send, url, useAction } from "../api.js";
import { Figure } from "../charts/figure.js";
import { Lines } from "../charts/lines.js";
import {
  Button,
  Facts,
  Failure,
  FileField,
  NumberFields,
  SelectField,
  Table,
  useValues,
} from "../controls.js";
import { clock, figures, numbersIn, parse, plain, share } from "../numbers.js";
import { basisInWords } from "../pages/lives.js";
import { RatingFields, ratingIn } from "../pages/rating.js";
import { html } from "../preact.js";
import { Dot, Job, needed, usePart, usually, Verdict } from "./job.js";
import { useVehicle } from "./vehicle.js";

const ROADS = [
  ["A", "Class A: very good asphalt"],
  ["B", "Class B: good asphalt"],
  ["C", "Class C: medium asphalt"],
  ["D", "Class D: poor, or gravel"],
  ["E", "Class E: broken dirt"],
  ["F", "Class F: a rough track"],
  ["G", "Class G: across country"],
  ["H", "Class H: the roughest"],
  ["file", "From a file"],
];
const FORCES = [
  ["tyre", "Tyre force"],
  ["spring", "Spring force"],
  ["inertia", "m·z̈ + static load"],
];
const AXLES = [["", "The last"], ["1", "1, the front one"], "2", "3"];
const PACES = [
  ["", "Steady"],
  ["file", "From a file"],
];
const MADE = { length: usually("Length, km", "2"), seed: usually("Seed", "0") };
const GIVEN = { length: usually("Length, km", "all of it") };
const SPEED = { speed: needed("Speed, km/h") };
const RANGE = {
  slowest: needed("From, km/h"),
  fastest: needed("To, km/h"),
  step: needed("In steps of, km/h"),
};
const COEFFICIENT = "Coefficient, MPa/kN";
const INITIAL = { road: "E", force: "tyre", speed: "26.5", slowest: 10, fastest: 50, step: 5 };

/** The fields that both pages have, round those of `own`, and the values that they give. */
function useRoad() {
  const [values, bind] = usePart("road", INITIAL),
    [files, bindFile] = useValues({});
  const vehicle = useVehicle(bind, bindFile("vehicle")),
    given = values.road === "file";
  const fields = (own, ownFile) => html`
    <div class="fields">
      <${SelectField} label="Road" options=${ROADS} ...${bind("road")} />
      <${NumberFields} labels=${given ? GIVEN : MADE} bind=${bind} />
      ${own}
      <${SelectField} label="Axle" options=${AXLES} ...${bind("axle")} />
      <${SelectField} label="Load" options=${FORCES} ...${bind("force")} />
      ${vehicle.select}
    </div>
    ${given && html`<${FileField} label="Profile: distance_m and elevation_m" ...${bindFile("road")} />`}
    ${ownFile}
    ${vehicle.more}
    <details>
      <summary>Material and method</summary>
      <${RatingFields} bind=${bind} unset="Default" showDefault />
    </details>`;
  const asked = {
    ...(given ? { road: files.road } : { road_class: values.road }),
    ...numbersIn(values, { ...(given ? GIVEN : MADE), coefficient: [] }),
    ...ratingIn(values),
    axle: values.axle,
    force: values.force,
    vehicle: vehicle.file,
  };
  return { values, bind, files, bindFile, fields, asked };
}

function Keep({ asked }) {
  const keeping = useAction(),
    saving = useAction();
  const keep = () =>
    keeping.run(async () => {
      const record = await send("POST", "/design/records", formOf(asked));
      location.hash = `#/records/${record.id}`;
    });
  const download = () =>
    saving.run(async () => {
      const form = formOf({ ...asked, format: "csv" });
      const file = await call("POST", url("/design/simulation"), form, undefined, (a) => a.blob());
      const link = document.createElement("a");
      Object.assign(link, { href: URL.createObjectURL(file), download: "simulated-ride.csv" });
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    });
  return html`<div class="actions">
      ${
        asked.coefficient != null &&
        html`<${Button} action=${keeping} busy="Storing…" onClick=${keep}>Keep as a record<//>`
      }
      <${Button} kind="quiet" action=${saving} busy="Working…" onClick=${download}>Download CSV<//>
    </div>
    <${Failure} error=${keeping.error ?? saving.error} />`;
}

function Ridden({ ride, asked }) {
  const { trace, assessment, static_kn } = ride,
    rated = assessment?.channels[0];
  const outline = [
    ...trace.map(([time, , high]) => [time, high]),
    ...trace.map(([time, low]) => [time, low]).reverse(),
  ];
  return html`
    <${Verdict} found=${{ ...ride, ...assessment }}>
      ${rated?.verdict ?? `The load goes from ${figures(ride.min_kn)} to ${figures(ride.max_kn)} kN.`}
    <//>
    <${Facts} rows=${[
      ["Ride", `${figures(ride.distance_km)} km in ${clock(ride.duration_s)}`],
      ["Nearest class", ride.road_class],
      [`Static load, axle ${ride.axle}`, `${figures(static_kn)} kN`],
      ["Largest load", `${figures(ride.max_kn)} kN`],
      ["Off the ground", share(ride.airborne_share)],
      ["On the bump stop", share(ride.bump_stop_share)],
    ]} />
    <${Figure} title="The load against time" x=${{ label: "time, s", values: [0, ride.duration_s] }}
      y=${{ label: "load, kN", values: [0, ride.min_kn, ride.max_kn] }}>
      ${(toX, toY) => html`
        <polygon class="solid" points=${outline.map(([t, kn]) => `${toX(t)},${toY(kn)}`).join(" ")} />
        <path class="across dashed" d="M${toX(0)} ${toY(static_kn)}H${toX(ride.duration_s)}" />`}
    <//>
    <p class="caption">
      The dashed line is the static load.${" "}
      ${assessment ? basisInWords(assessment.settings) : "Give a coefficient to get a life, and to keep it as a record."}
    </p>
    <${Keep} asked=${asked} />`;
}

export function Ride() {
  const { values, bind, files, bindFile, fields, asked: common } = useRoad();
  const asked = {
    ...common,
    ...(values.pace ? { speed_file: files.speeds } : numbersIn(values, SPEED)),
  };
  const labels = {
    ...(!values.pace && SPEED),
    coefficient: [COEFFICIENT, "For a life, such as 0.8.", { signed: true }],
  };
  return html`<${Job} title="A truck on a road" path="simulation" upload values=${asked}
    about="The load on one axle, from a road of ISO 8608 or from a measured profile."
    show=${(ride) => html`<${Ridden} ride=${ride} asked=${asked} />`}>
    ${fields(
      html`<${SelectField} label="Pace" options=${PACES} ...${bind("pace")} />
        <${NumberFields} labels=${labels} bind=${bind} />`,
      values.pace &&
        html`<${FileField} label="Speeds: distance_m, speed_kmh and stop_s"
          ...${bindFile("speeds")} />`,
    )}
  <//>`;
}

function Swept({ sweep }) {
  const rated = sweep.speeds.filter((one) => one.life_km),
    points = rated.map((one) => [one.speed_kmh, one.life_km]);
  const worst = [...rated].sort((one, other) => one.life_km - other.life_km)[0];
  const unrated = sweep.speeds.find((one) => one.life_status === "no-verdict");
  const verdict = unrated
    ? `There is no verdict at ${plain(unrated.speed_kmh)} km/h.`
    : worst
      ? `The shortest life is ${worst.life_in_words}, at ${plain(worst.speed_kmh)} km/h.`
      : "No damage at any of these speeds.";
  return html`
    <${Verdict} found=${sweep}>${verdict}<//>
    ${
      worst &&
      html`<${Lines} title="Life against speed" lines=${[{ name: "life", points }]}
        x=${{ label: "speed, km/h", values: sweep.speeds.map((one) => one.speed_kmh) }}
        y=${{ label: "life, km", log: true }}>
        ${(toX, toY) => points.map(([x, y]) => html`<${Dot} kind="solid" x=${toX(x)} y=${toY(y)} />`)}
      <//>`
    }
    <${Table} label="Speeds" text=${0}
      headings=${["km/h", "life", "largest load, kN", "off the ground"]}
      rows=${sweep.speeds.map((one) => [plain(one.speed_kmh), one.life_in_words, figures(one.max_kn), share(one.airborne_share)])} />
    <p class="caption">
      ${100 * sweep.settings.survival} % of the parts outlast these lives. ${basisInWords(sweep.settings)}
    </p>`;
}

export function Sweep() {
  const { values, bind, fields, asked } = useRoad();
  const [slowest, fastest, step] = Object.keys(RANGE).map((key) => parse(values[key]));
  // The route says what is wrong with a list that is too long.
  const steps = Math.min(Math.floor(Math.abs((fastest - slowest) / step) + 1e-9) || 0, 100);
  const speeds = Array.from({ length: steps + 1 }, (_, at) =>
    Number((Math.min(slowest, fastest) + at * Math.abs(step)).toPrecision(9)),
  );
  const labels = { ...RANGE, coefficient: needed(COEFFICIENT, "Such as 0.8.", { signed: true }) };
  return html`<${Job} title="Life against speed" path="sweep" upload
    values=${{ ...asked, speeds: speeds.join() }} about="The same road is driven at each speed."
    show=${(sweep) => html`<${Swept} sweep=${sweep} />`}>
    ${fields(html`<${NumberFields} labels=${labels} bind=${bind} />`)}
  <//>`;
}
