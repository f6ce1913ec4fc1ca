// The kinds of bridge, and a picture of how each is wired.

import { html } from "../preact.js";

// What R1 to R4 feel; null is a fixed resistor.
export const BRIDGES = {
  quarter: {
    name: "Quarter",
    arms: [null, null, null, "+ε"],
    use: "One gauge, on three wires. R3 may be a dummy gauge.",
  },
  "half-poisson": {
    name: "Half, Poisson",
    arms: [null, null, "−νε", "+ε"],
    use: "One gauge along the stress, and one across it.",
  },
  "half-bending": {
    name: "Half, bending",
    arms: [null, null, "−ε", "+ε"],
    use: "Two gauges along the stress, on opposite faces.",
  },
  "full-bending": {
    name: "Full, bending",
    arms: ["−ε", "+ε", "−ε", "+ε"],
    use: "Two gauges along the stress on each face.",
  },
  "full-bending-poisson": {
    name: "Full, bending with Poisson",
    arms: ["−νε", "+νε", "−ε", "+ε"],
    use: "On each face, one gauge along the stress and one across it.",
  },
  "full-axial-poisson": {
    name: "Full, axial with Poisson",
    arms: ["−νε", "+ε", "−νε", "+ε"],
    use: "Two gauges along a pull or a push, and two across it.",
  },
};

// Each arm's middle, its slant, and the side on which its words stand.
const ARMS = [
  [105, 60, -45, -1],
  [105, 120, 45, -1],
  [165, 120, -45, 1],
  [165, 60, 45, 1],
];

export function BridgePicture({ kind }) {
  const { name, arms, use } = BRIDGES[kind];
  return html`<figure class="bridge">
    <svg viewBox="0 0 270 180" role="img" aria-label="Wiring of the bridge: ${name}">
      <path class="ink" d="M135 30 195 90 135 150 75 90ZM135 30V18M135 150v12M75 90H60M195 90h15" />
      ${ARMS.map(
        ([x, y, slant, side], at) => html`
          <rect class=${arms[at] ? "solid" : "ink hollow"} x="-19" y="-7" width="38" height="14"
            transform="translate(${x} ${y}) rotate(${slant})" />
          <text x=${x + side * 18} y=${y < 90 ? y - 12 : y + 22}
            text-anchor=${side < 0 ? "end" : "start"}>
            R${at + 1} ${arms[at] ?? "fixed"}
          </text>`,
      )}
      <text x="135" y="13" text-anchor="middle">excitation +</text>
      <text x="135" y="176" text-anchor="middle">excitation −</text>
      <text x="56" y="94" text-anchor="end">signal −</text>
      <text x="214" y="94">signal +</text>
    </svg>
    <figcaption>${use} The filled arms are gauges. R4 is the active one.</figcaption>
  </figure>`;
}
