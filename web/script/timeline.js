// The play button, the slider, and the charts under it.

import { CHART_MARGIN, drawChart, feedChart, loadChart } from "./chart.js";
import { toolInk } from "./colours.js";
import { find, make, oncePerFrame, sizeOf } from "./dom.js";
import { clock } from "./format.js";
import { clamp, mix } from "./vector.js";

/** @import { Size } from "./dom.js" */
/** @import { Focus } from "./focus.js" */
/** @import { Scene } from "./scene.js" */

/** In seconds: the first playing speed gets through the program in about this long. */
const SHOWING = 120;
const SHORTEST_SPAN = 0.02;
const MAX_BANDS = 300;

export class Timeline {
  /** @type {number | null} The animation frame, while playing. */
  #playing = null;
  /** @type {number[] | null} */
  #drawnSpan = null;

  /**
   * @param {HTMLElement} stage
   * @param {Scene} scene
   * @param {Focus} focus
   */
  constructor(stage, scene, focus) {
    this.stage = stage;
    this.focus = focus;
    this.slider = find(stage, ".slider", HTMLInputElement);
    this.button = find(stage, ".play", HTMLButtonElement);
    this.rate = find(stage, ".rate", HTMLSelectElement);
    this.whole = find(stage, ".whole", HTMLButtonElement);
    this.holder = find(stage, ".charts", HTMLElement);
    this.charts = [feedChart(scene), ...scene.loads.map(loadChart)];
    this.shown = this.charts.slice(0, 2);
    this.canvases = this.shown.map(() => this.holder.appendChild(make("canvas", "chart")));
    const rates = [...this.rate.options].map((option) => Number(option.value));
    this.rate.value = String(rates.find((rate) => rate >= Math.max(1, focus.track.duration / SHOWING)) ?? rates.at(-1));

    this.slider.addEventListener("input", () => focus.goToTime(this.slider.valueAsNumber));
    this.button.addEventListener("click", () => (this.#playing === null ? this.#play() : this.pause()));
    this.whole.addEventListener("click", () => focus.showSpan([0, focus.track.duration]));
    this.#watchCharts();
    if (this.charts.length > 2) this.#offerLoads();
    new ResizeObserver(oncePerFrame(() => this.#drawCharts())).observe(this.holder);
    focus.follow(() => this.#follow());
    this.#follow();
  }

  pause() {
    if (this.#playing !== null) cancelAnimationFrame(this.#playing);
    this.#playing = null;
    this.button.textContent = "Play";
  }

  /**
   * The charts of the whole program, for paper.
   * @param {Size} size
   */
  plates(size) {
    const { track } = this.focus;
    return this.shown.map((chart) => {
      const canvas = make("canvas", "chart");
      drawChart(canvas, size, chart, track, [0, track.duration]);
      return canvas;
    });
  }

  #play() {
    const { focus } = this;
    let then = performance.now();
    const step = () => {
      const now = performance.now();
      const time = Math.min(focus.time + ((now - then) / 1000) * Number(this.rate.value), focus.span[1]);
      then = now;
      this.#playing = requestAnimationFrame(step);
      focus.goToTime(time);
      if (time === focus.span[1]) this.pause();
    };
    if (focus.time >= focus.span[1]) focus.goToTime(focus.span[0]);
    this.button.textContent = "Pause";
    this.#playing = requestAnimationFrame(step);
  }

  #offerLoads() {
    const choice = make("select", "load", ...this.charts.slice(1).map(({ title }) => new Option(title)));
    choice.ariaLabel = "The load to chart";
    choice.addEventListener("change", () => {
      this.shown[1] = this.charts[choice.selectedIndex + 1];
      this.#drawCharts();
    });
    this.whole.after(choice);
  }

  /** A click goes to that time, and a drag shows only that span. */
  #watchCharts() {
    const { holder, focus } = this;
    const brush = find(holder, ".brush", HTMLElement);
    const width = () => holder.clientWidth - CHART_MARGIN.left - CHART_MARGIN.right;
    const shareAt = (/** @type {PointerEvent} */ event) => clamp((event.offsetX - CHART_MARGIN.left) / width(), 0, 1);
    let start = 0;
    const dragged = (/** @type {PointerEvent} */ event) => [start, shareAt(event)].sort((a, b) => a - b);
    holder.addEventListener("pointerdown", (event) => {
      holder.setPointerCapture(event.pointerId);
      start = shareAt(event);
    });
    holder.addEventListener("pointermove", (event) => {
      brush.hidden = !holder.hasPointerCapture(event.pointerId);
      const [from, to] = dragged(event);
      brush.style.cssText = `--from:${from};--to:${to}`;
    });
    holder.addEventListener("pointerup", (event) => {
      if (!holder.hasPointerCapture(event.pointerId)) return;
      brush.hidden = true;
      const shares = dragged(event);
      const [from, to] = shares.map((share) => mix(focus.span[0], focus.span[1], share));
      if ((shares[1] - shares[0]) * width() < 4) focus.goToTime(to, undefined, "moment");
      else if (to - from >= SHORTEST_SPAN) focus.showSpan([from, to]);
    });
  }

  #follow() {
    const { time, span, track, chosen } = this.focus;
    if (chosen) this.pause();
    if (span !== this.#drawnSpan) {
      this.#drawnSpan = span;
      [this.slider.min, this.slider.max] = span.map(String);
      this.slider.style.setProperty("--tools", this.#toolBands());
      this.whole.hidden = this.focus.showsAll();
      this.#drawCharts();
    }
    this.slider.value = String(time);
    this.slider.ariaValueText = clock(time, 1);
    find(this.stage, ".clock", HTMLElement).textContent = `${clock(time, 1)} / ${clock(track.duration, 1)}`;
    this.holder.style.setProperty("--now", String((time - span[0]) / (span[1] - span[0]) || 0));
  }

  #drawCharts() {
    const { track, span } = this.focus;
    this.canvases.forEach((canvas, index) => drawChart(canvas, sizeOf(canvas), this.shown[index], track, span));
  }

  /** A gradient with a band for each tool in the span. */
  #toolBands() {
    const {
      track: { path, cutters },
      span: [start, end],
    } = this.focus;
    const [first, last] = this.focus.stretches();
    const bands = [];
    for (let stretch = first; stretch <= last && bands.length < MAX_BANDS; stretch++) {
      if (stretch < last && path.tool[stretch] === path.tool[stretch + 1]) continue;
      const ink = toolInk(cutters.indexOf(path.tool[stretch]));
      bands.push(`${ink} 0 ${(100 * (path.time[stretch] - start)) / (end - start) || 0}%`);
    }
    return `linear-gradient(to right, ${[...bands, "#c5ccd4 0 100%"].join()})`;
  }
}
