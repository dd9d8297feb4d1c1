/** A unit that is dead when it ends costs the collector nothing. Two habits keep it alive; see Documentation/performance.md. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

const ENGINE = join(import.meta.dirname, "..");
/** These make nothing that leads to a unit's trees. */
const OTHER_FOLDERS = /^(adapter|command|image|lex|llvm|options|parse|preprocess|testing)\//;
const LASTING_WEAK_TABLE = /^(export )?const \w+ = new Weak(Map|Set)/;
const FUNCTION_AS_PROPERTY =
  /^( {2}((private|protected|readonly) )+\w+| +\w+(\.\w+)+) (\?\?)?= (\([^()]*\)(: [^=]+)?|\w+) =>/;

test("no stage ties a unit's objects to V8's old generation", () => {
  const files = readdirSync(ENGINE, { recursive: true, encoding: "utf8" }).filter(
    (name) => /(?<!\.test)\.ts$/.test(name) && !OTHER_FOLDERS.test(name),
  );
  const offending = files.flatMap((name) =>
    readFileSync(join(ENGINE, name), "utf8")
      .split("\n")
      .filter((line) => LASTING_WEAK_TABLE.test(line) || FUNCTION_AS_PROPERTY.test(line))
      .map((line) => `${name}: ${line.trim()}`),
  );
  expect(files.length).toBeGreaterThan(100);
  expect(offending).toEqual([]);
  expect("  readonly termOf = (value: Value, width = value.bits): Term => {").toMatch(FUNCTION_AS_PROPERTY);
});
