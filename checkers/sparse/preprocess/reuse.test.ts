import fc from "fast-check";
import { expect, test } from "vitest";
import { DiagnosticList } from "../diagnostics/diagnostic.ts";
import { MemoryFiles, memoryUnit } from "../testing/support.ts";
import { Preprocessor } from "./preprocessor.ts";

function preprocess(preprocessor: Preprocessor, file: string, flags = "") {
  const diagnostics = new DiagnosticList();
  preprocessor.refresh();
  // This target declares no builtins, so all tokens come from the files.
  const unit = preprocessor.run(memoryUnit(file, `--arch=mips ${flags}`), diagnostics);
  const show = (position: number, text: string) => `${Object.values(unit.sources.locate(position)).join(":")} ${text}`;
  const tokens = new Set(unit.chunks.flatMap((chunk) => [...chunk.tokens]));
  const seen = {
    textsWithTwoTokens: [...tokens].filter((token) => {
      const text = preprocessor.spellings.text(token);
      return /^[a-z_]\w*$/i.test(text) && preprocessor.spellings.identifier(text) !== token;
    }),
    tokens: unit.chunks.flatMap(({ tokens, positions }) =>
      Array.from(tokens, (token, index) => show(positions[index], preprocessor.spellings.text(token))),
    ),
    diagnostics: diagnostics.items
      .flatMap((item) => [item, ...item.notes])
      .map(({ position, text }) => show(position, text)),
    ...preprocessor.inputs,
  };
  return { ...unit, seen };
}

const HEADERS = ["a.h", "b.h", "c.h"];
const PATHS = ["one.c", "two.c", ...HEADERS.flatMap((name) => [name, `first/${name}`, `last/${name}`])];
const COMMON = "#define CAT(a, b) a##b\n#define JOIN(a, b) CAT(a, b)\n#define STR(a) #a\n#define SHOW(a) STR(a)\n";

const macro = fc.constantFrom("A", "B", "C", "AB", "n1", "n2", "_0", "_1");
const word = fc.oneof(
  macro,
  fc.constantFrom("1", "2", "'\\377'", "__COUNTER__", "__LINE__", "__FILE__", "__INCLUDE_LEVEL__", "__BASE_FILE__"),
  fc.constantFrom(
    "JOIN(n, __COUNTER__)",
    "JOIN(JOIN(m, __COUNTER__), A)",
    "SHOW(JOIN(k, __COUNTER__))",
    "JOIN(n, JOIN(_, __COUNTER__))",
    "JOIN(JOIN(n, __COUNTER__), __COUNTER__)",
    "JOIN(JOIN(n, __COUNTER__), 0)",
    "JOIN(n1, __COUNTER__)",
    "JOIN(__COUNTER__, u)",
    "JOIN(JOIN(n, __COUNTER__), +)",
    'SHOW("a" SHOW(1 __COUNTER__) A)',
    "JOIN(L, SHOW(__COUNTER__))",
    "CAT(A, B)",
    "A(B)",
  ),
);
const header = fc.constantFrom(...HEADERS);
const simpleLine = fc.oneof(
  fc.tuple(word, word).map((words) => `int ${words.join(" ")};`),
  fc
    .tuple(fc.constantFrom("define", "define", "weak_define", "strong_define"), macro, word)
    .map((words) => `#${words.join(" ")}`),
  fc.tuple(macro, word).map(([name, body]) => `#define ${name}(x) x ${body}`),
  macro.map((name) => `#undef ${name}`),
  header.map((name) => `#if __INCLUDE_LEVEL__ < 3\n#include "${name}"\n#endif`),
  header.map((name) => `#ifndef IN\n#define IN\n#include <${name}>\n#undef IN\n#endif`),
  header.map((name) => `#if __has_include_next(<${name}>) && __INCLUDE_LEVEL__ < 3\n#include_next <${name}>\n#endif`),
  fc.constantFrom("#pragma once", '#pragma push_macro("A")', '#pragma pop_macro("A")', "#warning w", "x;".repeat(130)),
);
const line = fc.oneof(
  { weight: 3, arbitrary: simpleLine },
  fc.tuple(macro, simpleLine, simpleLine).map(([name, yes, no]) => `#ifdef ${name}\n${yes}\n#else\n${no}\n#endif`),
  fc.tuple(word, simpleLine).map(([value, body]) => `#if ${value} > 1\n${body}\n#endif`),
);
const text = fc
  .tuple(fc.array(line, { minLength: 2, maxLength: 7 }), fc.option(macro, { freq: 2 }))
  .map(([lines, guard]) =>
    guard ? `#ifndef ${guard}\n#define ${guard}\n${lines.join("\n")}\n#endif\n` : `${lines.join("\n")}\n`,
  );
const step = fc.record({
  edit: fc.option(fc.record({ path: fc.constantFrom(...PATHS), text: fc.option(text) }), { freq: 2 }),
  file: fc.constantFrom("one.c", "two.c"),
  flags: fc.subarray(["-DA=1", "-DB=A", "-DC", "-Ifirst", "-funsigned-char", "-include a.h", "-include b.h"]),
  budget: fc.constantFrom(Infinity, Infinity, Infinity, 900_000),
});

test("reuse changes nothing, whatever is edited between units", () => {
  let hits = 0;
  const property = fc.property(
    fc.array(text, { minLength: 5, maxLength: 5 }),
    fc.array(step, { minLength: 8 }),
    (texts, steps) => {
      const names = ["one.c", "two.c", ...HEADERS.map((name) => `last/${name}`)];
      const files = new MemoryFiles({
        "common.h": COMMON,
        ...Object.fromEntries(names.map((name, index) => [name, texts[index]])),
      });
      let warm = new Preprocessor(files, "reusing");
      for (const { edit, file, flags, budget } of steps) {
        if (edit?.text) files.write(edit.path, edit.text);
        else if (edit?.path.endsWith(".h")) files.remove(edit.path);
        const allFlags = `-include common.h ${flags.join(" ")} -Ilast`;
        const reused = preprocess(warm, file, allFlags);
        expect(reused.seen).toEqual(preprocess(new Preprocessor(files, "plain"), file, allFlags).seen);
        hits += reused.counters.preprocessHits;
        if (!warm.trim(budget)) warm = new Preprocessor(files, "reusing");
      }
    },
  );
  fc.assert(property, { seed: 4, numRuns: 60 });
  expect(hits).toBeGreaterThan(2000);
});

test("a header gives the same chunk after other macros and other values of the counter", () => {
  const files = new MemoryFiles({
    "a.h": `${COMMON}int JOIN(unique, __COUNTER__);\n`,
    "one.c": '#include "a.h"\n',
    "two.c": '#define OTHER __COUNTER__\nint x = OTHER;\n#include "a.h"\n',
  });
  const preprocessor = new Preprocessor(files, "reusing");
  const first = preprocess(preprocessor, "one.c");
  const second = preprocess(preprocessor, "two.c");
  expect(second.chunks.at(-1)).toBe(first.chunks[0]);
  expect(first.seen.tokens[1]).toMatch(/ unique0$/);
  expect(second.seen.tokens.at(-2)).toMatch(/ unique1$/);
});

test("a stretch that reads another definition but gives the same tokens gives the same chunk", () => {
  const files = new MemoryFiles({ "a.h": "#ifdef A\n#endif\nint x;\n", "one.c": '#include "a.h"\n' });
  const preprocessor = new Preprocessor(files, "reusing");
  const first = preprocess(preprocessor, "one.c");
  const second = preprocess(preprocessor, "one.c", "-DA");
  expect(second.counters.preprocessHits).toBe(0);
  expect(second.chunks[0]).toBe(first.chunks[0]);
});

test("a placeholder can become the prefix of a string", () => {
  const source = `${COMMON}${"__COUNTER__ ".repeat(8)}JOIN(JOIN(u, __COUNTER__), "text")\n`;
  const { seen } = preprocess(new Preprocessor(new MemoryFiles({ "one.c": source }), "reusing"), "one.c");
  expect(seen.tokens.at(-1)).toMatch(/ u8"text"$/);
});

const LONG = `${"x;".repeat(200)}\n`;

/** What the second of two units misses of a header in which `awkward` stands between two long stretches. */
function missesAround(awkward: string, start: string) {
  const files = new MemoryFiles({
    "a.h": `${COMMON}${LONG}${awkward}\n${LONG}${LONG}`,
    "one.c": '#include "a.h"\n',
    "two.c": `${start}\n#include "a.h"\n`,
  });
  const preprocessor = new Preprocessor(files, "reusing");
  preprocess(preprocessor, "one.c");
  return preprocess(preprocessor, "two.c").counters;
}

const SKIP_ONE = "#if __COUNTER__\n#endif";

test.each([
  ["int JOIN(unique, JOIN(_, __COUNTER__)), _1;", SKIP_ONE],
  ["int JOIN(n, __COUNTER__), n1;", SKIP_ONE],
  ["int n = __COUNTER__; char *s = SHOW(JOIN(__COUNTER__, b));", SKIP_ONE],
  ["int line = __LINE__; char *file = __FILE__;", SKIP_ONE],
])("%s misses nothing", (awkward, start) => {
  expect(missesAround(awkward, start).preprocessMisses).toBe(0);
});

test.each([
  ["int n = JOIN(__COUNTER__, u);", SKIP_ONE, "__COUNTER__ differs"],
  ["char *s = SHOW(__COUNTER__ __COUNTER__);", SKIP_ONE, "__COUNTER__ differs"],
  ["#if __COUNTER__ > 5\n#endif", SKIP_ONE, "__COUNTER__ differs"],
  ["int JOIN(n, __COUNTER__);", `${SKIP_ONE}\n#define n1 other`, "__COUNTER__ differs"],
  ["char *s = MODULE_NAME;", '#define MODULE_NAME "two"', "a macro differs"],
  ['#if __has_include("b.h")\n#endif', "", "__has_include or the like"],
])("%j costs its own stretch, and says why", (awkward, start, reason) => {
  const counters = missesAround(awkward, start);
  expect(counters.preprocessHits).toBe(800);
  expect(counters[`missedBecause:${reason}`]).toBe(counters.preprocessMisses);
  expect(counters["missedInHeader:a.h"]).toBe(counters.preprocessMisses);
});

test("the macro that differs is named", () => {
  expect(missesAround("int n = LEVEL;", "#define LEVEL 2")["missedForMacro:LEVEL"]).toBe(405);
});

test("a header of definitions alone is cut into stretches too", () => {
  const definitions = Array.from({ length: 1000 }, (_, index) => `#define NAME${index} ${index}\n`).join("");
  const files = new MemoryFiles({ "a.h": `int n = LEVEL;\n${definitions}int last;\n`, "one.c": '#include "a.h"\n' });
  const preprocessor = new Preprocessor(files, "reusing");
  preprocess(preprocessor, "one.c");
  expect(preprocess(preprocessor, "one.c", "-DLEVEL").counters.preprocessHits).toBe(3);
});

test("a list that a unit includes many times is reused in each of its forms", () => {
  const passes = Array.from(
    { length: 30 },
    (_, pass) => `#define X(name) name##${pass}\n#include "list.h"\n#undef X\n`,
  );
  const files = new MemoryFiles({ "list.h": "int X(a), X(b);\n", "one.c": passes.join("") });
  const preprocessor = new Preprocessor(files, "reusing");
  preprocess(preprocessor, "one.c");
  expect(preprocess(preprocessor, "one.c").counters).toMatchObject({ preprocessHits: 150, preprocessMisses: 0 });
});

test("past the budget, the header that has gone unused for longest is dropped", () => {
  const large = "int x;\n".repeat(20_000);
  const files = new MemoryFiles({
    "a.h": large,
    "b.h": large,
    "one.c": '#include "a.h"\n',
    "two.c": '#include "b.h"\n',
  });
  const preprocessor = new Preprocessor(files, "reusing");
  preprocess(preprocessor, "one.c");
  const { bytesHeld } = preprocessor;
  preprocess(preprocessor, "two.c");
  expect(preprocessor.trim(bytesHeld * 1.5)).toBe(true);
  expect(preprocess(preprocessor, "two.c").counters.preprocessMisses).toBe(0);
  expect(preprocess(preprocessor, "one.c").counters.preprocessHits).toBe(0);
});

test("a header that differs for every unit does not grow without end, and keeps what the units share", () => {
  const reader = new MemoryFiles({
    "a.h": 'int NAME;\n#include "b.h"\nint same;\n',
    "b.h": "",
    "one.c": '#include "a.h"\n',
  });
  const preprocessor = new Preprocessor(reader, "reusing");
  const run = (name: number) => {
    const unit = preprocess(preprocessor, "one.c", `-DNAME=n${name}`);
    preprocessor.trim(Number.POSITIVE_INFINITY);
    expect(unit.seen.tokens[1]).toMatch(new RegExp(` n${name}$`));
    return { shared: unit.chunks[1], bytes: preprocessor.files.bytesHeld, misses: unit.counters.preprocessMisses };
  };
  const runs = Array.from({ length: 200 }, (_, name) => run(name));
  const mostBytes = (some: typeof runs) => Math.max(...some.map(({ bytes }) => bytes));
  expect(mostBytes(runs.slice(100))).toBe(mostBytes(runs.slice(0, 100)));
  expect(runs[199].shared).toBe(runs[0].shared);
  expect(run(195).misses).toBe(0);
});
