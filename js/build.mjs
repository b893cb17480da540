// Bundles the front end into the Python package.
//
// A host imports the bundle anew for each widget, and a browser never unloads a module. So the code is
// wrapped to run once per page: later widgets start faster, and share one Vega instead of keeping one each.

import { createHash } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { build } from "esbuild";

const outdir = "../caviz/widget/static";
const options = { bundle: true, minify: true, target: "es2022", legalComments: "eof", outdir };

await build({ ...options, entryPoints: ["src/widget.css"] });
const script = { entryPoints: ["src/widget.ts"], format: "iife", globalName: "bundle", write: false };
const [{ text }] = (await build({ ...options, ...script })).outputFiles;
const version = createHash("sha256").update(text).digest("hex").slice(0, 16);
const wrapped = `const shared = (globalThis[Symbol.for("caviz ${version}")] ??= (() => {
${text}
return bundle;
})());
export default shared.default;
export const standalone = shared.standalone;
`;
await writeFile(`${outdir}/widget.js`, wrapped);
