/** What the kernel sends: see caviz/widget/snapshot.py. A `Packed` is base64 of 32-bit floats. */

export type Packed = string;

export interface Point {
  variable: string;
  category: string;
  label: string;
  /** The label where the variable goes without saying. */
  short: string;
  group: string;
  mass: number;
  supplementary: boolean;
}

export interface Plane {
  axes: number[];
  contribution: number[];
  cos2: number[];
  /** By map. */
  titles: Record<string, string[]>;
  /** By map: x, y, size, supplementary. */
  individuals: Record<string, Packed>;
}

export interface Mode {
  name: string;
  label: string;
  explanation: string;
  map: string;
  front: boolean;
  resamples: boolean;
}

export interface Swatch {
  name: string;
  colour: string;
  shape: string;
}

export interface Scene {
  id: number;
  title: string;
  reason: string;
  notes: string[];
  points: Point[];
  byImportance: number[];
  groups: Swatch[];
  variables: string[];
  lines: number[][];
  planes: Plane[];
  nAxes: number;
  inertias: Record<string, { name: string; percent: number[] }>;
  modes: Mode[];
  layers: string[];
  scheme: string;
  schemes: string[];
  canShuffle: boolean;
  canReseed: boolean;
  shuffled: boolean;
  sampled: boolean;
}

/** One mode's regions on one plane. */
export interface Regions {
  mode: string;
  plane: number;
  n: number;
  /** By point: x, y, var x, var y, cov, and the room needed in x and y. */
  points: Packed;
  /** By point and level. */
  critical: Packed;
  /** By level. */
  error: Packed;
  caution: string;
  doubts: Record<string, string>;
  trace?: { n: number[]; radius: Packed };
  /** Offsets by point and replicate. */
  cloud?: Packed;
  latest?: Packed;
  hulls?: Record<string, Packed>;
  truth?: Packed;
  /** By point and level. */
  held?: Packed;
  tally?: { samples: number; points: number; hits: number[] };
}

export interface Snapshot {
  serial: number;
  status: "running" | "paused" | "done" | "error" | "empty" | "closed";
  n: number;
  target: number;
  seed: string;
  /** No thread drives the run: the page must ask for the next batch. */
  asks: boolean;
  loading: boolean;
  problem: string;
  scene?: number;
  levels: number[];
  fewest: number[];
  panels: Regions[];
  reordered: number;
  comparison: string;
  /** What the comparison and the hulls were worked out for. The page may have moved on since. */
  madeFor: Pick<Options, "level" | "selection">;
  code: string;
}

export interface Setup {
  charts: {
    panel: object;
    scree: object;
    trace: object;
    font: string;
    vertices: number;
    dashes: string[];
    doubtNote: string;
    themes: Record<string, [ink: string, paper: string]>;
  };
  examples: Record<string, string>;
  largestUpload: number;
  plotOptions: string[];
}

export interface Options {
  level: number;
  modes: string[];
  axes: number[];
  selection: [variable: string, category: string][];
  scaling: string;
  critical: string;
  ellipses: string[];
  layers: string[];
  overlay: boolean;
  facet: string;
  flip: number[];
  min_contribution: number;
  min_cos2: number;
  theme: string;
}

export const OPTIONS: (keyof Options)[] = [
  "level",
  "modes",
  "axes",
  "selection",
  "scaling",
  "critical",
  "ellipses",
  "layers",
  "overlay",
  "facet",
  "flip",
  "min_contribution",
  "min_cos2",
  "theme",
];

export interface Traits extends Options {
  _setup: Setup;
  _scene: Scene | null;
  _snapshot: Snapshot;
}

export type Row = Record<string, string | number | boolean>;
