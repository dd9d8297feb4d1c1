import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { runSparseCommand } from "./command.ts";

let folder: string;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "runchecks-sparse-"));
});

afterEach(() => {
  vi.useRealTimers();
  rmSync(folder, { recursive: true });
});

function write(name: string, text: string) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), text);
}

async function run(line: string, stdin = "") {
  const streams = { stdout: "", stderr: "" };
  const output = (name: "stdout" | "stderr") => ({
    write: (data: string | Uint8Array) => {
      streams[name] += Buffer.from(data).toString();
    },
  });
  const status = await runSparseCommand(line.split(" "), {
    cwd: folder,
    readStdin: async () => Buffer.from(stdin),
    stdout: output("stdout"),
    stderr: output("stderr"),
    signal: new AbortController().signal,
  });
  return { ...streams, status };
}

test("diagnostics fail the command only under -Wsparse-error", async () => {
  expect(await run("-", "#warning é\n")).toEqual({ stdout: "", stderr: "-:1:2: warning: é\n", status: 0 });
  expect(await run("-", "#error e\n")).toMatchObject({ status: 0 });
  expect(await run("-Wsparse-error -fdiagnostic-prefix -", "#warning w\n")).toMatchObject({
    stderr: "-:1:2: sparse: error: w\n",
    status: 1,
  });
});

test("the limits count as sparse's do, and an error silences later warnings", async () => {
  expect((await run("-fmax-warnings=2 -", "#warning a\n#warning b\n#warning c\n")).stderr).toBe(
    "-:1:2: warning: a\n-:2:2: warning: too many warnings\n",
  );
  expect((await run("-fmax-errors=0 -", "#error a\n#warning b\n#error c\n#error d\n")).stderr).toBe(
    "-:1:2: error: a\n-:3:2: error: too many errors\n",
  );
});

test("a file that cannot be read fails the command, and the others are still checked", async () => {
  write("good.c", "#warning seen\n");
  write("folder.c/file", "");
  expect(await run("gone.c folder.c good.c")).toMatchObject({
    stderr:
      "No such file: gone.c\nerror: cannot read folder.c: illegal operation on a directory\ngood.c:1:2: warning: seen\n",
    status: 1,
  });
});

test("a diagnostic in a header says how the header was reached", async () => {
  write("main.c", '#include "sub/outer.h"\n');
  write("sub/outer.h", '#include "inner.h"\n');
  write("sub/inner.h", "#warning w\n");
  expect((await run("main.c")).stderr).toBe(
    "main.c: note: in included file (through sub/outer.h):\nsub/inner.h:1:2: warning: w\n",
  );
});

test("-o takes the text of -E, and leaves a compiler's object file alone", async () => {
  write("main.o", "object");
  await run("-c -o main.o -", "extern int a;\n");
  await run("-E -o main.i -", "extern int a;\n");
  expect(readFileSync(join(folder, "main.o"), "utf8")).toBe("object");
  expect(readFileSync(join(folder, "main.i"), "utf8")).toBe("\nextern int a;\n");
});

test("#pragma once knows a file under any name", async () => {
  write("once.h", "#pragma once\nonce\n");
  symlinkSync("once.h", join(folder, "link.h"));
  expect((await run("-E -", '#include "once.h"\n#include "link.h"\n')).stdout).toBe("\nonce\n");
});

describe.each([
  ["just written", 0],
  ["written long ago", 3_600_000],
])("between two commands, with files %s,", (_, age) => {
  const warning = async () => /warning: (\w+)/.exec((await run("-Ifirst -Ilast -", "#include <h.h>\n")).stderr)?.[1];

  beforeEach(async () => {
    vi.setSystemTime(Date.now() + age);
    write("first/other.h", "");
    write("last/h.h", "#warning old\n");
    utimesSync(join(folder, "last/h.h"), 1000, 1000);
    // Only as long as a tick of the file system's clock.
    if (age > 0) await setTimeout(30);
  });

  test("an edit that keeps the size and the modification time is noticed", async () => {
    expect(await warning()).toBe("old");
    write("last/h.h", "#warning new\n");
    utimesSync(join(folder, "last/h.h"), 1000, 1000);
    expect(await warning()).toBe("new");
  });

  test("a header that shadows another is noticed as it comes and goes", async () => {
    expect(await warning()).toBe("old");
    write("first/h.h", "#warning shadow\n");
    expect(await warning()).toBe("shadow");
    rmSync(join(folder, "first/h.h"));
    expect(await warning()).toBe("old");
  });

  test("a broken link that comes to name a header is noticed", async () => {
    symlinkSync("../made/h.h", join(folder, "first/h.h"));
    expect(await warning()).toBe("old");
    write("made/h.h", "#warning made\n");
    expect(await warning()).toBe("made");
  });
});
