// Turns a tool's outline into surfaces.

import { INK } from "./colours.js";

/** @import { Outline, Profile, Surface } from "./scene.js" */

const LATHE_STEPS = 48;

/**
 * A tool whose shape is not known is shown as a pointer.
 * @param {Outline} outline
 * @param {number} pointerLength
 * @returns {{ surface: Surface, ink: string, opacity: number }[]}
 */
export function toolPieces({ cutter, shank, holder }, pointerLength) {
  const pointer = [
    [0, 0],
    [pointerLength / 6, pointerLength],
  ];
  const pieces = [
    { profile: cutter.length > 0 ? cutter : pointer, ink: INK.cutter, opacity: 0.8 },
    { profile: shank, ink: INK.shank, opacity: 0.8 },
    { profile: holder, ink: INK.holder, opacity: 0.16 },
  ];
  const given = pieces.filter(({ profile }) => profile.length > 0);
  return given.map(({ profile, ink, opacity }) => ({ surface: turned(profile), ink, opacity }));
}

/**
 * @param {Profile} profile
 * @returns {Surface}
 */
function turned(profile) {
  const closed = [[0, profile[0][1]], ...profile, [0, profile[profile.length - 1][1]]];
  const [at, faces] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
  closed.forEach(([radius, height], ring) => {
    for (let step = 0; step < LATHE_STEPS; step++) {
      const angle = (2 * Math.PI * step) / LATHE_STEPS;
      at.push(radius * Math.cos(angle), radius * Math.sin(angle), height);
      const [here, next] = [step, (step + 1) % LATHE_STEPS].map((place) => ring * LATHE_STEPS + place);
      if (ring > 0) faces.push(here - LATHE_STEPS, next - LATHE_STEPS, next, here - LATHE_STEPS, next, here);
    }
  });
  return { at: new Float32Array(at), faces: new Uint32Array(faces), edges: new Uint32Array(), shades: null };
}
