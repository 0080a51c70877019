import { h } from '../dom.js';

const LINE_HEIGHT = 24;
const LINES = 11;
// Browsers cap an element's height, Firefox at 17 million pixels. Beyond this, a pixel scrolls further than a pixel.
const TALLEST = 8_000_000;

/** What a grid shows. Its cells are numbered in reading order. */
export interface Content {
  columns: number;
  cellCount: number;
  headings: HTMLElement[];
  /** The lines from `start` up to `end`, each with its heading first. */
  lines(start: number, end: number): Promise<HTMLElement[][]>;
  onPick(cell: number): void;
}

/** A table of any length that renders only the lines in view. The mouse and the keyboard pick a cell. */
export class Grid {
  readonly #box: HTMLElement;
  readonly #table = h('table', { role: 'presentation' });
  readonly #spacer = h('div', {}, this.#table);
  #content: Content | undefined;
  #first = 0;
  #cursor = 0;
  /** The scroll position that `#first` was last matched with. */
  #top = 0;
  #drawn = 0;

  constructor(box: HTMLElement) {
    this.#box = box;
    box.append(this.#spacer);
    box.style.cssText = `--line-height: ${LINE_HEIGHT}px; --lines: ${LINES + 1}`;
    box.onscroll = () => {
      if (box.scrollTop === this.#top) return;
      this.#top = box.scrollTop;
      this.#first = Math.round((this.#top / this.#range) * this.#lastFirst);
      void this.draw();
    };
    box.addEventListener('wheel', (event) => this.#onWheel(event), { passive: false });
    box.onkeydown = (event) => this.#onKey(event);
    box.onclick = ({ target }) => {
      const cell = (target as Element).closest('td')?.dataset.cell;
      if (cell) this.#pick(Number(cell));
    };
  }

  get #lineCount(): number {
    return this.#content?.cellCount ? Math.ceil(this.#content.cellCount / this.#content.columns) : 0;
  }

  get #lastFirst(): number {
    return Math.max(this.#lineCount - LINES, 0);
  }

  get #range(): number {
    return Math.max(this.#box.scrollHeight - this.#box.clientHeight, 1);
  }

  /** Shows other content, or more of the same. Nothing empties the grid and returns to its start. */
  show(content?: Content): void {
    this.#content = content;
    if (!content) this.#first = this.#cursor = 0;
    this.#spacer.style.height = `calc(100% + ${Math.min(this.#lastFirst * LINE_HEIGHT, TALLEST)}px)`;
    this.#box.ariaRowCount = String(this.#lineCount + 1);
    void this.#scrollTo(this.#first);
  }

  /** Moves the cursor to a cell, and that into view. */
  async reveal(cell: number): Promise<void> {
    if (!this.#content?.cellCount) return;
    this.#cursor = Math.max(Math.min(cell, this.#content.cellCount - 1), 0);
    const line = Math.floor(this.#cursor / this.#content.columns);
    const inView = Math.min(Math.max(this.#first, line - LINES + 1), line);
    await this.#scrollTo(Math.abs(inView - this.#first) > 1 ? line - (LINES >> 1) : inView);
    const [box, shown] = [this.#box, this.#table.querySelector<HTMLElement>('.cursor')];
    if (!shown) return;
    const leftmost = shown.offsetLeft + shown.offsetWidth - box.clientWidth;
    box.scrollLeft = Math.min(Math.max(box.scrollLeft, leftmost), shown.offsetLeft);
  }

  async draw(): Promise<void> {
    const [content, first, turn] = [this.#content, this.#first, ++this.#drawn];
    if (!content) return this.#table.replaceChildren();
    const lines = await content.lines(first, Math.min(first + LINES, this.#lineCount));
    if (turn !== this.#drawn) return;
    const rows = lines.map(([heading, ...cells], line) => {
      cells.forEach((element, column) => {
        const cell = (first + line) * content.columns + column;
        Object.assign(element, { role: 'gridcell' }).dataset.cell = String(cell);
        element.classList.toggle('cursor', cell === this.#cursor);
      });
      return h('tr', { role: 'row', 'aria-rowindex': String(first + line + 2) }, heading, ...cells);
    });
    this.#table.replaceChildren(h('tr', { role: 'row', 'aria-rowindex': '1' }, ...content.headings), ...rows);
  }

  #scrollTo(first: number): Promise<void> {
    this.#first = Math.max(Math.min(first, this.#lastFirst), 0);
    this.#box.scrollTop = (this.#first / (this.#lastFirst || 1)) * this.#range;
    this.#top = this.#box.scrollTop;
    return this.draw();
  }

  #pick(cell: number): void {
    if (!this.#content?.cellCount) return;
    void this.reveal(cell);
    this.#content.onPick(this.#cursor);
  }

  /** Where the height is capped, the browser's own step would jump over lines. */
  #onWheel(event: WheelEvent): void {
    if (this.#lastFirst * LINE_HEIGHT <= TALLEST || Math.abs(event.deltaY) <= Math.abs(event.deltaX)) return;
    if (event.ctrlKey || event.shiftKey || this.#first === (event.deltaY < 0 ? 0 : this.#lastFirst)) return;
    event.preventDefault();
    void this.#scrollTo(this.#first + Math.sign(event.deltaY) * Math.ceil(Math.abs(event.deltaY) / LINE_HEIGHT));
  }

  #onKey(event: KeyboardEvent): void {
    const line = this.#content?.columns ?? 0;
    const steps: Record<string, number> = {
      Enter: 0,
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -line,
      ArrowDown: line,
      PageUp: -line * LINES,
      PageDown: line * LINES,
      Home: -Infinity,
      End: Infinity,
    };
    const step = steps[event.key];
    if (step === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    this.#pick(this.#cursor + step);
  }
}
