import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { Engine } from "../../engine/engine.ts";
import { indexInMemory } from "../../testing/indexed.ts";
import { MemoryFiles, memoryUnit } from "../../testing/support.ts";

const FIXTURES = join(import.meta.dirname, "fixtures");
const fixture = (name) => readFileSync(join(FIXTURES, name), "latin1");

function follow(text, { others = undefined, flags = "" } = {}) {
  const files = { "main.c": text, "kernel.h": fixture("kernel.h"), ...others };
  const unit = memoryUnit("main.c", `-Wcontext=precise -Wunset-local -Wno-decl -Wno-newline-eof ${flags}`.trim());
  const options = { ...unit.options, followsFlow: true };
  const result = new Engine({ reader: new MemoryFiles(files) }).check({
    ...unit,
    options,
    known: others && indexInMemory(files),
  });
  expect([result.failure, result.remarks]).toEqual([undefined, []]);
  return result.reports;
}

/** A line that ends in `// TYPE: words` has such a finding, and no other line has any. */
function expectMarked(text, reports) {
  const marks = text.split("\n").flatMap((line, index) => {
    const [, type, words = ""] = /\/\/ ([A-Z_]+)(?:: (.*))?$/.exec(line) ?? [];
    return type ? [[index + 1, type, expect.stringContaining(words)]] : [];
  });
  expect(reports.map(({ place, type, text }) => [place.line, type, text])).toEqual(marks);
}

const pathOf = ({ notes }) => notes.map(({ place, text }) => `${basename(place.path)}:${place.line}: ${text}`);

test.each(readdirSync(FIXTURES).filter((name) => name.endsWith(".c")))("%s", (name) => {
  for (const flags of ["-m64", "-m32"]) expectMarked(fixture(name), follow(fixture(name), { flags }));
});

describe("across files", () => {
  const others = { "library.c": fixture("tree/library.c"), "deep.c": fixture("tree/deep.c") };
  const main = fixture("tree/main.c");

  test("the index shows what the file alone does not", () => {
    expectMarked(main, follow(main, { others }));
    expect(follow(main)).toEqual([]);
  });

  test("a path goes through each file", () => {
    expect(pathOf(follow(main, { others })[0])).toEqual([
      "main.c:14: 'spin_lock' takes a spinlock",
      "main.c:17: 'settle' is called",
      "library.c:6: 'settle' calls 'wait_a_while'",
      "deep.c:4: 'wait_a_while' calls 'msleep', which may sleep",
    ]);
  });
});

test.each([
  ["slow.c", 1],
  ["other/slow.c", 0],
])("where only one of two targets sleeps, that in %s gives %i findings", (name, count) => {
  const target = (body) =>
    `struct bus { void (*read)(void); }; void msleep(int); static void read(void) { ${body} } struct bus bus = { read };`;
  const text = `struct bus { void (*read)(void); }; void spin_lock(int *), spin_unlock(int *);
    void f(struct bus *bus, int *lock) { spin_lock(lock); bus->read(); spin_unlock(lock); }`;
  expect(follow(text, { others: { "fast.c": target(""), [name]: target("msleep(1);") } })).toHaveLength(count);
});

test.each([
  [2, 1],
  [3, 0],
])("an error pointer from one of %i targets gives %i findings", (targets, count) => {
  const target = (failure) =>
    `#include "kernel.h"\nstatic struct dev only; static struct dev *find(int id) { return id ? &only : ${failure}; }
    static struct ops ops = { .find = find }; struct ops *volatile used = &ops;`;
  const failures = ["ERR_PTR(-12)", "NULL", "NULL"].slice(0, targets);
  const others = Object.fromEntries(failures.map((failure, index) => [`${index}.c`, target(failure)]));
  const text = `#include "kernel.h"\nint f(struct dev *d) { d = d->ops->find(d->id); return !d ? 0 : d->id; }`;
  expect(follow(text, { others })).toHaveLength(count);
});

test("rules describe a project's own functions, and overrule the table", () => {
  const text = `#include "kernel.h"
    void nap(void), hold(void), let_go(void), drop(int, struct dev *); struct dev *find(void);
    void f(struct dev *d) {
      hold();
      nap(); // SLEEP_IN_ATOMIC: with interrupts off
      msleep(1);
      let_go();
      nap();
      drop(0, d);
      d->id = 0; // USE_AFTER_FREE
    }
    int g(void) { return find()->id; } // ERROR_POINTER`;
  const rules = [
    "sleeps,nap",
    "enters,hold,kind=irq",
    "leaves,let_go,kind=irq",
    "frees,drop,arg=2",
    "returns-error,find",
    "never-sleeps,msleep",
  ];
  expectMarked(text, follow(text, { flags: rules.map((rule) => `-fflow=${rule}`).join(" ") }));
  expect(follow(text)).toEqual([]);
});

test("GFP_KERNEL is known by its name, whatever its value and type", () => {
  const text = `#define GFP_KERNEL 1
    #define GFP_ATOMIC 2
    void *kmalloc(unsigned long, int); void spin_lock(int *), spin_unlock(int *);
    static void *wrapper(int flags) { return kmalloc(8, flags); }
    void f(int *lock) {
      spin_lock(lock);
      kmalloc(8, GFP_ATOMIC);
      wrapper(GFP_ATOMIC);
      kmalloc(8, GFP_KERNEL); // SLEEP_IN_ATOMIC
      wrapper(GFP_KERNEL); // SLEEP_IN_ATOMIC
      spin_unlock(lock);
    }`;
  expectMarked(text, follow(text));
});

test("an assignment that has an error in it still counts", () => {
  const reports = follow("int f(void) { int x; x = _Generic(0, char: 1); return x; }", {
    flags: "-fwarn-after-errors",
  });
  expect(reports.map(({ severity }) => severity)).toEqual(["error"]);
});
