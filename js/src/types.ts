/** What the kernel sends: see caviz/widget/snapshot.py. A `Packed` is base64 of 32-bit floats. */

export type Packed = string;

/** A point or an arrow. An arrow's variable is its measurement, and its category is empty. */
export interface Named {
  variable: string;
  category: string;
  label: string;
  /** The label where the variable goes without saying. */
  short: string;
}

export interface Point extends Named {
  group: string;
  mass: number;
  /** Null without a sample size. */
  count: number | null;
  /** Whether it is only placed on axes that others have shaped. */
  supplementary: boolean;
  /** "Supplementary" or "Passive"; empty for an active point. */
  role: string;
}

export interface Plane {
  axes: number[];
  contribution: number[];
  cos2: number[];
  /** By point and axis. */
  byAxis: Record<"contribution" | "cos2", Packed>;
  tooltips: Record<string, string>[];
  /** By point, under a survey's design. */
  designEffects: Packed | null;
  /** By map and axis, from the fullest to the shortest. */
  titles: Record<string, Record<"usual" | "noisy", string[]>[]>;
  /** By map and point: two corners of its concentration ellipse's box, then its vertices. */
  bands: Record<string, Packed>;
  /** By map: x, y, size, supplementary. */
  individuals: Record<string, Packed>;
}

export interface Mode {
  name: string;
  label: string;
  explanation: string;
  map: string;
  front: boolean;
  /** Whether it pictures a test of independence, and no confidence region. */
  testsIndependence: boolean;
  resamples: boolean;
}

export interface Group {
  name: string;
  /** Decides its colour and shape. */
  position: number;
}

export interface Scene {
  id: number;
  title: string;
  reason: string;
  notes: string[];
  points: Point[];
  /** `circle` is the correlation that the circle marks. */
  arrows: { named: Named[]; circle: number; note: string };
  byImportance: number[];
  groups: Group[];
  variables: string[];
  /** What the key calls those variables whose names it shortens. */
  keys: [name: string, key: string][];
  lines: number[][];
  planes: Plane[];
  nAxes: number;
  inertias: Record<string, { name: string; percent: number[] }>;
  modes: Mode[];
  layers: string[];
  /** How the sample is taken to have been drawn. */
  design: { name: string; text: string; simple: boolean };
  designs: string[];
  canShuffle: boolean;
  canReseed: boolean;
  shuffled: boolean;
  sampled: boolean;
  /** What must be answered before there can be regions; usually empty. */
  question: string;
  /** What the Variables drawer shows; null if there is nothing to edit. */
  variables_panel: unknown;
}

export interface Ellipses {
  /** By point: x, y, var x, var y, cov, and the room needed in x and y. */
  points: Packed;
  /** By point: the replicates that hold it. Empty for a formula. */
  used: Packed;
  /** By point and level. */
  critical: Packed;
  doubts?: Record<string, string>;
}

/** One mode's regions on one plane. */
export interface Regions extends Ellipses {
  mode: string;
  plane: number;
  n: number;
  /** The measurements' tips on this mode's map, where a correlation of 1 has the length `unit`. */
  arrows?: Ellipses & { unit: number };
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

export type Described = Partial<
  Record<"variable" | "category" | "measurement", string> &
    Record<
      "coordinate" | "contribution" | "count" | "low" | "high" | "eta2" | "test_value" | "correlation",
      number | null
    >
>;

/** The first rows of a table. */
export interface Listed {
  rows: Described[];
  total: number;
}

export interface Description
  extends Record<"negative" | "positive" | "variables" | "supplementary" | "measurements", Listed> {
  axis: number;
  sentence: string;
}

export interface Snapshot {
  serial: number;
  status: "running" | "paused" | "done" | "error" | "empty" | "closed";
  n: number;
  target: number;
  seed: string;
  /** Only for a long run. */
  secondsLeft?: number | null;
  /** No thread drives the run: the page must ask for the next batch. */
  asks: boolean;
  loading: boolean;
  problem: string;
  scene?: number;
  levels: number[];
  /** By level: the replicates that make a region steady, and those without which it is not reliable. */
  fewest: number[];
  trusted: number[];
  panels: Regions[];
  reordered: number;
  comparison: string;
  /** What the comparison and the hulls were worked out for. The page may have moved on since. */
  madeFor: Pick<Options, "level" | "selection" | "simultaneous">;
  /**
   * The test of the axes, from `n` replicates. By kept axis, `chances` has its p-value, or 0 if no replicate
   * speaks against it. While an Axes drawer is open, `percents` has its noise level: by map, level and axis.
   */
  noise: { n: number; chances: number[]; percents: Record<string, Packed> };
  /** While an Axes drawer is open. `basis` says what the intervals are, once there are any. */
  descriptions: { axes: Description[]; basis: string } | null;
  code: string;
  /** While stepping: what the latest resample drew. A table's cells are the sample's and the resample's. */
  redrawn?: { text: string; table?: { rows: string[]; columns: string[]; cells: number[][][] } } | null;
  real?: Real | null;
  /** The Variables drawer of a file that could not be fitted. */
  variables_panel?: unknown;
}

/** The real data's map, while a shuffle is on show. */
export interface Real {
  scene: Scene;
  snapshot: Snapshot;
}

/** See `RULES` in caviz/charts/style.py. */
export type Rules = Record<
  | "regionMargin"
  | "pointMargin"
  | "marginShare"
  | "laneMargin"
  | "marker"
  | "fullOutlines"
  | "lineHeight"
  | "padding"
  | "widestLine"
  | "mostLines"
  | "clearance"
  | "fill"
  | "mostLed"
  | "leading"
  | "choices"
  | "rounds"
  | `${"square" | "leader" | "inward" | "crossing" | "strike" | "neighbour" | "blocked"}Cost`,
  number
>;

export type Theme = "light" | "dark";

/** See caviz/charts/live.py. */
export interface Charts {
  panel: object;
  scree: object;
  trace: object;
  font: string;
  vertices: number;
  mostPanels: number;
  dashes: string[];
  themes: Record<Theme, [ink: string, paper: string]>;
  palettes: Record<string, Record<Theme, [marker: string, label: string][]>>;
  shapes: string[];
  notes: Record<"doubtful" | "supplementary" | "truth" | "concentration" | "independence", string>;
  rules: Rules;
  spots: number[][];
  widths: Record<string, number>;
}

/** A label that the user has renamed, or moved by so many ems right and up. */
export interface LabelEdit {
  variable: string;
  category: string;
  text?: string;
  offset?: [number, number];
}

export interface Setup {
  charts: Charts;
  examples: Record<string, string>;
  largestUpload: number;
  plotOptions: string[];
  /** The widget's model, and the mark of its picture in the notebook. */
  id: string;
}

export interface Options {
  level: number;
  modes: string[];
  axes: number[];
  selection: [variable: string, category: string][];
  scaling: string;
  critical: string;
  simultaneous: boolean;
  ellipses: string[];
  layers: string[];
  overlay: boolean;
  facet: string;
  flip: number[];
  min_contribution: number;
  min_cos2: number;
  theme: string;
  title: string | null;
  height: number | null;
  font_size: number | null;
  palette: string;
  labels: LabelEdit[];
}

export const OPTIONS: (keyof Options)[] = [
  "level",
  "modes",
  "axes",
  "selection",
  "scaling",
  "critical",
  "simultaneous",
  "ellipses",
  "layers",
  "overlay",
  "facet",
  "flip",
  "min_contribution",
  "min_cos2",
  "theme",
  "title",
  "height",
  "font_size",
  "palette",
  "labels",
];

export interface Traits extends Options {
  _setup: Setup;
  _scene: Scene | null;
  _snapshot: Snapshot;
}

export type Row = Record<string, string | number | boolean>;
