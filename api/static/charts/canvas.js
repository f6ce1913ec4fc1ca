// What the two charts against time share. They are drawn by uPlot, which is quick enough to scroll.

import { plain } from "../numbers.js";
import { useLayoutEffect, useRef } from "../preact.js";

export const colour = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

export const axis = (more) => ({
  stroke: () => colour("ink"),
  font: "13px system-ui, sans-serif",
  grid: { stroke: () => colour("grid"), width: 1 },
  ticks: { show: false },
  values: (_, ticks) => ticks.map(plain),
  ...more,
});

export const line = (more) => ({
  stroke: () => colour("signal"),
  width: 1.5,
  points: { show: false },
  ...more,
});

/** A range that holds every value, and is never so narrow that noise looks like a signal. */
export function paddedRange(low, high, least) {
  if (low == null) return [-least, least];
  const half = Math.max(0.55 * (high - low), least),
    middle = (low + high) / 2;
  return [middle - half, middle + half];
}

/** One line through both extremes of every slot, in the order in which the signal is heading. */
export function throughExtremes(times, low, high) {
  const xs = [],
    ys = [];
  times.forEach((time, at) => {
    const rising = low[at] + high[at] >= (low[at - 1] ?? 0) + (high[at - 1] ?? 0);
    const step = (times[at + 1] ?? time) - time;
    xs.push(time, time + step / 2);
    ys.push(...(rising ? [low[at], high[at]] : [high[at], low[at]]));
  });
  return [xs, ys];
}

/** Returns refs to the element, which the chart fills, and to the chart. */
export function useChart(options) {
  const place = useRef(),
    chart = useRef();
  useLayoutEffect(() => {
    const element = place.current;
    const size = () => ({ width: element.clientWidth, height: element.clientHeight });
    const plot = new uPlot(
      { ...size(), legend: { show: false }, cursor: { show: false }, ...options },
      [[], []],
      element,
    );
    const resized = new ResizeObserver(() => plot.setSize(size()));
    resized.observe(element);
    const themed = new MutationObserver(() => plot.redraw());
    themed.observe(document.documentElement, { attributeFilter: ["data-theme"] });
    chart.current = plot;
    return () => {
      resized.disconnect();
      themed.disconnect();
      plot.destroy();
    };
  }, []);
  return [place, chart];
}
