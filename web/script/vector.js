// Points, boxes and a little arithmetic.

/** @typedef {number[]} Vector X, Y and Z, in mm. */
/** @typedef {{ min: Vector, max: Vector }} Box */

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** @type {(from: number, to: number, share: number) => number} */
export const mix = (from, to, share) => from + (to - from) * share;

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector) => Vector} */
export const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

/** @type {(from: Vector, way: Vector, times: number) => Vector} */
export const moved = (from, way, times) => from.map((value, axis) => value + way[axis] * times);

/** @type {(points: ArrayLike<number>, index: number) => Vector} */
export const pointOf = (points, index) => [points[3 * index], points[3 * index + 1], points[3 * index + 2]];

/** @type {() => Box} */
export const emptyBox = () => ({ min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] });

/** @type {(box: Box) => boolean} */
export const isEmpty = (box) => box.min[0] > box.max[0];

/** @type {(box: Box) => number} */
export const diagonal = (box) => Math.hypot(...minus(box.max, box.min));

/** @type {(box: Box) => Vector[]} */
export const cornersOf = (box) =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [0, 1, 2].map((axis) => ((bits >> axis) & 1 ? box.max : box.min)[axis]));

/**
 * Grows a box to hold the points from `first` up to `end`.
 * @param {Box} box
 * @param {ArrayLike<number>} points
 */
export function enclose(box, points, first = 0, end = points.length / 3) {
  for (let index = 3 * first; index < 3 * end; index++) {
    const axis = index % 3;
    if (points[index] < box.min[axis]) box.min[axis] = points[index];
    if (points[index] > box.max[axis]) box.max[axis] = points[index];
  }
  return box;
}

/**
 * How far along a stretch, from 0 to 1, it comes nearest to a point. `axes` is 2 to ignore Z.
 * @param {ArrayLike<number>} points
 * @param {number} end The index of the stretch's end; it starts at the point before.
 * @param {Vector} point
 */
export function nearestShare(points, end, point, axes = 3) {
  let along = 0;
  let squared = 0;
  for (let axis = 0; axis < axes; axis++) {
    const start = points[3 * end - 3 + axis];
    const way = points[3 * end + axis] - start;
    along += way * (point[axis] - start);
    squared += way * way;
  }
  return squared > 0 ? clamp(along / squared, 0, 1) : 1;
}
