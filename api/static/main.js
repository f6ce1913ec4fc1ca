// The frame: navigation, the state of the connection, and the page that the address names.

import { url, usePoll } from "./api.js";
import { Notice, Simulated, Waiting } from "./controls.js";
import { useLentTime } from "./dates.js";
import { Design } from "./design/design.js";
import { Durability, PARTS } from "./durability/durability.js";
import { useOptions } from "./options.js";
import { Login } from "./pages/access.js";
import { Calibrations } from "./pages/calibrations.js";
import { Certificate } from "./pages/certificate.js";
import { FaultBar, Faults } from "./pages/gauges.js";
import { Live } from "./pages/live.js";
import { Trouble } from "./pages/planning.js";
import { Records } from "./pages/records.js";
import { RigPanel } from "./pages/rig.js";
import { Setup } from "./pages/setup.js";
import { html, render, useEffect, useState } from "./preact.js";
import { Record } from "./record/record.js";
import { showTheme } from "./theme.js";
import { Wizard } from "./wizard/wizard.js";

const TABS = {
  live: "Live",
  records: "Records",
  duties: "Durability",
  design: "Design",
  calibrations: "Calibrations",
  setup: "Setup",
};

function useRoute() {
  const read = () => location.hash.split("/").slice(1);
  const [route, setRoute] = useState(read);
  useEffect(() => {
    addEventListener("hashchange", () => {
      setRoute(read());
      scrollTo(0, 0);
    });
  }, []);
  return route;
}

function Page({ tab, item, view, status }) {
  const id = encodeURIComponent(item ?? "");
  if (Object.hasOwn(PARTS, tab)) return html`<${Durability} tab=${tab} id=${id} view=${view} />`;
  switch (tab) {
    case "records":
      return id ? html`<${Record} key=${id} id=${id} />` : html`<${Records} status=${status.data} />`;
    case "calibrations":
      return id
        ? html`<${Certificate} id=${id} status=${status.data} />`
        : html`<${Calibrations} status=${status.data} />`;
    case "design":
      return html`<${Design} part=${item} status=${status.data} />`;
    case "wizard":
      return html`<${Wizard} step=${item} status=${status.data} />`;
    case "setup":
      return html`<${Setup} status=${status} />`;
    default:
      return html`<${Live} status=${status} />`;
  }
}

function App() {
  const [asked, item, view] = useRoute(),
    status = usePoll(url("/status"), 250),
    options = useOptions(Boolean(status.data)),
    wrongTime = useLentTime(status);
  // A service that only shows a store has no Live page and no wizard.
  const isViewer = status.data?.channels.length === 0,
    tabs = Object.entries(TABS).filter(([key]) => !isViewer || key !== "live");
  const tab = isViewer && !(asked in PARTS) && !tabs.some(([key]) => key === asked) ? "records" : asked;
  const [rigOpen, setRigOpen] = useState(sessionStorage.getItem("rig") === "true");
  const current =
    tab === "wizard" ? "calibrations" : tab in PARTS ? "duties" : tab in TABS ? tab : "live";
  useEffect(() => sessionStorage.setItem("rig", rigOpen), [rigOpen]);
  useEffect(() => void (document.title = `${TABS[current]} · axlegauge`), [current]);
  const { simulated, recording } = status.data ?? {};
  if (status.error?.status === 401) return html`<main><${Login} /></main>`;
  return html`
    <header>
      <div class="bar">
        <div class="brand">
          <img src="/static/icon.svg" alt="" /><b>axlegauge</b>
          ${simulated && html`<${Simulated} />`}
          ${recording && status.fresh && html`<span class="recording">● REC</span>`}
        </div>
        <nav aria-label="Pages">
          ${tabs.map(
            ([key, name]) =>
              html`<a href="#/${key}" aria-current=${key === current ? "page" : null}>${name}</a>`,
          )}
          ${
            simulated &&
            html`<button aria-expanded=${rigOpen}
              onClick=${() => setRigOpen(!rigOpen)}>Rig</button>`
          }
        </nav>
      </div>
      ${
        status.fresh === false &&
        html`<div class="lost" role="alert">
          <b>✕ No connection.</b> Nothing here is live. Trying again…
        </div>`
      }
      ${status.fresh && current !== "live" && tab !== "wizard" && html`<${FaultBar} status=${status.data} />`}
    </header>
    <main>
      ${status.data && html`<${Trouble} status=${status.data} />`}
      ${wrongTime && html`<${Notice} tone="warn">${wrongTime} Until then, records may get a wrong date.<//>`}
      ${recording && status.fresh && current !== "live" && html`<${Faults} status=${status.data} />`}
      ${options.error && html`<${Waiting} error=${options.error} />`}
      ${options.data && html`<${Page} tab=${tab} item=${item} view=${view} status=${status} />`}
    </main>
    ${simulated && rigOpen && html`<${RigPanel} />`}
  `;
}

showTheme();
render(html`<${App} />`, document.getElementById("app"));
