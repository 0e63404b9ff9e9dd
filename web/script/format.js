// Numbers as people read them.

/** @typedef {{ name: string, perMm: number, decimals: number }} Units */

/** @type {Record<"mm" | "inch", Units>} */
export const UNITS = {
  mm: { name: "mm", perMm: 1, decimals: 3 },
  inch: { name: "in", perMm: 1 / 25.4, decimals: 4 },
};

/**
 * `h:mm:ss`, with `decimals` places of a second.
 * @param {number} seconds
 */
export function clock(seconds, decimals = 0) {
  const rounded = Number(seconds.toFixed(decimals));
  const minutes = String(Math.floor(rounded / 60) % 60).padStart(2, "0");
  const rest = (rounded % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, "0");
  return `${Math.floor(rounded / 3600)}:${minutes}:${rest}`;
}

/**
 * With `digits` significant digits, and every whole one.
 * @param {number} value
 */
export function figure(value, digits = 3) {
  return String(Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
}

/**
 * As a control shows it.
 * @param {number} mm
 * @param {Units} units
 */
export function coordinate(mm, units) {
  return (mm * units.perMm).toFixed(units.decimals).replace(/^-(?=[0.]*$)/, "");
}

/**
 * The first of 1, 2, 5, 10 and so on that is at least `least`.
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((step) => step * power >= least) ?? 10);
}

/**
 * An axis from 0 that reaches `peak` in about four steps.
 * @param {number} peak
 */
export function axisTo(peak) {
  const step = roundStep((peak > 0 ? peak : 1) / 4);
  const steps = Math.max(1, Math.ceil(peak / step - 0.01));
  return { top: steps * step, ticks: Array.from({ length: steps + 1 }, (_, index) => index * step) };
}
