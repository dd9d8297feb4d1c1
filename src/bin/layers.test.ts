import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../checkers/support/package.ts";

/** A folder imports only from the rows above it. Documentation/architecture.md says what each holds. */
const DRIVER = [
  "base",
  "config cache server",
  "workspace",
  "units exec findings series",
  "gate report index",
  "app",
  "lsp",
  "commands library",
  "cli",
  "bin",
];

/** The same for `checkers`, with the folders of `checkers/sparse` among them. */
const CHECKERS = [
  "support",
  "language generic",
  "targets",
  "options",
  "diagnostics",
  "lex",
  "preprocess types",
  "parse fold",
  "image evaluate ir",
  "emit dataflow",
  "summaries",
  "checks",
  "engine",
  "fixes llvm",
  "command adapter",
  "sparse checkpatch checkdoc coccicheck smatch",
  "flow",
  "registry.ts",
];

/** The interface of a checker. It counts as part of `support`, whose helpers serve it and whose `SourceView` it names. */
const CONTRACT = ["checker.ts", "finding.ts", "facet.ts"];

function importsBelow(folder: string): [from: string, to: string][] {
  const files = readdirSync(join(packageRoot, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts") && !name.endsWith(".test.ts") && !/(^|\/)testing\//.test(name))
    .map((name) => join(folder, name));
  return files.flatMap((file) =>
    Array.from(
      readFileSync(join(packageRoot, file), "utf8").matchAll(/(?:from |import\()"(\.[^"]*\.ts)"/g),
      ([, name]) => [file, join(dirname(file), name)],
    ),
  );
}

function expectLayers(root: string, rows: string[], folderOf: (file: string) => string) {
  const rowOf = (file: string) => rows.findIndex((row) => row.split(" ").includes(folderOf(file)));
  const imports = importsBelow(root).filter(
    ([from, to]) => to.startsWith(`${root}/`) && folderOf(from) !== folderOf(to),
  );
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(([from, to]) => rowOf(to) < 0 || rowOf(to) >= rowOf(from))).toEqual([]);
}

test("the driver's folders import only from the layers below them", () => {
  expectLayers("src", DRIVER, (file) => file.split("/")[1]);
});

test("the folders of the checkers and of the engine import only from the layers below them", () => {
  expectLayers("checkers", CHECKERS, (file) => {
    const [, first, second, third] = file.split("/");
    if (first === "sparse" && third !== undefined) return second;
    return CONTRACT.includes(first) ? "support" : first;
  });
});

test("no checker imports the driver", () => {
  expect(importsBelow("checkers").filter(([, to]) => to.startsWith("src/"))).toEqual([]);
});
