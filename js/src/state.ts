/** One view's state: the model's traits, and what only this view knows. */

import type { AnyModel } from "@anywidget/types";
import { OPTIONS, type Options, type Scene, type Setup, type Snapshot, type Traits } from "./types";

export type Model = Pick<AnyModel<Traits>, "get" | "set" | "on" | "off" | "save_changes" | "send">;

/** How far the ranges are magnified, and where their middle lies, as a share of the whole. */
export interface Zoom {
  k: number;
  x: number;
  y: number;
}

export const NO_ZOOM: Zoom = { k: 1, x: 0, y: 0 };

export interface Local {
  hover: number | null;
  search: string;
  hideFaded: boolean;
  zoom: Zoom;
}

export interface State extends Options, Local {
  scene: Scene;
  snapshot: Snapshot;
}

export interface Part {
  element: HTMLElement;
  update(state: State): void;
  destroy?(): void;
}

export class Store {
  readonly local: Local = { hover: null, search: "", hideFaded: false, zoom: NO_ZOOM };
  private frame = 0;
  private readonly events = [...OPTIONS, "_scene", "_snapshot"].map((name) => `change:${name}`);

  constructor(
    readonly model: Model,
    /** False in a saved page, which hides what only a kernel can do. */
    readonly live: boolean,
    private readonly draw: () => void,
  ) {
    for (const event of this.events) model.on(event, this.schedule);
  }

  get setup(): Setup {
    return this.model.get("_setup");
  }

  /** Null without data, and in the moment between a new scene and its first snapshot. */
  get state(): State | null {
    const scene = this.model.get("_scene");
    const snapshot = this.model.get("_snapshot");
    if (!scene || snapshot.scene !== scene.id) return null;
    const options = Object.fromEntries(OPTIONS.map((name) => [name, this.model.get(name)]));
    return { ...(options as unknown as Options), ...this.local, scene, snapshot };
  }

  set<K extends keyof Options>(name: K, value: Options[K]) {
    this.model.set(name, value as Traits[K]);
    this.model.save_changes();
    this.schedule();
  }

  setLocal(changes: Partial<Local>) {
    Object.assign(this.local, changes);
    this.schedule();
  }

  /** Selects a point or lets it go. Two make a comparison, so a third replaces the older one. */
  toggleSelected(variable: string, category: string) {
    const old = this.model.get("selection");
    const others = old.filter(([v, c]) => v !== variable || c !== category);
    this.set("selection", others.length < old.length ? others : [...old.slice(-1), [variable, category]]);
  }

  send(type: string, details: object = {}) {
    this.model.send({ type, ...details });
  }

  readonly schedule = () => {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.draw();
    });
  };

  destroy() {
    cancelAnimationFrame(this.frame);
    this.frame = -1;
    for (const event of this.events) this.model.off(event, this.schedule);
  }
}

export function isSelected(state: State, point: number) {
  const { variable, category } = state.scene.points[point];
  return state.selection.some(([v, c]) => v === variable && c === category);
}
