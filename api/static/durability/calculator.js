// A form that asks the service a question, and stores nothing.

import { call, url, useAction } from "../api.js";
import { Button, Failure, Form } from "../controls.js";
import { html, useState } from "../preact.js";

/** Its answer goes as soon as a field is changed, so that it never stands beside other numbers. */
export function Calculator({ title, path, query, show, children }) {
  const [found, setFound] = useState();
  const action = useAction();
  const address = url(path, query);
  const ask = () =>
    action.run(async () => setFound({ address, answer: await call("GET", address) }));
  return html`<article aria-label=${title}>
    <h2>${title}</h2>
    <${Form} onSubmit=${ask}>
      ${children}
      <${Failure} error=${action.error} />
      <div class="actions below"><${Button} action=${action} busy="Working…">Work it out<//></div>
    <//>
    <div role="status">${found?.address === address && show(found.answer)}</div>
  </article>`;
}
