/** A Vega view that is embedded once and then only fed. One render is in flight, and the latest wins. */

import embed, { type Result, type VisualizationSpec } from "vega-embed";
import type { Row } from "./types";

export interface Feed {
  data: Record<string, Row[]>;
  signals?: Record<string, unknown>;
}

export class Chart {
  readonly ready: Promise<Result>;
  private waiting: Feed | null = null;
  private drawing = false;
  private destroyed = false;
  private readonly shown = new Map<string, unknown>();

  constructor(
    readonly element: HTMLElement,
    spec: object,
  ) {
    element.setAttribute("aria-hidden", "true"); // its parent is one named image
    const options = { actions: false, renderer: "svg", mode: "vega-lite", defaultStyle: false } as const;
    this.ready = embed(element, structuredClone(spec) as VisualizationSpec, options);
  }

  show(feed: Feed) {
    this.waiting = feed;
    if (!this.drawing) void this.draw();
  }

  private async draw() {
    this.drawing = true;
    try {
      const { view } = await this.ready;
      while (this.waiting && !this.destroyed) {
        const { data, signals = {} } = this.waiting;
        this.waiting = null;
        for (const [name, value] of Object.entries(signals)) {
          if (this.changes(`signal ${name}`, value)) view.signal(name, value);
        }
        for (const [name, rows] of Object.entries(data)) {
          // Vega marks the rows that it takes in, so it gets copies.
          if (this.changes(name, rows))
            view.data(
              name,
              rows.map((row) => ({ ...row })),
            );
        }
        await view.runAsync();
      }
    } finally {
      this.drawing = false;
    }
  }

  private changes(name: string, value: unknown) {
    const changed = !same(this.shown.get(name), value);
    this.shown.set(name, value);
    return changed;
  }

  destroy() {
    this.destroyed = true;
    this.element.remove();
    void this.ready.then((result) => result.finalize());
  }
}

function same(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return Object.is(a, b);
  const [first, second] = [Object.values(a), Object.values(b)];
  return first.length === second.length && first.every((value, i) => same(value, second[i]));
}
