// Uploading a history from another logger, or a table of cycles.

import { formOf, send, useLeaving } from "../api.js";
import { Dialog, FileField, NumberFields, SelectField, TextField, useValues } from "../controls.js";
import { numbersIn } from "../numbers.js";
import { OptionFields, optionsIn, valuesOf } from "../options.js";
import { html } from "../preact.js";
import { Preview, usePreview } from "./preview.js";
import { RatingFields, ratingIn } from "./rating.js";

const DISTANCE = { distance: ["Distance, km"] };

/** With no preview, as of a large file, the channel has to be typed. */
function ChannelField({ found, ...bound }) {
  if (!found) return html`<${TextField} label="Channel" placeholder="All" ...${bound} />`;
  const own = found.kind === "history" ? found.channels : [];
  const options = own.map((one) => [String(one.column), `${one.column}. ${one.name}`]);
  return html`<${SelectField} label="Channel" options=${[["", "All"], ...options]} ...${bound} />`;
}

/** Takes a logger's saved choices, and offers today's to be saved as such a file. */
function LoggerFile({ values, saved, onChange }) {
  const options = optionsIn("dialect", "signal").filter(({ name }) => name !== "channel");
  const lines = Object.entries({ ...saved, ...valuesOf(options, values) }).map(
    ([name, value]) => `${name} = ${JSON.stringify(value)}\n`,
  );
  const address = `data:application/toml;charset=utf-8,${encodeURIComponent(lines.join(""))}`;
  return html`<label>
      Saved choices for this logger, if you have them
      <input type="file" accept=".toml" onChange=${(event) => onChange(event.target.files[0])} />
    </label>
    ${
      lines.length > 0 &&
      html`<p><a role="button" class="quiet" download="logger.toml" href=${address}
        >Save these choices</a></p>`
    }`;
}

export function Upload({ onDone, onClose }) {
  const [values, bind] = useValues({});
  const preview = usePreview(values),
    leaving = useLeaving();
  const upload = async () => {
    const form = formOf({
      file: values.file,
      logger: values.logger,
      ...numbersIn(values, DISTANCE),
      ...valuesOf(optionsIn("dialect", "signal", "conversion"), values),
      ...ratingIn(values),
    });
    await preview.settled();
    if (!leaving.aborted) onDone(await send("POST", "/imports", form));
  };
  const choose = (file) => {
    bind("file").onChange(file);
    bind("channel").onChange("");
  };
  const unsure = optionsIn("dialect").some(
    ({ name }) =>
      values[name] != null ||
      preview.error?.message.includes(`“${name}”`) ||
      preview.found?.findings.some((one) => one.field === name && one.severity !== "note"),
  );
  const fieldsOf = (section) =>
    html`<${OptionFields} options=${optionsIn(section).filter(({ name }) => name !== "channel")}
      bind=${bind} unset="As in the file" showDefault />`;
  return html`<${Dialog} title="Upload a file" confirm="Upload" onConfirm=${upload}
    onClose=${onClose}>
    <${FileField} label="File: CSV, Excel or a logger's own, of a history or a table of cycles"
      ...${bind("file")} onChange=${choose} />
    <${Preview} preview=${preview} values=${values} />
    <details open=${unsure || values.logger != null || undefined}>
      <summary>If it was misread</summary>
      <div class="fields">${fieldsOf("dialect")}</div>
      <${LoggerFile} values=${values} saved=${preview.found?.options}
        onChange=${bind("logger").onChange} />
    </details>
    <div class="fields">
      <${ChannelField} found=${preview.found} ...${bind("channel")} />
      <${NumberFields} labels=${DISTANCE} bind=${bind} />
      ${fieldsOf("signal")}
    </div>
    <${RatingFields} bind=${bind} unset="The default" noMaterial="Not listed" showDefault />
    <details>
      <summary>More about the file</summary>
      <div class="fields">${fieldsOf("conversion")}</div>
    </details>
  <//>`;
}
