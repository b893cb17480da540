// Bundles the front end into the Python package, with the licence notices of all that it bundles.
//
// A host imports the bundle anew for each widget, and a browser never unloads a module. So the code is
// wrapped to run once per page: later widgets start faster, and share one Vega instead of keeping one each.

import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path/posix";
import { build } from "esbuild";

const outdir = "../caviz/widget/static";
const options = { bundle: true, minify: true, target: "es2022", legalComments: "eof", outdir };

await build({ ...options, entryPoints: ["src/widget.css"] });
const script = { entryPoints: ["src/widget.ts"], format: "iife", globalName: "bundle", write: false };
const { outputFiles, metafile } = await build({ ...options, ...script, metafile: true });
const [{ text }] = outputFiles;
const version = createHash("sha256").update(text).digest("hex").slice(0, 16);
const wrapped = `// This file bundles other packages. Their licences are in caviz/widget/static/LICENSES.txt.
const BUNDLE_KEY = "caviz ${version}";
const shared = (globalThis[Symbol.for(BUNDLE_KEY)] ??= (() => {
${text}
return bundle;
})());
export default shared.default;
export const standalone = shared.standalone;
`;
await writeFile(`${outdir}/widget.js`, wrapped);
await writeFile(`${outdir}/LICENSES.txt`, await notices(Object.keys(metafile.inputs)));

/** The licence of every package that a bundled file belongs to. A package without one stops the build. */
async function notices(files) {
  const folders = new Set(
    files.flatMap((file) => file.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []),
  );
  // A package may have built those that it depends on into its own files, where esbuild cannot see them.
  for (const folder of folders) {
    const { dependencies = {} } = JSON.parse(await readFile(`${folder}/package.json`, "utf8"));
    for (const name of Object.keys(dependencies)) {
      folders.add([folder, "."].map((home) => join(home, "node_modules", name)).find(existsSync));
    }
  }
  const parts = ["The caviz widget bundles the following packages or parts of them, under these licences."];
  for (const folder of [...folders].sort()) {
    const { name, version, license } = JSON.parse(await readFile(`${folder}/package.json`, "utf8"));
    const found = (await readdir(folder)).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
    if (!found.length) throw new Error(`${folder} has no licence file to pass on.`);
    const texts = await Promise.all(found.sort().map((file) => readFile(`${folder}/${file}`, "utf8")));
    parts.push(`== ${name} ${version} (${license}) ==\n\n${texts.join("\n").trim()}`);
  }
  return `${parts.join("\n\n")}\n`;
}
