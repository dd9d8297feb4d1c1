/** Bundles the program into dist/. There, `import.meta.url` names the bundle, one folder below the package. */
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { type BuildOptions, build, type OutputFile, type Plugin } from "esbuild";
import { codeCachePath, compileBundle } from "../src/base/bundles.ts";
import { tuneV8 } from "../src/exec/threads/v8-tuning.ts";
import { LAUNCHER } from "./launcher.ts";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const DIGEST_PLACEHOLDER = "@build-digest@";

const PRELUDE = '"use strict";const bundleUrl=require("node:url").pathToFileURL(__filename).href;';

const common = {
  absWorkingDir: root,
  outdir: dist,
  entryNames: "[name]",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  // Few runs need these, and every start would pay for their size.
  external: [
    "bullmq",
    "ioredis",
    "proper-lockfile",
    "diff",
    "vscode-languageserver",
    "vscode-languageserver-textdocument",
    "yaml",
    "yargs",
  ],
  // Code that `loadBundle` compiles has `require` only.
  supported: { "dynamic-import": false },
  define: {
    "import.meta.url": "bundleUrl",
    "import.meta.dirname": "__dirname",
    BUILD_DIGEST: JSON.stringify(DIGEST_PLACEHOLDER),
  },
  write: false,
  logLevel: "warning",
} satisfies BuildOptions;

/** Takes large parts that are loaded late, if at all, from bundles of their own. */
function fromBundle(name: string, filter: RegExp): Plugin {
  return { name, setup: ({ onResolve }) => onResolve({ filter }, () => ({ path: `./${name}.cjs`, external: true })) };
}

const ownExeca = fromBundle("execa", /^execa$/);
const ownEngine = fromBundle("engine", /\/adapter\/check-job\.ts$/);
const ownCompiler = fromBundle("compiler", /\/llvm\/compiler\.ts$/);

async function bundle(
  entryPoints: BuildOptions["entryPoints"],
  banner: string,
  ...plugins: Plugin[]
): Promise<OutputFile[]> {
  return (await build({ ...common, entryPoints, plugins, banner: { js: banner } })).outputFiles;
}

/** A running make may start the executables at any moment. */
function install(path: string, content: string | Buffer, mode = 0o644): void {
  writeFileSync(`${path}.new`, content, { mode });
  renameSync(`${path}.new`, path);
}

/** Compiles every function now, not only those that run while the bundle loads. */
function compileAhead(path: string): Buffer {
  setFlagsFromString("--no-lazy");
  const script = compileBundle(path);
  setFlagsFromString("--lazy");
  return script.createCachedData();
}

const executables = await bundle(["src/bin/runchecks.ts", "src/bin/runchecks-sparse.ts"], LAUNCHER);
const [engine] = await bundle(["src/bin/engine.ts"], PRELUDE, ownExeca, ownCompiler);
const [programs] = await bundle(["src/bin/programs.ts"], PRELUDE, ownExeca, ownEngine);
const plain = [
  ...(await bundle([{ in: "execa", out: "execa" }], PRELUDE)),
  ...(await bundle(["checkers/sparse/llvm/compiler.ts"], PRELUDE)),
  ...(await bundle(["src/bin/server.ts", "src/bin/thread.ts", "src/library/index.ts"], PRELUDE, ownExeca, ownEngine)),
];
const outputs = [engine, programs, ...plain, ...executables];

const hash = createHash("sha256");
for (const output of outputs) hash.update(output.contents);
const digest = hash.digest("hex").slice(0, 12);

mkdirSync(dist, { recursive: true });
for (const output of outputs) {
  install(
    output.path,
    output.text.replaceAll(DIGEST_PLACEHOLDER, digest),
    executables.includes(output) ? 0o755 : 0o644,
  );
}
for (const name of readdirSync(dist)) {
  if (name.endsWith(".cache") && !name.includes(digest)) rmSync(join(dist, name));
}
// Compiled code is taken only under the flags that it was compiled with.
install(codeCachePath(programs.path, digest), compileAhead(programs.path));
tuneV8();
install(codeCachePath(engine.path, digest), compileAhead(engine.path));
