// One channel's last ten seconds.

import { html, useEffect } from "../preact.js";
import { axis, line, paddedRange, throughExtremes, useChart } from "./canvas.js";

export function Strip({ name, channel, stepS }) {
  const [place, chart] = useChart({
    padding: [8, 14, 0, 0],
    scales: {
      x: { time: false, range: [-10, 0] },
      y: { range: (_, low, high) => paddedRange(low, high, 5) },
    },
    axes: [
      axis({ size: 22, gap: 2, values: (_, ticks) => ticks.map((s) => (s ? `−${-s} s` : "now")) }),
      axis({ size: 52, space: 24 }),
    ],
    series: [{}, line()],
  });
  useEffect(() => {
    const { low = [], high = [] } = channel ?? {};
    const times = low.map((_, at) => (at - low.length) * stepS);
    chart.current.setData(throughExtremes(times, low, high));
  }, [channel]);
  return html`<div class="chart" ref=${place} role="img" aria-label="${name}, last ten seconds" />`;
}
