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

test("the driver's folders import only from the layers below them", () => {
  const folderOf = (file: string) => file.split("/")[1];
  const rowOf = (file: string) => DRIVER.findIndex((row) => row.split(" ").includes(folderOf(file)));
  const imports = importsBelow("src").filter(([from, to]) => to.startsWith("src/") && folderOf(from) !== folderOf(to));
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(([from, to]) => rowOf(to) < 0 || rowOf(to) >= rowOf(from))).toEqual([]);
});

test("no checker imports the driver", () => {
  expect(importsBelow("checkers").filter(([, to]) => to.startsWith("src/"))).toEqual([]);
});
