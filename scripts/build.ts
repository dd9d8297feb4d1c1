/** Bundles the program into dist/. There, `import.meta.url` names the bundle, one folder below the package. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { type BuildOptions, build, type OutputFile } from "esbuild";
import { codeCachePath, compileBundle } from "../src/run/bundles.ts";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const DIGEST_PLACEHOLDER = "@build-digest@";

/**
 * An executable is a shell script for two lines, which JavaScript reads as a string and a comment. Where
 * NODE_EXTRA_CA_CERTS is set, Node parses every certificate before it runs anything, which doubles its start.
 */
const LAUNCHER = `#!/bin/sh
":" //; export RUNCHECKS_HELD_CA_CERTS="$NODE_EXTRA_CA_CERTS"; unset NODE_EXTRA_CA_CERTS; exec node "$0" "$@"
"use strict";`;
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
  external: ["bullmq", "ioredis"],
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

async function bundle(entryPoints: string[], banner: string): Promise<OutputFile[]> {
  return (await build({ ...common, entryPoints, banner: { js: banner } })).outputFiles;
}

/** A running make may start the executables at any moment. */
function install(path: string, content: string | Buffer, mode = 0o644): string {
  writeFileSync(`${path}.new`, content, { mode });
  renameSync(`${path}.new`, path);
  return path;
}

/** Compiles every function now, not only those that run while the bundle loads. */
function compileAhead(path: string): Buffer {
  setFlagsFromString("--no-lazy");
  const script = compileBundle(path);
  setFlagsFromString("--lazy");
  return script.createCachedData();
}

const executables = await bundle(["src/bin/runchecks.ts", "src/bin/runchecks-sparse.ts"], LAUNCHER);
const precompiled = await bundle(["src/bin/programs.ts", "src/bin/engine.ts"], PRELUDE);
const library = existsSync(join(root, "src/index.ts")) ? ["src/index.ts"] : [];
const plain = await bundle(["src/bin/server.ts", "src/bin/thread.ts", ...library], PRELUDE);
const outputs = [...precompiled, ...plain, ...executables];

const hash = createHash("sha256");
for (const output of outputs) hash.update(output.contents);
const digest = hash.digest("hex").slice(0, 12);

mkdirSync(dist, { recursive: true });
const installed: string[] = [];
for (const output of outputs) {
  const text = output.text.replaceAll(DIGEST_PLACEHOLDER, digest);
  installed.push(install(output.path, text, executables.includes(output) ? 0o755 : 0o644));
  if (precompiled.includes(output))
    installed.push(install(codeCachePath(output.path, digest), compileAhead(output.path)));
}
const current = new Set(installed.map((path) => basename(path)));
for (const name of readdirSync(dist)) {
  if (name.endsWith(".cache") && !current.has(name)) rmSync(join(dist, name));
}
