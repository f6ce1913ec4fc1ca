// The list of duties, and one duty: its life, its roads, its cycles and its bench plan.

import { send, url, useFetch } from "../api.js";
import { Bar, Button, Dialog, Simulated, Table, Waiting } from "../controls.js";
import { plain, share } from "../numbers.js";
import { Breakdown } from "../pages/breakdown.js";
import { Files, reportFiles } from "../pages/files.js";
import { curveOf, Headline } from "../pages/life.js";
import { Lives } from "../pages/lives.js";
import { Paged } from "../pages/paged.js";
import { atCriticalGauge } from "../pages/rating.js";
import { Doubt } from "../pages/verdict.js";
import { html, useState } from "../preact.js";
import { Bench } from "./bench.js";

export function Duties() {
  const empty = html`<p>A duty mixes records of several roads by their shares of the mileage. It
    gives the life in service, and the bench test that matches it.</p>`;
  const weight = (road) => (road.share == null ? `× ${road.repeats}` : share(road.share));
  const row = ({ id, name, roads }) => html`<a href="#/duties/${id}" key=${id}>
    <span class="spread"><b>${name}</b></span>
    <small>${roads.map((road) => `${road.name} ${weight(road)}`).join(" · ")}</small>
  </a>`;
  return html`
    <div class="spread"><h1>Duties</h1><a role="button" href="#/duties/new">New duty</a></div>
    <${Paged} path="/duties" empty=${empty}>${(duties) => duties.map(row)}<//>`;
}

function Roads({ duty, mix }) {
  const rows = mix.roads.map((road, at) => {
    const { record } = duty.roads[at];
    return [
      record ? html`<a class="cell" href="#/records/${record}">${road.name}</a>` : road.name,
      html`<${Bar} share=${road.damage_share} />`,
      share(road.share),
      road.life_in_words,
    ];
  });
  const joins = mix.joins_share
    ? [["cycles between roads", html`<${Bar} share=${mix.joins_share} />`, "", ""]]
    : [];
  return html`<${Table} label="Roads" text=${2} rows=${[...rows, ...joins]}
    headings=${["road", "of the damage", "of the mileage", "life on it alone"]} />`;
}

function Cycles({ mix, breakdown: { data, error } }) {
  const block = `${plain(mix.base_km)} km`;
  return html`<article>
    <h2>Cycles in ${block} of the duty</h2>
    ${
      data
        ? html`<${Breakdown} breakdown=${data} material=${mix.material} lifeBlocks=${mix.life_blocks}
          block=${block} />`
        : html`<${Waiting} error=${error} />`
    }
  </article>`;
}

function Life({ duty, mix, accepting, change }) {
  const several = mix.channels.length > 1;
  const breakdown = useFetch(mix.critical_channel && url(`/duties/${duty.id}/rainflow`));
  return html`
    <article>
      <${Headline} result=${mix} rating=${mix} where=${several && mix.critical_channel}
        accepting=${accepting} onTarget=${(target) => change({ target })}
        onMaterial=${(name) => change(atCriticalGauge(duty.settings, mix, name))} />
      <${Doubt} doubt=${breakdown.data?.doubt} />
      <${Roads} duty=${duty} mix=${mix} />
      ${
        several &&
        html`<${Table} label="Channels" headings=${["channel", "curve", "life"]} text=${2}
          rows=${mix.channels.map((one) => [one.name, curveOf(one, mix.settings), one.life_in_words])} />`
      }
      <${Lives} rating=${mix} settings=${mix.settings} />
      <${Files} files=${reportFiles(`/duties/${duty.id}`, {}, mix.critical_channel)} />
    </article>
    ${mix.critical_channel && html`<${Cycles} mix=${mix} breakdown=${breakdown} />`}`;
}

export function Duty({ id, view }) {
  const { data, error } = useFetch(url(`/duties/${id}`)),
    [changed, setChanged] = useState();
  const duty = changed ?? data;
  if (!duty) return html`<${Waiting} error=${error} />`;
  const change = async (changes) => {
    const stored = await send("GET", `/duties/${id}`); // a bench plan may have been made since
    const settings = { ...stored.settings, ...changes };
    setChanged(await send("PUT", `/duties/${id}`, { ...stored, settings }));
  };
  const acceptOnly = (codes) => change({ accept: codes.length ? codes : null });
  // The key drops every result that was rated under other settings.
  return html`<${Rated} key=${JSON.stringify(duty.settings)} ...${{ duty, view, change }}
    accepting=${{ codes: duty.settings.accept, set: acceptOnly }} />`;
}

function Rated({ duty, view, accepting, change }) {
  const { id } = duty,
    [deleting, setDeleting] = useState(false);
  const found = useFetch(url(`/duties/${id}/mix`)),
    mix = found.data;
  const remove = async () => {
    await send("DELETE", `/duties/${id}`);
    location.hash = "#/duties";
  };
  const link = (to, words) =>
    html`<a href="#/duties/${id}${to && `/${to}`}" aria-current=${(view ?? "") === to ? "page" : null}>
      ${words}
    </a>`;
  const Body = view === "bench" ? Bench : Life;
  return html`
    <div class="spread">
      <h1>${duty.name}</h1>
      <span class="tags">${mix?.simulated && html`<${Simulated} />`}</span>
    </div>
    <nav class="tabs" aria-label="This duty">
      ${link("", "Life")} ${link("bench", "Bench plan")} ${link("edit", "Edit")}
    </nav>
    ${
      mix
        ? html`<${Body} ...${{ duty, mix, accepting, change }} />`
        : html`<${Waiting} error=${found.error} />`
    }
    <div class="actions end">
      <${Button} kind="danger" onClick=${() => setDeleting(true)}>Delete<//>
    </div>
    ${
      deleting &&
      html`<${Dialog} title="Delete this duty?" confirm="Delete for good" danger onConfirm=${remove}
        onClose=${() => setDeleting(false)}>
        <p><b>${duty.name}</b> will be gone. Its records stay.</p>
      <//>`
    }`;
}
