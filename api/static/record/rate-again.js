// Choosing another calibration, curve or method for a record, or a duty to tell it in.

import { url, useFetch } from "../api.js";
import { Dialog, SelectField, useValues } from "../controls.js";
import { date } from "../numbers.js";
import { housingOf } from "../pages/calibrations.js";
import { DutyField, RatingFields, ratingIn } from "../pages/rating.js";
import { html } from "../preact.js";

export function RateAgain({ record, query, gauges, onChosen, onClose }) {
  const [values, bind] = useValues(query),
    { calibration, duty, accept } = values;
  const { data } = useFetch(!record.file && url("/calibrations", { limit: 50 }));
  const others = (data?.items ?? [])
    .filter((one) => one.simulated === record.simulated && one.id !== record.calibration)
    .map((one) => [one.id, `No. ${one.version}, ${housingOf(one)}, ${date(one.created_at)}`]);
  const choose = () => {
    onChosen({
      ...(calibration && { calibration }),
      ...(accept && { accept }),
      ...(duty ? { duty } : ratingIn(values)),
    });
    scrollTo(0, 0);
  };
  return html`<${Dialog} title="Rate it another way" confirm="Rate it" onConfirm=${choose}
    onClose=${onClose}>
    ${
      !record.file &&
      html`<${SelectField} label="Rate it under the calibration" ...${bind("calibration")}
        options=${[["", record.calibration ? "Its own" : "None"], ...others]} />`
    }
    <${DutyField} ...${bind("duty")} />
    ${!duty && html`<${RatingFields} bind=${bind} gauges=${gauges} unset="As the record has it" />`}
  <//>`;
}
