import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RUNCHECKS, start } from "../testing/built.ts";
import { afterAction, Editor } from "../testing/editor.ts";
import { miniatureKernel } from "../testing/kernel-tools.ts";
import { describeWith } from "../testing/real-tools.ts";
import { scratchTree } from "../testing/scratch.ts";

const NULL = "#define NULL ((void *)0)\n";
const ZERO = `${NULL}static int *p = 0;\n`;
const treeWith = (files) => scratchTree({ ".git/x": "", "runchecks.cfg": "run sparse\n", ...files });
const shown = (diagnostics) => diagnostics.map(({ range, code }) => `${range.start.line + 1} ${code}`);
const titled = (actions, title) => actions.find((action) => action.title.startsWith(title));

async function serve(tree, ...options) {
  const server = start(tree, [RUNCHECKS, "lsp", "--stdio", ...options], { buffer: false });
  const editor = new Editor(server);
  await editor.initialize(tree.root);
  const path = (name) => join(tree.root, name);
  /** Waits until the file shows just these. */
  const sees = (name, ...expected) =>
    expect
      .poll(async () => shown(await editor.diagnostics(path(name))), { timeout: 10_000, interval: 20 })
      .toEqual(expected);
  const open = (name) => editor.type(path(name), readFileSync(path(name), "utf8"));
  return { server, editor, path, sees, open };
}

test("unsaved text has findings with true ranges, related places and explanations", async () => {
  const tree = treeWith({ "a b.c": "", "h.h": "int twice(int);\n" });
  const { server, editor, path, sees } = await serve(tree);
  const file = path("a b.c");
  editor.type(
    file,
    `#include "h.h"\r\n#define NONE 0\r\n\t/* é😀 */\tstatic int *p = 0L, *q = NONE;\r\nlong twice(int n) { return n; }\r\n`,
  );
  const all = await editor.diagnostics(file);
  const places = all.map(({ code, range: { start, end } }) => [code, start.line, start.character, end.character]);
  expect(places.sort()).toEqual([
    ["FUNCTION_REDECL", 3, 5, 10],
    ["NON_POINTER_NULL", 2, 27, 29],
    ["NON_POINTER_NULL", 2, 36, 40],
  ]);
  expect(all.flatMap(({ relatedInformation = [] }) => relatedInformation).at(-1)?.location).toEqual({
    uri: `file://${path("h.h")}`,
    range: { start: { line: 0, character: 4 }, end: { line: 0, character: 9 } },
  });
  const { stdout } = await tree.run("explain", "SPARSE:NON_POINTER_NULL");
  expect((await editor.hover(file, 2, 28))?.contents).toEqual({ kind: "plaintext", value: stdout });
  expect(await editor.hover(file, 0, 3)).toBeNull();

  // Only the last of a burst of changes counts.
  for (let lines = 0; lines < 30; lines++) editor.type(file, "\n".repeat(lines) + ZERO);
  await sees("a b.c", "31 NON_POINTER_NULL");
  editor.close(file);
  await sees("a b.c");
  await editor.quit();
  expect([(await server).exitCode, editor.messages, readFileSync(file, "utf8")]).toEqual([0, [], ""]);
});

test("each code action carries an edit that does away with the finding", async () => {
  const text = `${NULL}static int *f()\n{\n\treturn 0;\n}\nint g;\n`;
  const tree = treeWith({ "sub/a b.c": text });
  const { editor, path, sees, open } = await serve(tree);
  const [file, config] = [path("sub/a b.c"), path("runchecks.cfg")];
  open("sub/a b.c");
  const actions = await editor.actions(file, 3);
  expect(afterAction(titled(actions, "Use NULL"), file, text)).toBe(text.replace("0;", "NULL;"));
  expect(afterAction(titled(actions, "Fix all"), file, text)).toBe(text.replace("0;", "NULL;").replace("()", "(void)"));
  expect((await editor.actions(file, 3, ["source.fixAll"])).map(({ title }) => title)).toEqual([
    "Fix all in this file",
  ]);
  expect((await editor.actions(file, 5))[0]).toMatchObject({ title: "Make 'g' static (unsafe)", isPreferred: false });

  const suppressed = afterAction(titled(actions, "Suppress"), file, text);
  expect(suppressed).toContain("{\n\t/* runchecks-ignore SPARSE:NON_POINTER_NULL: TODO: give the reason */\n\treturn");
  editor.type(file, suppressed);
  await sees("sub/a b.c", "2 NON_ANSI", "7 DECL");

  editor.type(file, text);
  await sees("sub/a b.c", "2 NON_ANSI", "4 NON_POINTER_NULL", "6 DECL");
  const excepted = afterAction(titled(actions, "Except"), config, "run sparse\n");
  expect(excepted).toBe('run sparse\n\nchecker sparse\nexcept NON_POINTER_NULL "sub/a b.c"\n');
  editor.type(config, excepted);
  await sees("sub/a b.c", "2 NON_ANSI", "6 DECL");
});

test("a header is checked through a file that includes it, and its unsaved text counts for others", async () => {
  const tree = treeWith({
    "include/inner.h": "extern word *w;\n",
    "include/outer.h": '#include "inner.h"\n',
    "src/a.c": `typedef int word;\n#include "outer.h"\n${NULL}static int *p = NULL;\n`,
    "src/b.c": "int b;\n",
  });
  const entry = (file) => ({ directory: tree.root, file, command: `cc -Iinclude -c ${file}` });
  tree.write({ "compile_commands.json": JSON.stringify(["src/b.c", "src/a.c"].map(entry)) });
  const { editor, path, sees, open } = await serve(tree);
  editor.type(path("include/inner.h"), "static word *w = 0;\n");
  await sees("include/inner.h", "1 NON_POINTER_NULL");
  editor.type(path("include/inner.h"), "\nstruct half { int\n");
  await sees("include/inner.h", "2 SYNTAX");
  open("src/a.c");
  editor.type(path("include/inner.h"), "static char p;\n");
  await sees("src/a.c", "4 FUNCTION_REDECL");
  editor.close(path("include/inner.h"));
  await sees("src/a.c");
  tree.write({ "include/outer.h": "static char *q = 0;\n" });
  await sees("include/outer.h", "1 NON_POINTER_NULL");
  expect(editor.messages).toEqual([]);
});

test("configs, baselines and the database take effect by themselves", async () => {
  const tree = treeWith({ "a.c": `${ZERO}#ifdef MORE\nint more;\n#endif\n` });
  const { editor, sees, open, path } = await serve(tree);
  open("a.c");
  await sees("a.c", "2 NON_POINTER_NULL");
  await tree.run("baseline", ".");
  await sees("a.c");
  tree.write({
    "compile_commands.json": JSON.stringify([{ directory: tree.root, file: "a.c", command: "cc -DMORE a.c" }]),
  });
  await sees("a.c", "4 DECL");
  tree.write({ "runchecks.cfg": "run sparse\nnonsense\n" });
  await sees("a.c");
  await editor.until(() => editor.messages.length > 0);
  expect(editor.messages).toEqual([expect.stringContaining("runchecks.cfg:2: ")]);
  tree.write({ "runchecks.cfg": "run sparse\nchecker sparse\npervasive DECL\n" });
  rmSync(path("runchecks.baseline"));
  await sees("a.c", "2 NON_POINTER_NULL");
});

test("half-typed code gives one error, and the older findings stay", async () => {
  const rest = Array.from({ length: 20 }, (_, index) => `static int f${index}(void) { return ${index}; }\n`).join("");
  const { editor, path, sees } = await serve(treeWith({}));
  editor.type(path("new.c"), ZERO + rest);
  await sees("new.c", "2 NON_POINTER_NULL");
  for (const half of [
    "static int g(void) { if (",
    "struct s { int a",
    '#include "not-y"',
    "static int *g(",
    "/* a comment",
  ]) {
    editor.type(path("new.c"), `${ZERO}${half}\n${rest}`);
    const errors = (await editor.diagnostics(path("new.c"))).filter(({ code }) => code !== "NON_POINTER_NULL");
    expect([half, errors.length]).toEqual([half, 1]);
  }
  editor.type(path("new.c"), `${ZERO}static char *s = f("half\n${rest}`);
  await sees("new.c", "3 UNTERMINATED", "2 NON_POINTER_NULL");
  expect(editor.messages).toEqual([]);
});

test("a file that is half typed when it is opened gives one error too", async () => {
  const rest = Array.from({ length: 5 }, (_, index) => `static int f${index}(void) { return ${index}; }\n`).join("");
  const text = `${ZERO}static int g(int a)\n{\n\tif (a)\n\t\ta++;\n\t}\n\tg(a);\n\tb = 2;\n\treturn a;\n}\n${rest}`;
  const { sees, open } = await serve(treeWith({ "a.c": text }));
  open("a.c");
  await sees("a.c", "10 SYNTAX", "2 NON_POINTER_NULL");
});

test("where headers are missing for want of a database, that is told once", async () => {
  const { editor, sees, open } = await serve(treeWith({ "a.c": "#include <api.h>\n", "b.c": "#include <api.h>\n" }));
  for (const name of ["a.c", "b.c"]) open(name);
  for (const name of ["a.c", "b.c"]) await sees(name, "1 MISSING_INCLUDE");
  expect(editor.messages).toEqual([expect.stringContaining("put compile_commands.json at the tree's root")]);
});

test("an outside checker runs on opening and saving; in between its findings follow their lines", async () => {
  const todo = '#!/bin/sh\ngrep -q CRASH "$1" && kill -SEGV $$\ngrep -Hn TODO "$1" | sed "s,/\\*.*, warning: to do,"\n';
  const config = "run sparse todo\nchecker todo ./todo\ntypedef LEFT to do\n";
  const tree = treeWith({ "a.c": "/* TODO */\n", "b.c": "/* CRASH */\n", todo, "runchecks.cfg": config });
  const { editor, path, sees, open } = await serve(tree);
  open("a.c");
  await sees("a.c", "1 LEFT");
  const text = `${ZERO}/* TODO */\n/* another TODO */\n`;
  editor.type(path("a.c"), text);
  await sees("a.c", "2 NON_POINTER_NULL", "3 LEFT");
  tree.write({ "a.c": text });
  editor.save(path("a.c"));
  await sees("a.c", "2 NON_POINTER_NULL", "3 LEFT", "4 LEFT");

  open("b.c");
  await editor.until(() => editor.messages.length > 0);
  editor.type(path("b.c"), ZERO);
  await sees("b.c", "2 NON_POINTER_NULL");
  expect(editor.messages).toEqual([expect.stringMatching(/todo failed on b.c: .*SEGV/)]);
});

describeWith(["kernel", "perl"], "in a kernel", () => {
  test("a missing database is told once, and checkpatch's findings have their fixes", async () => {
    const text = "// SPDX-License-Identifier: GPL-2.0\nint a,b,c;\n";
    const tree = miniatureKernel({ "a.c": text, "b.c": text, "runchecks.cfg": "run sparse checkpatch\n" });
    const { editor, path, sees, open } = await serve(tree);
    for (const name of ["a.c", "b.c"]) open(name);
    for (const name of ["a.c", "b.c"]) await sees(name, "2 SPACING");
    expect(editor.messages).toEqual([expect.stringContaining("no compile command")]);
    const moved = text.replace("\n", "\n\n");
    editor.type(path("a.c"), moved);
    for (const action of (await editor.actions(path("a.c"), 2)).slice(0, 2))
      expect(afterAction(action, path("a.c"), moved)).toBe(moved.replaceAll(",", ", "));
  });
});

test("in a long file, a whole check follows the first answer and finds what an edit does elsewhere", async () => {
  const filler = "\tn++;\n".repeat(150);
  const text = (value) =>
    `static inline int amount(void)\n{\n\treturn ${value};\n}\n\nstatic inline int via(void)\n{\n\treturn amount();\n}\n\nstatic int shift(int n)\n{\n${filler}\treturn n << via();\n}\n
static int other(int n)\n{\n${filler}\tint *p = 0;\n\treturn n + !p;\n}\n`;
  const { editor, path, sees } = await serve(treeWith({}));
  editor.type(path("a.c"), text("1"));
  await sees("a.c", "318 NON_POINTER_NULL");
  editor.type(path("a.c"), `\n${text("40")}`);
  expect(shown(await editor.diagnostics(path("a.c")))).toEqual(["319 NON_POINTER_NULL"]);
  await sees("a.c", "319 NON_POINTER_NULL", "4 SHIFT_COUNT_OVERFLOW");
});

test("flow checks unsaved text as the engine does, and a syntax error is told once", async () => {
  const text = (last) => `void kfree(const void *);\nstatic int f(int *p)\n{\n\tkfree(p);\n\t${last}\n}\n`;
  const { editor, path, sees } = await serve(
    treeWith({ "a.c": text("return 0;"), "runchecks.cfg": "run sparse flow\n" }),
  );
  editor.type(path("a.c"), text("return *p;"));
  await sees("a.c", "5 USE_AFTER_FREE");
  editor.type(path("a.c"), text("return (0;"));
  await sees("a.c", "5 SYNTAX");
  expect(editor.messages).toEqual([]);
});
