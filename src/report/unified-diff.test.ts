import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { type Proposal, patchOf } from "./unified-diff.ts";

function applied(name: string, before: string, proposals: Proposal[]): string {
  const folder = mkdtempSync(join(tmpdir(), "patch-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), before, "latin1");
  execFileSync("git", ["apply"], { cwd: folder, input: Buffer.from(patchOf(name, before, proposals).diff, "latin1") });
  return readFileSync(join(folder, name), "latin1");
}

const replace = (tag: string, line: number, added: string, removed = 1) => ({ tag, edits: [{ line, removed, added }] });
const LETTERS = [..."abcdefghijklmnopqrst"].map((letter) => `${letter}\n`).join("");

test("git applies the proposals of several rules to one file", () => {
  const proposals = [replace("A", 20, ""), replace("B", 1, "0\n1\n", 0), replace("C", 3, "C\n"), replace("D", 11, "")];
  expect(applied("a.c", LETTERS, proposals).replaceAll("\n", "")).toBe("01abCdefghijlmnopqrs");
});

test("odd names, Latin-1, CRLF and a missing last newline survive", () => {
  const proposals = [replace("A", 2, "x\xe9")];
  expect(applied(`-a "é" $b\\.c`, "\xe5\r\nlast", proposals)).toBe("\xe5\r\nx\xe9");
});

test("a rule that collides with an earlier one is left out whole", () => {
  const late = { tag: "B", edits: [...replace("B", 2, "X\n").edits, ...replace("B", 15, "Y\n").edits] };
  const proposals = [replace("A", 1, "Z\n", 2), late];
  expect(patchOf("a.c", LETTERS, proposals).conflicting).toEqual(["B"]);
  expect(applied("a.c", LETTERS, proposals)).toBe(LETTERS.replace("a\nb\n", "Z\n"));
});
