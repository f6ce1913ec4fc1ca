// A record's trace. Each view is fetched afresh, so it zooms from a day to single samples.

import { url, useFetch } from "../api.js";
import { Button, Failure } from "../controls.js";
import { clock, fixed, plain } from "../numbers.js";
import { html, useEffect, useRef, useState } from "../preact.js";
import { axis, colour, line, paddedRange, throughExtremes, useChart } from "./canvas.js";
import { watchGestures } from "./gestures.js";

const FEWEST_SAMPLES = 12;
const STEPS_S = [
  ...[1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1].flatMap((step) => [step, 2 * step, 5 * step]),
  ...[10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 43200, 86400, 432e3, 864e4, 864e6],
];

const decimalsFor = (step) => Math.min(Math.max(-Math.floor(Math.log10(step) + 1e-9), 0), 6);

function drawGaps(plot, trace) {
  const { ctx, bbox } = plot,
    x = (time) => plot.valToPos(time, "x", true);
  const band = 8 * devicePixelRatio;
  ctx.fillStyle = colour("warn");
  trace?.gap.forEach((gap, at) => {
    const { time_s: times, low } = trace;
    if (!gap) return;
    const left = x(times[at]),
      width = Math.max(x(times[at + 1] ?? times[at]) - left, 1.5);
    ctx.fillRect(left, bbox.top + bbox.height - band, width, band);
    if (low[at] != null) return;
    ctx.globalAlpha = 0.15;
    ctx.fillRect(left, bbox.top, width, bbox.height);
    ctx.globalAlpha = 1;
  });
}

function drawMarkers(plot, markers) {
  const { ctx, bbox } = plot,
    scale = devicePixelRatio;
  ctx.strokeStyle = ctx.fillStyle = colour("ink");
  ctx.lineWidth = 1.5 * scale;
  ctx.font = `bold ${14 * scale}px system-ui, sans-serif`;
  ctx.textAlign = "left";
  ctx.textBaseline = "top";
  ctx.setLineDash([6 * scale, 4 * scale]);
  markers.forEach((marker, at) => {
    const x = plot.valToPos(marker.time_s, "x", true);
    ctx.beginPath();
    ctx.moveTo(x, bbox.top);
    ctx.lineTo(x, bbox.top + bbox.height);
    ctx.stroke();
    ctx.fillText(`M${at + 1}`, x + 4 * scale, bbox.top + 2 * scale);
  });
}

function inWords({ low, high, gap, exact, quantity, unit }) {
  const values = [...low, ...high].filter((value) => value != null);
  const [least, most] = [Math.min, Math.max].map((end) => Number(end(...values).toPrecision(4)));
  return [
    values.length ? `: ${quantity} from ${plain(least)} to ${plain(most)} ${unit}.` : ".",
    exact ? "Every sample is shown." : "Every peak is shown.",
    gap.includes(true) ? "Bars along the bottom mark missed samples." : "",
    "Pinch to zoom, and drag to move.",
  ].join(" ");
}

/** `view` is a start and an end, or null for the whole. `onTrace` hears of each answer. */
export function Trace({ record, channel, calibration, markers, view, setView, onTrace }) {
  const timed = record.duration_s != null,
    [asked, setAsked] = useState(view);
  const query = { channel: channel.name, calibration, start_s: asked?.[0], end_s: asked?.[1] };
  const answer = useFetch(url(`/records/${record.id}/trace`, query), record.duration_s);
  const trace = answer.data ?? answer.last,
    length = trace?.length_s || 1;
  const [start, end] = view ?? [0, length];

  const now = useRef();
  now.current = {
    trace,
    markers,
    start,
    end,
    length,
    least: FEWEST_SAMPLES / (channel.rate_hz ?? 1),
  };
  const move = (from, to, factor) => {
    const { start, end, length, least } = now.current;
    const span = Math.min(Math.max((end - start) / factor, least), length);
    const first = Math.min(Math.max(start + from * (end - start) - to * span, 0), length - span);
    Object.assign(now.current, { start: first, end: first + span });
    setView(span < length ? [first, first + span] : null);
  };
  const decorate = (plot) => {
    const { ctx, bbox } = plot;
    for (const [draw, what] of [
      [drawGaps, now.current.trace],
      [drawMarkers, now.current.markers],
    ]) {
      ctx.save();
      ctx.beginPath();
      ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
      ctx.clip();
      draw(plot, what);
      ctx.restore();
    }
  };
  const times = (_, ticks, __, ___, step) => ticks.map((time) => clock(time, decimalsFor(step)));
  const [place, chart] = useChart({
    padding: [10, 30, 0, 0],
    scales: {
      x: { time: false, range: () => [now.current.start, now.current.end] },
      y: { range: (_, low, high) => paddedRange(low, high, high === low ? 1 : 0) },
    },
    axes: [
      axis({ size: 30, space: 90, ...(timed && { incrs: STEPS_S, values: times }) }),
      axis({ size: 60 }),
    ],
    series: [
      {},
      line({
        points: {
          size: 6,
          fill: () => colour("signal"),
          show: () => Boolean(now.current.trace?.exact) && now.current.trace.low.length < 200,
        },
      }),
    ],
    hooks: { draw: [decorate] },
  });
  useEffect(() => watchGestures(chart.current.over, move), []);
  useEffect(() => {
    const soon = setTimeout(() => setAsked(view), 120);
    return () => clearTimeout(soon);
  }, [view]);
  useEffect(() => {
    if (!trace) return;
    const { time_s, low, high, exact } = trace;
    chart.current.setData(exact ? [time_s, low] : throughExtremes(time_s, low, high));
    onTrace(trace);
  }, [trace, view, markers.length]);

  const decimals = decimalsFor((end - start) / 10);
  const moment = (time) => (timed ? clock(time, decimals) : `sample ${fixed(time, 0)}`);
  return html`
    <div class="chart trace" ref=${place} role="img" aria-label="The trace of ${channel.name}" />
    <${Failure} error=${answer.error} />
    <p class="caption" aria-busy=${!answer.data && !answer.error}>
      ${trace && `${moment(start)} to ${moment(end)}${inWords(trace)}`}
    </p>
    <div class="actions">
      <${Button} kind="quiet" onClick=${() => move(0.5, 0.5, 4)}>Zoom in<//>
      <${Button} kind="quiet" disabled=${!view} onClick=${() => move(0.5, 0.5, 1 / 4)}>Zoom out<//>
      <${Button} kind="quiet" disabled=${!view} onClick=${() => move(0, 0.7, 1)}>Earlier<//>
      <${Button} kind="quiet" disabled=${!view} onClick=${() => move(0.7, 0, 1)}>Later<//>
      <${Button} kind="quiet" disabled=${!view} onClick=${() => setView(null)}>Whole record<//>
    </div>
  `;
}
