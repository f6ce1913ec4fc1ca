// A sketch of each detail of a housing, by its name in `GET /calculators/details`.
// Welds are red, the gauge is blue, and the arrow lies along the axle.

import { html } from "../preact.js";

const shape = (kind, path) => html`<path class=${kind} d=${path} />`;
const metal = (path) => shape("metal", path);
const weld = (path) => shape("weld", path);
const gauge = (x, y) => shape("solid", `M${x} ${y}h13l6 -7h-13z`);
const wall = () => metal("M6 70H124L154 34H36ZM6 70v8H124v-8zM124 70v8L154 42v-8z");

const DRAWINGS = {
  "butt-seam": () => [wall(), weld("M70 76V70L100 34"), gauge(48, 56)],
  bracket: () => [
    wall(),
    metal("M78 65V24L100 3V39ZM78 65h-7V24h7zM71 24L93 3h7L78 24z"),
    weld("M69 66H80L103 39"),
    shape("hole", "M85 34a4 7 20 1 0 8 -6a4 7 20 1 0 -8 6"),
    gauge(42, 56),
  ],
  "spring-pad": () => [
    wall(),
    metal("M56 48H108L128 24H76ZM56 48V64H108V48zM108 48V64L128 40V24z"),
    shape("hole", "M85 36a7 4 0 1 0 14 0a7 4 0 1 0 -14 0"),
    weld("M54 65H109L130 40"),
    gauge(28, 59),
  ],
  cover: () => [
    metal("M4 32H30Q44 32 52 19A38 38 0 0 1 108 19Q116 32 130 32H156V58H130Q116 58 108 71A38 38 0 0 1 52 71Q44 58 30 58H4Z"),
    weld("M53 45a27 27 0 1 0 54 0a27 27 0 1 0 -54 0"),
    shape("ink", "M66 45a14 14 0 0 1 14 -14M70 60a18 18 0 0 0 27 -10"),
    shape("solid", "M30 41h14v8h-14z"),
  ],
  "plain-plate": () => [wall(), gauge(70, 56)],
  casting: () => [
    metal("M8 8H22V20Q22 30 36 30H62Q72 30 72 18H104Q104 34 122 34H152V62H110Q80 74 36 66Q22 64 22 74V82H8Z"),
    shape("ink", "M22 47H152"),
    shape("grain", "M34 38h1M50 56h1M66 40h1M80 26h1M84 58h1M96 36h1M102 55h1M124 55h1M138 41h1M14 24h1M14 62h1M66 62h1"),
    shape("solid", "M106 35h14v8h-14z"),
  ],
};

export const DetailSketch = ({ name }) =>
  html`<svg class="sketch" viewBox="0 0 160 98" aria-hidden="true">
    ${DRAWINGS[name]?.()} ${shape("ink", "M36 91H124M43 86l-7 5l7 5M117 86l7 5l-7 5")}
  </svg>`;
