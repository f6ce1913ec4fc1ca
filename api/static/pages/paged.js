// A list that is paged by cursor, with the newest first.

import { url, usePoll } from "../api.js";
import { Button, Tag, Waiting } from "../controls.js";
import { html, useState } from "../preact.js";

/** The child is a function of the page's items. Give it a `key` that changes with `query`. */
export function Paged({ path, query, empty, everyMs = 2000, children }) {
  const [cursors, setCursors] = useState([]);
  const page = usePoll(url(path, { ...query, limit: 20, cursor: cursors[0] }), everyMs);
  if (!page.data) return html`<${Waiting} error=${page.error} />`;
  const { items, next, damaged } = page.data;
  return html`
    ${
      damaged > 0 &&
      html`<p role="alert"><${Tag} tone="bad">Damaged<//> Something is left out here, because it is
        damaged in the store. Run “axlegauge check”.</p>`
    }
    ${
      items.length
        ? html`<div class="list">${children(items)}</div>`
        : html`<div class="empty">${empty}</div>`
    }
    ${
      (next || cursors.length > 0) &&
      html`<div class="actions">
        <${Button} kind="quiet" disabled=${!cursors.length}
          onClick=${() => setCursors(cursors.slice(1))}>Newer<//>
        <${Button} kind="quiet" disabled=${!next}
          onClick=${() => setCursors([next, ...cursors])}>Older<//>
      </div>`
    }`;
}
