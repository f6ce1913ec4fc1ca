// Shows how far each long request has come.

import { useLongRequests } from "./jobs.js";
import { html, render } from "./preact.js";

// The first that fits the request's path names it.
const TITLES = [
  [/\.docx$/, "Making the Word report"],
  [/\/imports\/preview$/, "Reading the file"],
  [/\/imports$/, "Importing the file"],
  [/\/bench-plan$/, "Planning the bench test"],
  [/\/design\/(simulation|records|sweep)$/, "Simulating"],
  [/(\.\w+|\/samples)$/, "Making the file"],
  [/\/psd$/, "Finding the spectrum"],
  [/\/(rainflow|counts|speed)$/, "Counting the cycles"],
  [/\/(assessment|mix|housings\/.*)$/, "Working out the life"],
  [/\/compare$/, "Comparing"],
  [/./, "Working it out"],
];

const titleOf = (address) => TITLES.find(([path]) => path.test(address.split("?")[0]))[1];

function elapsed(seconds) {
  const whole = Math.floor(seconds);
  return whole < 60 ? `${whole} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
}

function Row({ request, canCancel }) {
  const { job, isCancelled } = request;
  const title = titleOf(request.address);
  // Between two steps there is nothing to measure.
  const share = job?.progress < 1 ? job.progress : null;
  const doing = job
    ? [share != null && `${Math.floor(100 * share)} %`, job.progress !== 1 && job.step]
    : ["waiting: the appliance is busy with other jobs"];
  return html`<div class="job">
    <div>
      <div class="spread">
        <b aria-live="polite">${title}…</b>${job && html`<small>${elapsed(job.elapsed_s)}</small>`}
      </div>
      ${
        share == null
          ? html`<progress key="unknown" aria-label="Progress" />`
          : html`<progress key="known" aria-label="Progress" value=${share} />`
      }
      <small class="clipped">${isCancelled ? "cancelling" : doing.filter(Boolean).join(" of ")}</small>
    </div>
    ${
      canCancel &&
      html`<button type="button" class="quiet" aria-description=${title} disabled=${isCancelled}
        onClick=${() => request.cancel()}>Cancel</button>`
    }
  </div>`;
}

/** A dialog shows those that began `since` it opened, and its own button cancels them. */
export function Progress({ since }) {
  const requests = useLongRequests().filter((one) => one.began >= (since ?? 0));
  if (!requests.length) return null;
  return html`<section class="jobs" aria-label="Under way">
    ${requests.map(
      (one) => html`<${Row} key=${one.address} request=${one} canCancel=${since == null} />`,
    )}
  </section>`;
}

render(html`<${Progress} />`, document.getElementById("jobs"));
