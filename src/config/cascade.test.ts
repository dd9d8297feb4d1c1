import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findingsIn, LINT } from "../testing/lint.ts";
import { type Files, scratchTree } from "../testing/scratch.ts";
import { Cascade } from "./cascade.ts";

const SOURCES = { "net/a.c": "// odd\n// ugly\n", "net/sub/a.c": "// odd\n// ugly\n" };

async function shown(files: Files, ...options: string[]) {
  const { status, stderr } = await scratchTree({ ...LINT, ...SOURCES, ...files }).run(...options, "net");
  expect(status, stderr).not.toBe(2);
  expect(stderr).not.toContain("unknown type");
  return findingsIn(stderr);
}

test("suppressions add up from the root down, and -n drops them", async () => {
  const files = {
    "runchecks.cfg": "checker lint\npervasive ODD",
    "net/sub/runchecks.cfg": "checker lint\npervasive UGLY",
  };
  expect(await shown(files)).toEqual(["net/a.c:2 UGLY"]);
  expect(await shown(files, "-n")).toHaveLength(4);
});

test.each([
  ["a.c", ["net/sub/a.c:1 ODD"]],
  ["./sub/a.c", ["net/a.c:1 ODD"]],
  ["*.c", ["net/sub/a.c:1 ODD"]],
  ["**/*.{c,h}", []],
  ["sub/", ["net/a.c:1 ODD"]],
  ["", ["net/a.c:1 ODD", "net/sub/a.c:1 ODD"]],
])("except ODD %s is relative to the config", async (files, expected) => {
  expect(await shown({ "net/runchecks.cfg": `checker lint\npervasive UGLY\nexcept ODD ${files}` })).toEqual(expected);
});

test("the nearest run and line_len win, and flags add up", async () => {
  const { root } = scratchTree({
    "scripts/runchecks.cfg": "checker checkpatch\naddflags -a\nline_len 90",
    "runchecks.cfg": "run sparse\nchecker checkpatch\naddflags -b\nline_len 80",
    "net/runchecks.cfg": "run checkdoc\nrun checkpatch\nline_len 100",
  });
  const rules = await new Cascade({ cwd: root }).rulesFor(join(root, "net"), root);
  const checkpatch = rules.checkers.get("checkpatch");
  expect(rules.run?.value).toEqual(["checkdoc", "checkpatch"]);
  expect(checkpatch?.lineLength).toEqual({ value: 100, origin: { file: join(root, "net/runchecks.cfg"), line: 3 } });
  expect(checkpatch?.addflags.flatMap(({ value }) => value)).toEqual(["--strict", "-a", "-b"]);
});

test("a config above the root does not apply, and scripts/runchecks.cfg turns nothing on", async () => {
  const tree = scratchTree({ ...LINT, "../runchecks.cfg": "nonsense", "scripts/a.c": "// odd" });
  expect((await tree.run("scripts/a.c")).stderr).toContain("0 files checked, 1 skipped");
});

describe("a config as people save it", () => {
  const CFG = "# café\nchecker lint\npervasive UGLY\nexcept ODD a.c\n";
  const YAML = "# café\ncheckers:\n  lint:\n    pervasive: [UGLY]\n    except:\n      ODD: a.c\n";
  const SAVINGS: Record<string, (text: string) => string | Buffer> = {
    plain: (text) => text,
    CRLF: (text) => text.replaceAll("\n", "\r\n"),
    "a byte-order mark": (text) => `\ufeff${text}`,
    "Latin-1": (text) => Buffer.from(text, "latin1"),
    "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    "big-endian UTF-16 without a mark": (text) => Buffer.from(text, "utf16le").swap16(),
    "trailing blanks and no last newline": (text) => text.replaceAll("\n", " \t\n").trimEnd(),
    "trailing comments": (text) => text.replaceAll("\n", " # why\n"),
    "other letter case": (text) => text.replace("lint", "LINT").replace("UGLY", "ugly").replace("ODD", "Odd"),
    "quoted names": (text) => text.replace("a.c", '"a.c"').replace("lint", "'lint'").replace("UGLY", '"LINT:UGLY"'),
  };
  test.each(Object.keys(SAVINGS))("with %s", async (way) => {
    expect(await shown({ "net/runchecks.cfg": SAVINGS[way](CFG) })).toEqual(["net/sub/a.c:1 ODD"]);
    expect(await shown({ "net/runchecks.yaml": SAVINGS[way](YAML) })).toEqual(["net/sub/a.c:1 ODD"]);
  });
});

test("YAML can define a checker", async () => {
  const yaml = `run: [mine]
checkers:
  mine:
    command: ./lint
    cflags: true
    addflags: -a -b
    typedef:
      NULL: [odd, ugly]
    except:
      NULL: ["**/sub/*.c"]
`;
  expect(await shown({ "runchecks.yaml": yaml })).toEqual(["net/a.c:1 NULL", "net/a.c:2 NULL"]);
});

test.each([
  ["runchecks.cfg", "\nchecker lint\npervasiv ODD", "3: error: unknown directive 'pervasiv'; did you mean pervasive?"],
  ["runchecks.cfg", "except ODD a.c", "1: error: 'except' needs a 'checker NAME' line before it"],
  ["runchecks.cfg", "checker lint\ntypedef X (open", "2: error: bad regular expression '(open': unterminated group"],
  ["runchecks.cfg", "checker lint\ntypedef X", "2: error: expected 'typedef TYPE PATTERN'"],
  ["runchecks.cfg", "checker spars", "1: error: unknown checker 'spars'; did you mean sparse?"],
  ["runchecks.cfg", "run lint other", "1: error: unknown checker 'other'"],
  ["runchecks.cfg", "line_len long", "1: error: 'line_len' takes a number above 0, not 'long'"],
  ["runchecks.cfg", 'checker lint\nexcept ODD "a b.c', "2: error: a quote is not closed"],
  ["runchecks.yaml", "checkers:\n  lint:\n    pervasiv: ODD", "3: error: unknown directive 'pervasiv'"],
  ["runchecks.yaml", "checkers:\n  lint:\n    except: [ODD]", "3: error: expected a mapping of types to files"],
  ["runchecks.yaml", "run: lint\nrun: lint", "2: error: Map keys must be unique"],
  ["runchecks.yaml", "\nlint: {}", "2: error: unknown key 'lint'"],
])("%s holding %j is refused with its line", async (name, text, message) => {
  const { status, stderr } = await scratchTree({ ...LINT, ...SOURCES, [name]: text }).run("-w", "net");
  expect(stderr).toContain(`${name}:${message}`);
  expect(status).toBe(2);
});

test("two configs in one folder, or a broken link for one, are errors", async () => {
  const tree = scratchTree({ ...LINT, ...SOURCES, "net/sub/runchecks.cfg": "", "net/sub/runchecks.yaml": "" });
  expect((await tree.run("net/sub")).stderr).toContain("net/sub has both runchecks.cfg and runchecks.yaml");
  symlinkSync("gone", join(tree.root, "runchecks.cfg"));
  expect((await tree.run("net/a.c")).stderr).toContain("cannot read runchecks.cfg: no such file or directory");
});

test("an unknown type is one warning that suggests the nearest", async () => {
  const tree = scratchTree({ ...LINT, ...SOURCES, "runchecks.cfg": "checker lint\nexcept UGLI a.c b.c" });
  const { status, stderr } = await tree.run("-w", "net");
  expect(stderr.match(/.*unknown type.*/g)).toEqual([
    "runchecks: runchecks.cfg:2: warning: unknown type UGLI for lint; did you mean UGLY?",
  ]);
  expect(status).toBe(0);
});

test.each([
  ["checker evil touch ran\nrun evil", "runchecks.cfg:1: error: --untrusted refuses a command"],
  ["checker checkpatch\naddflags --fix-inplace", "runchecks.cfg:2: error: --untrusted refuses 'addflags'"],
])("--untrusted refuses %j", async (text, message) => {
  const { status, stderr } = await scratchTree({ "runchecks.cfg": text, "a.c": "" }).run("--untrusted", "a.c");
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});
