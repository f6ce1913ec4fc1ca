// A still plot as SVG. Unlike a canvas it takes the page's colours, so it prints in any theme.

import { plain } from "../numbers.js";
import { html, useLayoutEffect, useRef, useState } from "../preact.js";

const MARGIN = { left: 62, right: 16, top: 10, bottom: 44 };

function linearTicks(low, high, most) {
  const rough = (high - low || 1) / most,
    power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / step + 1e-3),
    last = Math.max(Math.ceil(high / step - 1e-3), first + 1);
  return Array.from({ length: last - first + 1 }, (_, at) => (first + at) * step);
}

function powerTicks(low, high, most) {
  const step = Math.ceil((high - low) / most) || 1,
    first = Math.floor(low);
  return Array.from({ length: Math.ceil((high - first) / step) + 1 }, (_, at) => first + at * step);
}

const power = (exponent) =>
  `10${[...String(exponent)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")}`;

/** Each axis has a `label` and the `values` that it must hold; `x` may be `log`.
 *  The child is a function of the two scales. */
export function Figure({ title, x, y, height = 260, children }) {
  const place = useRef(),
    [width, setWidth] = useState(480);
  useLayoutEffect(() => {
    const element = place.current;
    const resized = new ResizeObserver(() => element.clientWidth && setWidth(element.clientWidth));
    resized.observe(element);
    return () => resized.disconnect();
  }, []);
  const [left, right, top, bottom] = [
    MARGIN.left,
    width - MARGIN.right,
    MARGIN.top,
    height - MARGIN.bottom,
  ];
  const span = (values) => [Math.min(...values), Math.max(...values)];
  const across = x.log
    ? powerTicks(...span(x.values.map(Math.log10)), width / 60)
    : linearTicks(...span(x.values), width / 70);
  const up = linearTicks(...span(y.values), (bottom - top) / 32);
  const along = (ticks, from, to) => (value) =>
    from + ((to - from) * (value - ticks[0])) / (ticks[ticks.length - 1] - ticks[0]);
  const toX = along(across, left, right),
    toY = along(up, bottom, top);
  return html`<div ref=${place} class="figure">
    <svg viewBox="0 0 ${width} ${height}" role="img" aria-label=${title}>
      ${across.map(
        (tick) => html`
          <line class="rule" x1=${toX(tick)} x2=${toX(tick)} y1=${top} y2=${bottom} />
          <text x=${toX(tick)} y=${bottom + 18}
            text-anchor="middle">${(x.log ? power : plain)(tick)}</text>`,
      )}
      ${up.map(
        (tick) => html`
          <line class=${tick ? "rule" : "rule zero"} x1=${left} x2=${right} y1=${toY(tick)}
            y2=${toY(tick)} />
          <text x=${left - 9} y=${toY(tick) + 4} text-anchor="end">${plain(tick)}</text>`,
      )}
      <text x=${(left + right) / 2} y=${height - 6} text-anchor="middle">${x.label}</text>
      <text transform="translate(13 ${(top + bottom) / 2}) rotate(-90)"
        text-anchor="middle">${y.label}</text>
      ${children(x.log ? (value) => toX(Math.log10(value)) : toX, toY)}
    </svg>
  </div>`;
}
