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

/** The exponents of 1, 2, 5, 10, 20 and so on, from just under `low` to just over `high`. */
function fineTicks(low, high) {
  const steps = powerTicks(low, high + 1, Infinity).flatMap((exponent) =>
    [1, 2, 5].map((step) => exponent + Math.log10(step)),
  );
  return steps.filter((_, at) => !(steps[at + 1] <= low || steps[at - 1] >= high));
}

const power = (exponent) =>
  `10${[...String(exponent)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")}`;

/** An axis's ticks, each a value and its words, and the function that places a value on it. */
function scaleOf({ values, log, fine }, from, to, room) {
  const straight = log ? Math.log10 : (value) => value;
  const ends = [Math.min, Math.max].map((end) => straight(values.reduce((a, b) => end(a, b))));
  const most = Math.abs(to - from) / room,
    isFine = fine && 3 * (ends[1] - ends[0]) < 1.4 * most;
  const ticks = (isFine ? fineTicks : log ? powerTicks : linearTicks)(...ends, most);
  const words = (tick) => (fine ? plain(10 ** tick) : power(tick));
  return [
    ticks.map((tick) => (log ? [10 ** tick, words(tick)] : [tick, plain(tick)])),
    (value) => from + ((to - from) * (straight(value) - ticks[0])) / (ticks.at(-1) - ticks[0] || 1),
  ];
}

/** Each axis has a `label` and the `values` that it must hold; it may be `log`, and then `fine`,
 *  with plain numbers at 1, 2 and 5.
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
  const [across, toX] = scaleOf(x, left, right, 65),
    [up, toY] = scaleOf(y, bottom, top, 32);
  return html`<div ref=${place} class="figure">
    <svg viewBox="0 0 ${width} ${height}" role="img" aria-label=${title}>
      ${across.map(
        ([tick, words]) => html`
          <line class="rule" x1=${toX(tick)} x2=${toX(tick)} y1=${top} y2=${bottom} />
          <text x=${toX(tick)} y=${bottom + 18}
            text-anchor="middle">${words}</text>`,
      )}
      ${up.map(
        ([tick, words]) => html`
          <line class=${tick ? "rule" : "rule zero"} x1=${left} x2=${right} y1=${toY(tick)}
            y2=${toY(tick)} />
          <text x=${left - 9} y=${toY(tick) + 4} text-anchor="end">${words}</text>`,
      )}
      <text x=${(left + right) / 2} y=${height - 6} text-anchor="middle">${x.label}</text>
      <text transform="translate(13 ${(top + bottom) / 2}) rotate(-90)"
        text-anchor="middle">${y.label}</text>
      ${children(toX, toY)}
    </svg>
  </div>`;
}
