// Uploading a history from another logger.

import { send, url, useFetch } from "../api.js";
import { Dialog, NumberField, SelectField, TextField, useValues } from "../controls.js";
import { parse } from "../numbers.js";
import { html } from "../preact.js";

const NUMBERS = ["distance", "coefficient", "modulus", "static_load", "unsprung_mass"];
const choices = (...names) => [["", "As in the file"], ...names];

export function Upload({ onClose }) {
  const [values, bind] = useValues({});
  const materials = Object.keys(useFetch(url("/appliance")).data?.materials ?? {});
  const upload = async () => {
    const form = new FormData();
    for (const [key, value] of Object.entries(values)) {
      const given = NUMBERS.includes(key) ? parse(value) : value;
      if (given != null && given !== "") form.append(key, given);
    }
    location.hash = `#/records/${(await send("POST", "/imports", form)).id}`;
  };
  return html`<${Dialog} title="Upload a file" confirm="Upload" onConfirm=${upload}
    onClose=${onClose}>
    <label>File: CSV or other delimited text
      <input type="file" required
        onChange=${(event) => bind("file").onChange(event.target.files[0])} />
    </label>
    <div class="fields">
      <${SelectField} label="Unit" ...${bind("unit")}
        options=${choices("MPa", "Pa", "ksi", "microstrain", "strain", "kN", "N", "g", "m/s2")} />
      <${SelectField} label="Material" ...${bind("material")}
        options=${[["", "Not listed"], ...materials]} />
      <${NumberField} label="Distance, km" ...${bind("distance")} />
      <${NumberField} label="Coefficient, MPa/kN" hint="For a load or an acceleration." signed
        ...${bind("coefficient")} />
    </div>
    <details>
      <summary>More options</summary>
      <div class="fields">
        <${TextField} label="Channel" hint="A name or a column number. By default, all."
          ...${bind("channel")} />
        <${NumberField} label="Modulus, MPa" placeholder="210000" ...${bind("modulus")} />
        <${NumberField} label="Static load, kN" signed ...${bind("static_load")} />
        <${NumberField} label="Unsprung mass, kg" ...${bind("unsprung_mass")} />
        <${SelectField} label="Delimiter"
          options=${choices("comma", "semicolon", "tab", "space", "bar")} ...${bind("delimiter")} />
        <${SelectField} label="Decimal" options=${choices("point", "comma")}
          ...${bind("decimal")} />
      </div>
    </details>
  <//>`;
}
