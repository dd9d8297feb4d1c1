/** Bundles the executables into dist/. There, `import.meta.url` names the bundle, one folder below the package. */
import { chmodSync, existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const executables = ["runchecks", "runchecks-sparse"].filter((name) => existsSync(join(root, `src/bin/${name}.ts`)));

await build({
  absWorkingDir: root,
  entryPoints: executables.map((name) => `src/bin/${name}.ts`),
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20",
  define: { "import.meta.url": "bundleUrl", "import.meta.dirname": "__dirname" },
  banner: {
    js: '#!/usr/bin/env node\n"use strict";const bundleUrl=require("node:url").pathToFileURL(__filename).href;',
  },
  logLevel: "warning",
});
for (const name of executables) chmodSync(join(root, `dist/${name}.cjs`), 0o755);
