// The first step's optional cards: rosettes, hot spots, and gauges with a material of their own.

import { Button, NumberField, SelectField, TextField } from "../controls.js";
import { parse } from "../numbers.js";
import { MaterialField } from "../pages/rating.js";
import { html } from "../preact.js";

const ANGLES = [
  ["0-45-90", "0°, 45°, 90°"],
  ["0-60-120", "0°, 60°, 120°"],
];
const ORDINALS = ["First", "Second", "Third"];

/** Gives a field the value under a key, and the means to change it. */
export const binder = (values, onChange) => (key) => ({
  value: values[key],
  onChange: (value) => onChange({ ...values, [key]: value }),
});

/** The same for one item of a list that is bound already. */
export const itemOf = ({ value, onChange }, at) => ({
  value: value[at],
  onChange: (item) => onChange(value.map((old, index) => (index === at ? item : old))),
});

/** The cards' part of the form, from a calibration's setup. */
export const cardsOf = (setup) => ({
  rosettes: setup?.rosettes ?? [],
  hot_spots: setup?.hot_spots ?? [],
  own: (setup?.gauges ?? [])
    .filter((one) => one.material || one.thickness_mm)
    .map(({ name, material, thickness_mm }) => ({ name, material, thickness_mm })),
});

const curveOf = (card) => ({
  material: card?.material || null,
  thickness_mm: parse(card?.thickness_mm),
});

/** Those gauges and the cards, as the route takes them. */
export const withCards = (gauges, { rosettes, hot_spots, own }) => ({
  gauges: gauges.map((gauge) => ({
    ...gauge,
    ...curveOf(own.find((one) => one.name === gauge.name)),
  })),
  rosettes: rosettes.map((one) => ({ ...one, ...curveOf(one) })),
  hot_spots: hot_spots.map((one) => ({
    ...one,
    ...curveOf(one),
    distances_mm: one.distances_mm.map((text) => parse(text)),
  })),
});

const gaugesIn = (form) => form.channels.filter((one) => one.use === "gauge");
const namesOf = (items) => items.map((one) => one.name);
const quartersIn = (form) => namesOf(gaugesIn(form).filter((one) => one.bridge === "quarter"));

/** Those of the gauges that are in no rosette and no hot spot. */
function single(form, names) {
  const taken = [...form.rosettes, ...form.hot_spots].flatMap((one) => one.channels);
  return names.filter((name) => !taken.includes(name));
}

const withoutMaterial = (form) =>
  single(form, namesOf(gaugesIn(form))).filter((name) => !namesOf(form.own).includes(name));

const GaugeField = ({ among, ...field }) =>
  html`<${SelectField} options=${[...new Set([field.value, ...among])].sort()} ...${field} />`;

const CurveFields = ({ bind, hint }) => html`
  <${MaterialField} label="Its material" unset="The housing's" hint=${hint} ...${bind("material")} />
  <${NumberField} label="Wall thickness, mm" hint="Over 25 lowers a weld class."
    ...${bind("thickness_mm")} />`;

const RosetteFields = ({ form, bind, value }) => html`
  <div class="fields">
    <${TextField} label="Rosette's name" required ...${bind("name")} />
    <${CurveFields} bind=${bind} />
  </div>
  <div class="fields">
    <${SelectField} label="Angles" options=${ANGLES} ...${bind("kind")} />
    ${value.kind.split("-").map(
      (angle, at) => html`<${GaugeField} label="Gauge at ${angle}°" among=${quartersIn(form)}
        ...${itemOf(bind("channels"), at)} />`,
    )}
  </div>`;

function HotSpotFields({ form, bind, value, onChange }) {
  const { channels, distances_mm } = value;
  const gauges = namesOf(gaugesIn(form));
  const [spare] = single(form, gauges);
  const hasThird = channels.length === 3;
  const usual = hasThird ? [0.4, 0.9, 1.4] : [0.4, 1];
  const resize = (length) =>
    onChange({
      ...value,
      channels: [...channels, spare].slice(0, length),
      distances_mm: [...distances_mm, ""].slice(0, length),
    });
  return html`
    <p>Gauges in a line before a weld, each at its distance from the toe.</p>
    <div class="fields">
      <${TextField} label="Hot spot's name" required ...${bind("name")} />
      <${CurveFields} bind=${bind} hint="FAT 100, or 90 if the fillet carries load." />
    </div>
    <div class="fields">
      ${channels.map(
        (_, at) => html`
          <${GaugeField} label="${ORDINALS[at]} gauge" among=${gauges}
            ...${itemOf(bind("channels"), at)} />
          <${NumberField} label="${ORDINALS[at]} distance, mm" required
            hint="Usually ${usual[at]} × the wall." ...${itemOf(bind("distances_mm"), at)} />`,
      )}
    </div>
    ${
      (hasThird || spare) &&
      html`<div class="actions">
        <${Button} kind="quiet" onClick=${() => resize(hasThird ? 2 : 3)}>
          ${hasThird ? "Only two gauges" : "+ Third gauge"}
        <//>
      </div>`
    }`;
}

const OwnMaterialFields = ({ form, bind }) => html`<div class="fields">
  <${GaugeField} label="Gauge" among=${withoutMaterial(form)} ...${bind("name")} />
  <${CurveFields} bind=${bind} />
</div>`;

const CARDS = [
  ["own", "Gauge's material", OwnMaterialFields],
  ["hot_spots", "Hot spot", HotSpotFields],
  ["rosettes", "Rosette", RosetteFields],
];

/** The cards that have been added. `bind` is that of the whole form. */
export const Cards = ({ form, bind }) =>
  CARDS.flatMap(([key, title, Fields]) =>
    form[key].map((card, at) => {
      const own = itemOf(bind(key), at);
      const remove = () => bind(key).onChange(form[key].filter((one) => one !== card));
      return html`<article aria-label=${title}>
        <div class="spread"><h2>${title}</h2><${Button} kind="quiet" onClick=${remove}>Remove<//></div>
        <${Fields} form=${form} bind=${binder(card, own.onChange)} ...${own} />
      </article>`;
    }),
  );

/** A button for each kind of card that the gauges still allow. */
export function AddCard({ form, bind }) {
  const gauges = single(form, namesOf(gaugesIn(form)));
  const quarters = single(form, quartersIn(form));
  const [plain] = withoutMaterial(form);
  const named = (key, stem) => `${stem}_${form[key].length + 1}`;
  const offered = [
    plain && ["own", "Gauge's material", { name: plain }],
    gauges.length >= 2 && [
      "hot_spots",
      "Hot spot",
      { name: named("hot_spots", "hot_spot"), channels: gauges.slice(0, 2), distances_mm: ["", ""] },
    ],
    quarters.length >= 3 && [
      "rosettes",
      "Rosette",
      { name: named("rosettes", "rosette"), kind: "0-45-90", channels: quarters.slice(0, 3) },
    ],
  ];
  return offered.filter(Boolean).map(
    ([key, words, card]) => html`<${Button} kind="quiet"
      onClick=${() => bind(key).onChange([...form[key], card])}>+ ${words}<//>`,
  );
}
