// The program's text. Only the rows in sight exist, so a million lines scroll like a hundred.

import { find, make, oncePerFrame } from "./dom.js";
import { wheelPixels } from "./gestures.js";
import { inflate } from "./scene.js";
import { clamp } from "./vector.js";

/** @import { Focus } from "./focus.js" */
/** @import { SourceFile } from "./scene.js" */

const CHUNK_LINES = 500;
/** In pixels, as in `style/workbench.css`. */
const ROW_HEIGHT = 19;
/** Browsers limit an element's height, so a longer listing scrolls faster than its bar. */
const MAX_SCROLL = 4_000_000;
/** The groups are a comment, a G or M word, a feed, speed or tool, and a block number. */
const TOKEN =
  /((?<![\w=*/+-])\([^)]*\)?|(?<=\d)\([^)]*\)?|;.*)|((?<![A-Z_])[GM]\d+(?:\.\d)?)|((?<![A-Z_])[FST][\d.]+)|(^\/?N\d+)/g;
const TOKEN_CLASSES = ["comment", "code", "setting", "label"];

export class Listing {
  #file = 0;
  /** The rows above the first in sight. */
  #above = 0;
  /** What `scrollTop` was last set to. */
  #scrolled = 0;
  /** @type {Map<string, string[] | null>} Chunks by file and number; null while they unpack. */
  #chunks = new Map();
  #redraw = oncePerFrame(() => this.#draw());

  /**
   * @param {HTMLElement} card
   * @param {SourceFile[]} files
   * @param {Focus} focus
   */
  constructor(card, files, focus) {
    this.files = files;
    this.focus = focus;
    this.scroller = find(card, ".scroller", HTMLElement);
    this.rows = find(card, ".rows", HTMLElement);
    this.choice = find(card, ".file", HTMLSelectElement);
    this.choice.append(...files.map(({ name }) => new Option(name.split(/[/\\]/).at(-1))));
    this.choice.hidden = files.length < 2;
    this.choice.addEventListener("change", () => this.#open(this.choice.selectedIndex));
    const goTo = find(card, ".goto", HTMLInputElement);
    goTo.addEventListener("change", () => goTo.value && this.#choose(Math.round(goTo.valueAsNumber)));
    this.#watchScroller();
    new ResizeObserver(() => this.#scrollTo(this.#above)).observe(this.scroller);
    focus.follow(() => this.#follow());
    this.#open(0);
  }

  #watchScroller() {
    const { scroller } = this;
    scroller.addEventListener("scroll", () => {
      if (Math.abs(scroller.scrollTop - this.#scrolled) < 1) return;
      this.#scrolled = scroller.scrollTop;
      this.#above = scroller.scrollTop / this.#pixelsPerRow();
      this.#redraw();
    });
    scroller.addEventListener(
      "wheel",
      (event) => {
        if (this.#pixelsPerRow() === ROW_HEIGHT || event.deltaY === 0) return;
        event.preventDefault();
        this.#scrollTo(this.#above + wheelPixels(event) / ROW_HEIGHT);
      },
      { passive: false },
    );
    scroller.addEventListener("click", ({ target }) => {
      const row = target instanceof Element ? target.closest(".row") : null;
      if (row && getSelection()?.isCollapsed) this.#choose(Number(row.firstChild?.textContent));
    });
    scroller.addEventListener("keydown", (event) => {
      const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -this.#room(), PageDown: this.#room() }[event.key];
      if (!step) return;
      event.preventDefault();
      this.#choose((this.focus.place?.file === this.#file ? this.focus.place.line : 0) + step);
    });
  }

  /** @param {number} line */
  #choose(line) {
    this.focus.goToLine(this.#file, clamp(line, 1, this.files[this.#file].lines));
  }

  #room() {
    return Math.floor(this.scroller.clientHeight / ROW_HEIGHT);
  }

  #mostAbove() {
    return Math.max(0, this.files[this.#file].lines - this.#room());
  }

  #pixelsPerRow() {
    return Math.min(ROW_HEIGHT, MAX_SCROLL / this.#mostAbove());
  }

  /** @param {number} file */
  #open(file) {
    this.#file = this.choice.selectedIndex = file;
    this.rows.style.setProperty("--digits", String(String(this.files[file].lines).length));
    this.#scrollTo(0);
  }

  /** @param {number} above */
  #scrollTo(above) {
    this.#above = clamp(above, 0, this.#mostAbove());
    find(this.scroller, ".spacer", HTMLElement).style.height = `${this.#mostAbove() * this.#pixelsPerRow()}px`;
    this.scroller.scrollTop = this.#above * this.#pixelsPerRow();
    this.#scrolled = this.scroller.scrollTop;
    this.#redraw();
  }

  #follow() {
    const { place } = this.focus;
    if (!place || !this.files[place.file]) return this.#redraw();
    if (place.file !== this.#file) this.#open(place.file);
    const row = place.line - 1 - this.#above;
    if (row < 1 || row > this.#room() - 2) this.#scrollTo(place.line - 1 - Math.floor(this.#room() / 2));
    this.#redraw();
  }

  #draw() {
    const first = Math.round(this.#above) + 1;
    const count = Math.min(this.#room() + 1, this.files[this.#file].lines - first + 1);
    this.rows.replaceChildren(...Array.from({ length: count }, (_, row) => this.#row(first + row)));
  }

  /** @param {number} line */
  #row(line) {
    const { place, findings } = this.focus;
    const finding = findings.find((found) => found.place.file === this.#file && found.place.line === line);
    const row = make("div", `row ${finding?.severity ?? ""}`, make("span", "line", String(line)), ...this.#text(line));
    if (place?.file === this.#file) {
      row.classList.toggle("current", line === place.line);
      row.classList.toggle("within", line >= place.lines[0] && line <= place.lines[1]);
    }
    return row;
  }

  /** @param {number} line */
  #text(line) {
    const number = Math.floor((line - 1) / CHUNK_LINES);
    const [key, packed] = [`${this.#file} ${number}`, this.files[this.#file].chunks[number]];
    if (packed === undefined) return [make("span", "comment", "left out to fit the page")];
    if (!this.#chunks.has(key)) {
      this.#chunks.set(key, null);
      void inflate(packed).then((bytes) => {
        this.#chunks.set(key, new TextDecoder().decode(bytes).split("\n"));
        this.#redraw();
      });
    }
    return highlighted(this.#chunks.get(key)?.[(line - 1) % CHUNK_LINES] ?? "");
  }
}

/** @param {string} block */
function highlighted(block) {
  /** @type {(Node | string)[]} */
  const pieces = [];
  let done = 0;
  for (const match of block.matchAll(TOKEN)) {
    pieces.push(
      block.slice(done, match.index),
      make("span", TOKEN_CLASSES[match.slice(1).findIndex(Boolean)], match[0]),
    );
    done = match.index + match[0].length;
  }
  return [...pieces, block.slice(done)];
}
