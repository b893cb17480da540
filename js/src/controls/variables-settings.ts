/** The parts of the Variables drawer that concern all of the data: the analysis and how the file is read. */

import { button, count, h } from "../dom";
import { labelled } from "./inputs";
import { entry, menu, parseWhole } from "./variables-fields";
import type { Edit, FileOptions, Panel } from "./variables-types";

const ANALYSES: [string, string][] = [
  ["mca", "MCA of the active columns"],
  ["ca", "CA of two columns"],
  ["nsca", "NSCA of two columns"],
  ["ca table", "CA of the cells as counts"],
  ["nsca table", "NSCA of the cells as counts"],
];
const MISSING: [string, string][] = [
  ["category", "form a category"],
  ["passive", "are passive"],
  ["drop", "drop their rows"],
];
const ENCODINGS: [string, string][] = [
  ["utf-8", "Unicode (UTF-8)"],
  ["utf-16", "Unicode (UTF-16)"],
  ["cp1252", "Western European"],
  ["mac_roman", "Western European (Mac)"],
  ["cp1250", "Central European"],
  ["cp1257", "Baltic"],
  ["cp1254", "Turkish"],
  ["cp1251", "Cyrillic"],
  ["cp1253", "Greek"],
  ["cp1255", "Hebrew"],
  ["cp1256", "Arabic"],
  ["cp874", "Thai"],
  ["gbk", "Chinese (simplified)"],
  ["cp950", "Chinese (traditional)"],
  ["cp932", "Japanese"],
  ["cp949", "Korean"],
];

const named = (names: string[]) => names.map((name): [string, string] => [name, name]);

export function analysisSettings(panel: Panel, edit: Edit) {
  const option = (name: string) => (value: unknown) => edit("option", { name, value });
  const isTable = panel.layout === "table";
  const analysis = menu("analysis", ANALYSES, `${panel.analysis}${isTable ? " table" : ""}`, (value) =>
    edit("analysis", { name: value.split(" ")[0], table: value.endsWith("table") }),
  );
  const fields = [labelled("Analysis", analysis)];
  if (isTable || panel.n !== null || (panel.fitted && panel.total === null)) {
    const placeholder = panel.total === null ? "how many were asked" : `${count(panel.total)}, as counted`;
    const hint = { placeholder, expected: "Give a whole number." };
    fields.push(labelled("Sample size", entry("n", String(panel.n ?? ""), hint, parseWhole, option("n"))));
  }
  if (panel.pair?.[1]) fields.push(...pairSettings(panel.pair[0], panel.pair[1], panel, edit));
  if (panel.analysis === "nsca") {
    const sides = named(["rows", "columns"]);
    fields.push(labelled("Predictor", menu("predictor", sides, panel.predictor, option("predictor"))));
  }
  if (!isTable) {
    fields.push(labelled("Missing answers", menu("missing", MISSING, panel.missing, option("missing"))));
  } else if (!panel.fitted || panel.empty === "zero") {
    const choices: [string, string][] = [
      ["error", "are an error"],
      ["zero", "count as zero"],
    ];
    fields.push(labelled("Empty cells", menu("empty", choices, panel.empty, option("empty"))));
  }
  const words = panel.gaps.map((word) => `“${word}”`).join(", ");
  const asMissing = () => edit("gaps", { words: panel.gaps });
  return h(
    "div",
    { class: "caviz-settings" },
    ...fields,
    panel.gaps.length > 0 && button(`Treat ${words} as missing`, asMissing, { "data-key": "gaps" }),
  );
}

/** Choosing the other side's column swaps the two. */
function pairSettings(rows: string, columns: string, panel: Panel, edit: Edit) {
  const names = named(panel.columns.map(({ name }) => name));
  const down = (name: string) => edit("pair", { rows: name, columns: name === columns ? rows : columns });
  const across = (name: string) => edit("pair", { rows: name === rows ? columns : rows, columns: name });
  return [
    labelled("Rows", menu("rows", names, rows, down)),
    labelled("Columns", menu("columns", names, columns, across)),
  ];
}

export function fileSettings(file: FileOptions, edit: Edit) {
  const reading = (name: string) => (value: unknown) =>
    edit("reading", { name, value: value === "" ? null : value });
  const fields = [];
  if (file.sheets.length > 1) {
    fields.push(labelled("Sheet", menu("sheet", named(file.sheets), file.sheet ?? "", reading("sheet"))));
  }
  if (file.hasHeader) {
    const placeholder = file.foundHeader === null ? "guess" : `guess: ${file.foundHeader || "none"}`;
    const hint = { placeholder, expected: "Give a line's number, or 0 for no header." };
    const line = entry("header", String(file.headerLine ?? ""), hint, parseWhole, reading("header_line"));
    fields.push(labelled("Header line", line));
  }
  if (file.hasEncoding) {
    const guess = file.encoding === null && file.foundEncoding ? `guess: ${file.foundEncoding}` : "guess";
    const encoding = menu("encoding", [["", guess], ...ENCODINGS], file.encoding ?? "", reading("encoding"));
    fields.push(labelled("Encoding", encoding));
  }
  return fields.length ? h("div", { class: "caviz-settings" }, ...fields) : undefined;
}
