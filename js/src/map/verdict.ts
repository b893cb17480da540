/** The answer to two clicks, in a free corner of their panel, or else just above it. */

import { h, setText } from "../dom";
import { type Box, overlap } from "./labels";
import { padding } from "./layout";
import type { PanelView } from "./panel";

const WIDTHS = [25, 17, 13];

export class Verdict {
  private readonly element = h("p", { class: "caviz-verdict", role: "status" });
  private placedFor = "";

  constructor(private readonly grid: HTMLElement) {}

  show(sentence: string, view: PanelView) {
    const { element } = this;
    const { size, feed, ranges } = view.shown;
    const moved = element.parentElement !== view.frame;
    if (moved) view.frame.append(element);
    setText(element, sentence);
    const key = JSON.stringify([sentence, size, ranges]);
    if (!sentence || (key === this.placedFor && !moved)) return;
    this.placedFor = key;

    const pad = padding(size.font);
    const corners = WIDTHS.flatMap((ems) => {
      const widest = Math.min(size.width - 8, ems * size.font);
      element.style.maxWidth = `${widest}px`;
      const [w, h] = [element.offsetWidth / 2, element.offsetHeight / 2];
      return [pad.top + h, Math.max(pad.top + h, pad.top + size.height - h - 4)].flatMap((y) =>
        [pad.left + size.width - w, pad.left + w + 4].map((x) => ({ box: [x, y, w, h] as Box, widest })),
      );
    });
    const marks = [...feed.data.points, ...feed.data.labels].map((row) => {
      const [[u, v], { font }] = [view.pixel(row), size];
      return [u + font * Number(row.right ?? 0), v - font * Number(row.up ?? 0), 3 * font, font] as Box;
    });
    const hidden = corners.map((corner) => marks.filter((box) => overlap(corner.box, box)).length);
    const free = corners[hidden.indexOf(0)];
    element.style.maxWidth = `${free?.widest ?? this.grid.clientWidth - 1}px`;
    if (free) return this.moveTo(free.box[0] - free.box[2], free.box[1] - free.box[3]);
    const [frame, grid] = [view.frame.getBoundingClientRect(), this.grid.getBoundingClientRect()];
    const titleHeight = frame.top - view.element.getBoundingClientRect().top;
    const top = Math.max(-titleHeight, pad.top - element.offsetHeight);
    this.moveTo(Math.min(0, grid.right - frame.left - element.offsetWidth), top);
  }

  private moveTo(x: number, y: number) {
    this.element.style.translate = `${Math.round(x)}px ${Math.round(y)}px`;
  }
}
