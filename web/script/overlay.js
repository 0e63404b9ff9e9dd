// What is drawn flat over the view: the chosen lines, the findings' pins, the origin and the legend.

import { INK, SEVERITY_INK } from "./colours.js";
import { figure, roundStep } from "./format.js";
import { dot, pointOf } from "./vector.js";

/** @import { Camera } from "./camera.js" */
/** @import { Colouring } from "./colours.js" */
/** @import { Finding } from "./findings.js" */
/** @import { Units } from "./format.js" */
/** @import { Vector } from "./vector.js" */

export const PIN_RADIUS = 9;
/** A pin's head stands this many pixels above its point. */
const PIN_HEIGHT = 24;
const MAX_PINS = 40;
const MAX_TRACED = 5000;
const LEGEND_WIDTH = 250;
/** @type {[string, Vector, string][]} */
const AXES = [
  ["X", [1, 0, 0], "#d23b3b"],
  ["Y", [0, 1, 0], "#22914d"],
  ["Z", [0, 0, 1], "#2467d6"],
];

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Camera} camera
 * @param {Float64Array} points
 * @param {number[]} stretches
 */
export function traceStretches(pen, camera, points, stretches) {
  pen.beginPath();
  for (const stretch of stretches.slice(0, MAX_TRACED)) {
    const [from, to] = [stretch - 1, stretch].map((end) => camera.project(pointOf(points, end)));
    pen.moveTo(from[0], from[1]);
    pen.lineTo(to[0], to[1]);
  }
  pen.strokeStyle = INK.chosen;
  pen.lineWidth = 2;
  pen.stroke();
}

/**
 * The heads of the pins that have room, the chosen finding's first.
 * @param {Camera} camera
 * @param {Finding[]} findings
 * @param {Finding | null} chosen
 */
export function placePins(camera, findings, chosen) {
  /** @type {{ finding: Finding, x: number, y: number }[]} */
  const pins = [];
  for (const finding of chosen ? [chosen, ...findings] : findings) {
    if (!finding.at || pins.length === MAX_PINS) continue;
    const [x, foot] = camera.project(finding.at);
    const y = foot - PIN_HEIGHT;
    const isSeen = x > 0 && x < camera.size.width && foot > 0 && y < camera.size.height;
    if (isSeen && pins.every((pin) => Math.hypot(pin.x - x, pin.y - y) > 2 * PIN_RADIUS)) pins.push({ finding, x, y });
  }
  return pins;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {ReturnType<typeof placePins>} pins
 * @param {Finding | null} chosen
 */
export function drawPins(pen, pins, chosen) {
  pen.textAlign = "center";
  pen.lineWidth = 1.5;
  for (const { finding, x, y } of pins.toReversed()) {
    pen.strokeStyle = pen.fillStyle = SEVERITY_INK[finding.severity];
    polyline(pen, [x, y], [x, y + PIN_HEIGHT]);
    pen.beginPath();
    pen.arc(x, y, finding === chosen ? PIN_RADIUS + 3 : PIN_RADIUS, 0, 2 * Math.PI);
    pen.fill();
    pen.strokeStyle = pen.fillStyle = "#fff";
    pen.stroke();
    pen.fillText(String(finding.number), x, y + 0.5, 2 * PIN_RADIUS - 2);
  }
}

/**
 * The axes, at the work's origin and in a corner.
 * @param {CanvasRenderingContext2D} pen
 * @param {Camera} camera
 */
export function drawAxes(pen, camera) {
  const [origin, corner] = [camera.project([0, 0, 0]), [44, camera.size.height - 52]];
  pen.textAlign = "center";
  pen.lineWidth = 1.5;
  for (const [name, axis, ink] of AXES) {
    const way = [dot(axis, camera.right), -dot(axis, camera.up)];
    /** @type {(from: number[], pixels: number) => number[]} */
    const along = (from, pixels) => [from[0] + way[0] * pixels, from[1] + way[1] * pixels];
    pen.strokeStyle = pen.fillStyle = ink;
    polyline(pen, origin, along(origin, 16));
    polyline(pen, corner, along(corner, 24));
    if (Math.hypot(...way) > 0.2) pen.fillText(name, along(corner, 33)[0], along(corner, 33)[1]);
  }
  pen.beginPath();
  pen.arc(origin[0], origin[1], 2.5, 0, 2 * Math.PI);
  pen.fillStyle = INK.text;
  pen.fill();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Camera} camera
 * @param {Units} units
 */
export function drawRuler(pen, { scale, size }, units) {
  const length = roundStep((40 / scale) * units.perMm);
  const [left, right, y] = [96, 96 + (length / units.perMm) * scale, size.height - 32];
  drawBacking(pen, left - 6, y - 18, right - left + 12, 23);
  pen.strokeStyle = pen.fillStyle = INK.faint;
  pen.lineWidth = 1;
  polyline(pen, [left, y - 4], [left, y], [right, y], [right, y - 4]);
  pen.textAlign = "center";
  pen.fillText(`${figure(length)} ${units.name}`, (left + right) / 2, y - 10);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Camera} camera
 * @param {Colouring} colouring
 */
export function drawLegend(pen, { size }, { title, stops, labels }) {
  const width = Math.min(LEGEND_WIDTH, size.width / 2.4);
  const [left, top] = [size.width - width - 30, size.height - 50];
  drawBacking(pen, left - 20, top - 22, width + 40, 50);
  const gradient = pen.createLinearGradient(left, 0, left + width, 0);
  for (const [share, ink] of stops) gradient.addColorStop(share, ink);
  pen.fillStyle = gradient;
  pen.fillRect(left, top, width, 8);
  pen.fillStyle = INK.text;
  pen.textAlign = "center";
  pen.fillText(title, left + width / 2, top - 10, width + 30);
  for (const [share, label] of labels) pen.fillText(label, left + share * width, top + 18);
}

/**
 * Keeps text readable over the work.
 * @param {CanvasRenderingContext2D} pen
 * @param {[number, number, number, number]} box Left, top, width and height.
 */
function drawBacking(pen, ...box) {
  pen.fillStyle = "#ffffffd9";
  pen.beginPath();
  pen.roundRect(...box, 6);
  pen.fill();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[][]} points
 */
export function polyline(pen, ...points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
}
