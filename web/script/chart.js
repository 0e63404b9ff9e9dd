// A value against time. Each column of pixels shows its mean and its whole range, so that no
// dip or peak is lost in a long program.

import { INK } from "./colours.js";
import { freshPen } from "./dom.js";
import { axisTo, clock, figure, roundStep } from "./format.js";
import { polyline } from "./overlay.js";
import { KIND } from "./track.js";
import { clamp, mix } from "./vector.js";

/** @import { Size } from "./dom.js" */
/** @import { Load, Scene } from "./scene.js" */
/** @import { Track } from "./track.js" */

/**
 * @typedef {object} Series
 * @property {string} name
 * @property {string} ink
 * @property {boolean} filled
 * @property {(stretch: number, waypoint: number) => number} value At one end of a feed move's stretch.
 * @typedef {{ title: string, series: Series[] }} Chart
 */

/** In pixels. `style/workbench.css` lines the slider up with the sides. */
export const CHART_MARGIN = { left: 56, right: 16, top: 20, bottom: 18 };
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600];

/**
 * @param {Scene} scene
 * @returns {Chart}
 */
export function feedChart({ path, units }) {
  return {
    title: `Feed, ${units.name}/min`,
    series: [
      { name: "actual", ink: INK.accent, filled: true, value: (_, at) => path.speed[at] * units.perMm },
      { name: "programmed", ink: INK.text, filled: false, value: (at) => path.feed[at] * units.perMm },
    ],
  };
}

/**
 * @param {Load} load
 * @returns {Chart}
 */
export function loadChart({ name, unit, values }) {
  return {
    title: `${name}, ${unit}`,
    series: [{ name: "", ink: INK.load, filled: true, value: (_, at) => values[at] }],
  };
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Size} size
 * @param {Chart} chart
 * @param {Track} track
 * @param {number[]} span
 */
export function drawChart(canvas, size, { title, series }, track, span) {
  const pen = freshPen(canvas, size);
  const { left, right, top, bottom } = CHART_MARGIN;
  const [width, floor] = [size.width - left - right, size.height - bottom];
  if (width < 1) return;
  const ranges = series.map((one) => columnRanges(one, track, span, Math.round(width * size.density)));
  const axis = axisTo(Math.max(0, ...ranges.flatMap(({ high }) => Math.max(...high))));
  const level = (/** @type {number} */ value) => mix(floor, top, value / axis.top);

  pen.textAlign = "right";
  [pen.strokeStyle, pen.fillStyle] = [INK.rule, INK.faint];
  for (const tick of axis.ticks) {
    polyline(pen, [left, level(tick)], [left + width, level(tick)]);
    pen.fillText(figure(tick), left - 10, level(tick));
  }
  drawTimes(pen, span, width, floor + 10);
  series.forEach(({ ink, filled }, index) => {
    const { low, high, mean } = ranges[index];
    pen.fillStyle = ink;
    high.forEach((most, column) => {
      if (most < 0) return;
      const [x, across] = [left + column / size.density, 1 / size.density];
      for (const [upper, lower, opacity] of filled
        ? [
            [most, 0, 0.1],
            [most, low[column], 0.3],
          ]
        : []) {
        pen.globalAlpha = opacity;
        pen.fillRect(x, level(upper), across, level(lower) - level(upper));
      }
      pen.globalAlpha = 0.9;
      const thickness = filled ? 2 : 1;
      pen.fillRect(x, level(filled ? mean[column] : most) - thickness / 2, across, thickness);
    });
  });
  pen.globalAlpha = 1;
  pen.textAlign = "left";
  let x = left;
  for (const { name, ink } of [{ name: title, ink: INK.text }, ...series.filter((one) => one.name)]) {
    const label = name === title ? name : `— ${name}`;
    pen.fillStyle = ink;
    pen.fillText(label, x, 8);
    x += pen.measureText(label).width + 14;
  }
}

/**
 * The lowest, mean and highest value in each column; the highest is -1 where nothing moves at feed.
 * @param {Series} series
 * @param {Track} track
 * @param {number[]} span
 * @param {number} columns
 */
function columnRanges({ value }, track, [start, end], columns) {
  const [low, high] = [new Float64Array(columns).fill(Infinity), new Float64Array(columns).fill(-1)];
  const [sum, covered] = [new Float64Array(columns), new Float64Array(columns)];
  const { time, kind } = track.path;
  const perSecond = columns / (end - start);
  for (let stretch = Math.max(1, track.stretchAt(start)); stretch < track.count && time[stretch - 1] < end; stretch++) {
    if (kind[stretch] !== KIND.feed) continue;
    const from = (time[stretch - 1] - start) * perSecond,
      to = (time[stretch] - start) * perSecond;
    const first = value(stretch, stretch - 1),
      last = value(stretch, stretch);
    for (let column = Math.max(0, Math.floor(from)); column <= to && column < columns; column++) {
      const weight = (Math.min(to, column + 1) - Math.max(from, column)) / 2 + 1e-9;
      for (let side = 0; side < 2; side++) {
        const here = mix(first, last, to > from ? clamp((column + side - from) / (to - from), 0, 1) : side);
        low[column] = Math.min(low[column], here);
        high[column] = Math.max(high[column], here);
        sum[column] += here * weight;
        covered[column] += weight;
      }
    }
  }
  return { low, high, mean: sum.map((total, column) => total / covered[column]) };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[]} span
 * @param {number} width
 * @param {number} y
 */
function drawTimes(pen, [start, end], width, y) {
  const least = ((end - start) * 90) / width;
  if (!(least > 0)) return;
  const step =
    least < 0.5 ? roundStep(least) : (CLOCK_STEPS.find((whole) => whole >= least) ?? 3600 * roundStep(least / 3600));
  const decimals = clamp(-Math.floor(Math.log10(step)), 0, 4);
  pen.textAlign = "center";
  for (let count = Math.ceil(start / step); count * step <= end; count++) {
    const x = ((count * step - start) / (end - start)) * width;
    if (x < width - 12) pen.fillText(clock(count * step, decimals), CHART_MARGIN.left + x, y);
  }
}
