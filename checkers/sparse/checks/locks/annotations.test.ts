import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Engine } from "../../engine/engine.ts";
import { checkInMemory, MemoryFiles, memoryUnit, showResult } from "../../testing/support.ts";

const HEADER = readFileSync(new URL("../../validation/locks/context-analysis.h", import.meta.url));
const FLAGS = "-Wcontext=precise -Wno-decl -Wshadow";

const filesOf = (source: string) => ({ "locks.h": HEADER, "main.c": `#include "locks.h"\n${source}\n` });

function findings(source: string, flags = FLAGS): string[] {
  const { reports, remarks, failure } = checkInMemory(filesOf(source), flags);
  expect([failure, remarks]).toEqual([undefined, []]);
  return reports.map(({ text }) => text.replace("context imbalance in 'f' - ", ""));
}

const LOCK = "spin_lock(&r->lock);";
const UNLOCK = "spin_unlock(&r->lock);";
const LEAKED = "'r->lock' is still held on return";
const NOT_HELD = "'r->lock' is released but not held";
const NEEDED = "'r->lock' is not held for a call that needs it";
const NOT_ACQUIRED = "'r->lock' is not held on return, though annotated as acquired";
const NOT_RELEASED = "'r->lock' is still held on return, though annotated as released";
const EXCLUDED = "'r->lock' is held for a call that must be made without it";
const READING = "'r->sem' is held only for reading in a call that needs it for writing";

/** What follows `int f(struct ring *r)`, and the finding if there is one. */
const BODIES: [string, string?][] = [
  [`__acquires(&r->lock) { ${LOCK} }`],
  ["__acquires(&r->lock) { }", NOT_ACQUIRED],
  [`__acquires(&r->lock, &r->sem) { down_write(&r->sem); ${LOCK} }`],
  ["__acquires(&r->sem, &r->lock) { down_write(&r->sem); }", NOT_ACQUIRED],
  [`__releases(&r->lock) { ${UNLOCK} }`],
  [`__releases(&r->lock) { if (r->count) ${UNLOCK} }`, NOT_RELEASED],
  [`__must_hold(&r->lock) { flush(r); ${UNLOCK} ${LOCK} }`],
  [`__must_hold(&r->lock) { ${UNLOCK} }`, NOT_HELD],
  [`__must_hold(&r->lock) { ${LOCK} ${UNLOCK} }`, "'r->lock' is taken, though annotated as held on entry"],
  ["__must_hold(&r->lock) { drain(r); }", EXCLUDED],
  [`__must_not_hold(&r->lock) { drain(r); ${LOCK} ${UNLOCK} }`],
  ["__must_not_hold(&r->lock) { flush(r); }", NEEDED],
  ["__acquires(&r->slots[r->count]) { spin_lock(&r->slots[r->count]); }"],
  ["__acquires(&r->slots[1]) { }", "'r->slots[]' is not held on return, though annotated as acquired"],

  ["__cond_acquires(1, &r->lock) { return spin_trylock(&r->lock); }"],
  ["__cond_acquires(1, &r->lock) { return __sync_lock_test_and_set(&r->lock.word, 1) == 0; }"],
  ["__cond_acquires(1, &r->lock) { return 0; }"],
  ["__cond_acquires(1, &r->lock) { return 1; }", NOT_ACQUIRED],
  [`__cond_acquires(1, &r->lock) { ${LOCK} if (r->count) return 0; return 1; }`, LEAKED],
  [`__cond_acquires(1, &r->lock) { ${LOCK} ${UNLOCK} if (r->count) return 0; return 1; }`, NOT_ACQUIRED],
  [`__cond_acquires(0, &r->lock) { if (r->count) return -16; ${LOCK} return 0; }`],
  [`__cond_acquires(0, &r->lock) { ${LOCK} if (r->count) return -16; return 0; }`, LEAKED],
  ["__cond_acquires(0, &r->lock) { return wait_enter(r); }"],
  [`__releases(&r->lock) __cond_acquires(0, &r->lock) { if (r->count) return 0; ${UNLOCK} return 1; }`],
  ["__releases(&r->lock) __cond_acquires(0, &r->lock) { return 1; }", NOT_RELEASED],
  [`__releases(&r->lock) __cond_acquires(0, &r->lock) { ${UNLOCK} return 0; }`, NOT_HELD],

  ["__acquires_shared(&r->sem) { down_read(&r->sem); }"],
  ["__acquires(&r->sem) { down_read(&r->sem); }"],
  ["__acquires_shared(&r->sem) { down_write(&r->sem); }", "'r->sem' is taken for writing, though annotated as shared"],
  ["__releases_shared(&r->sem) { }", "'r->sem' is still held on return, though annotated as released"],
  ["__must_hold_shared(&r->sem) { peek(r); }"],
  ["__must_hold_shared(&r->sem) { resize(r); }", READING],
  ["{ down_write(&r->sem); peek(r); resize(r); up_write(&r->sem); }"],
  ["{ down_read(&r->sem); peek(r); resize(r); up_read(&r->sem); }", READING],

  ["{ enter(r); flush(r); leave(r); drain(r); }"],
  [`{ enter(r); if (r->count) return 0; ${UNLOCK} }`, LEAKED],
  ["{ flush(r); }", NEEDED],
  ["{ leave(r); }", NOT_HELD],
  [`{ ${LOCK} drain(r); ${UNLOCK} }`, EXCLUDED],
  ["{ if (try_enter(r)) leave(r); }"],
  ["{ if (wait_enter(r) < 0) return -4; leave(r); }"],
  ["{ if (!wait_enter(r)) return 0; }", LEAKED],
  ["{ enter(r); if (!leave_if_idle(r)) leave(r); }"],
  ["{ enter(r); leave_if_idle(r); }", LEAKED],
  ["{ assert_entered(r); flush(r); }"],
  ["{ flush(r); __assume_ctx_lock(&r->lock); }"],
  ["{ __assume_ctx_lock(&r->sem); flush(r); }", NEEDED],
  [`{ r = find_entered(1); ${UNLOCK} }`],
  [`{ r = find_entered(1); if (r->count) return 0; ${UNLOCK} }`, LEAKED],

  ["__acquires(&r->lock) { __acquire(&r->lock); }"],
  ["{ __acquire(&r->lock); flush(r); __release(&r->lock); }"],
  ["{ __acquire(&r->lock); }", LEAKED],
  [`__releases(&r->lock) { if (r->count) __release(&r->lock); else ${UNLOCK} }`],
  ["__acquires(&r->lock) { wait_enter(r); __acquire(&r->lock); }"],
  ["{ __acquire(&r->monitor); __acquire(&r->monitor); __release(&r->monitor); __release(&r->monitor); }"],
  [`{ ${LOCK} __release(&r->lock); }`],
  [`{ ${LOCK} __release(&r->lock); __acquire(&r->lock); }`, LEAKED],
  [`{ ${LOCK} __acquire(&r->sem); __release(&r->sem); }`, LEAKED],
  ["{ if (__try_acquire_ctx_lock(&r->lock, r->count)) leave(r); }"],
  ["{ return __try_acquire_ctx_lock(&r->lock, r->count); }", LEAKED],

  [`__no_context_analysis { ${LOCK} ${LOCK} }`],
  [`__acquires(&r->lock) __no_context_analysis { }`],
  [`{ context_unsafe(flush(r)); context_unsafe(${UNLOCK}); return context_unsafe(r->count); }`],
  ["{ context_unsafe(flush(r)); flush(r); }", NEEDED],
  [`{ ${LOCK} context_unsafe(leave(r)); }`],
  [`{ ${LOCK} if (context_unsafe(r->count)) return 0; ${UNLOCK} }`, LEAKED],
  ["{ disable_context_analysis(); context_unsafe(0); flush(r); enable_context_analysis(); }"],
  ["{ disable_context_analysis(); enable_context_analysis(); flush(r); }", NEEDED],
];

test.for(BODIES)("f %s", ([body, finding]) => {
  expect(findings(`int f(struct ring *r) ${body}`)).toEqual(finding === undefined ? [] : [finding]);
});

test("a reader that lacks the shared form is reported in a file that has it elsewhere", () => {
  const source = `void f(struct ring *r) __acquires(&r->sem) { down_read(&r->sem); }
    void g(struct ring *r) __releases_shared(&r->sem) { up_read(&r->sem); }`;
  expect(findings(source)).toEqual(["'r->sem' is taken for reading, though not annotated as shared"]);
});

test("__must_hold may mean a reader in a file that has no shared form", () => {
  const source = `static void g(struct ring *r) __must_hold(&r->sem) { }
    void f(struct ring *r) { down_read(&r->sem); g(r); up_read(&r->sem); }`;
  expect(findings(source)).toEqual([]);
  expect(findings(`${source} void h(struct ring *r) __must_hold_shared(&r->sem) { }`)).toEqual([READING]);
});

test.for([`__release(&r->lock); ${UNLOCK}`, `${UNLOCK} __release(&r->lock);`])(
  "a helper with %s releases once",
  (body) => {
    const helper = `static void g(struct ring *r) { ${body} }`;
    expect(findings(`${helper} void f(struct ring *r) { ${LOCK} g(r); }`)).toEqual([]);
    expect(findings(`${helper} void f(struct ring *r) { ${LOCK} g(r); ${UNLOCK} }`)).toEqual([NOT_HELD]);
  },
);

test("every declaration counts, under its own names for the parameters", () => {
  const declarations = "void g(struct ring *a) __acquires(&a->lock); void g(struct ring *);";
  expect(findings(`${declarations} void f(struct ring *r) { g(r); }`)).toEqual([LEAKED]);
  const unchecked = `${declarations} void g(struct ring *b) __no_context_analysis { }`;
  expect(findings(`${unchecked} void f(struct ring *r) { g(r); }`)).toEqual([LEAKED]);
});

test.for(["static", "static inline"])("what an unchecked %s helper leaves is not blamed on its caller", (storage) => {
  const helper = `${storage} void g(struct ring *r) __no_context_analysis { if (r->count) ${LOCK} }`;
  expect(findings(`${helper} void f(struct ring *r) { g(r); }`)).toEqual([]);
});

test("disable_context_analysis() at file scope covers the functions up to its end", () => {
  const leak = (name: string) => `void ${name}(struct ring *r) { enter(r); }`;
  const source = `disable_context_analysis(); ${leak("g")} enable_context_analysis(); ${leak("f")}`;
  expect(findings(source)).toEqual([LEAKED]);
});

describe.for(["rcu", "rq->lock", "&r->gone", "", "the lock", "a[", "int", "lock_of(r)", "({ int r; 1 +; })"])(
  "the argument '%s'",
  (lock) => {
    test("causes no finding", () => {
      const source = `
        void take(struct ring *r) __acquires(${lock});
        void give(struct ring *r) __releases(${lock});
        void need(struct ring *r) __must_hold(${lock});
        void a(struct ring *r) __acquires(${lock}) { }
        void b(struct ring *r) __releases(${lock}) { }
        void c(struct ring *r) { take(r); take(r); }
        void d(struct ring *r) { need(r); give(r); }
        void e(struct ring *r) { ${LOCK} give(r); ${UNLOCK} }
        void g(struct ring *r) { give(r); ${LOCK} ${UNLOCK} }
        void h(struct ring *r) { __acquire(${lock}); }
        void i(struct ring *r) { __release(${lock}); }`;
      expect(findings(source)).toEqual([]);
    });

    test("still accounts for a lock that is kept", () => {
      expect(findings(`void f(struct ring *r) __acquires(${lock}) { ${LOCK} }`)).toEqual([]);
    });
  },
);

describe("the names are left as the tree defines them", () => {
  const source = "void f(struct ring *r) __acquires(&r->lock) { __release(&r->lock); }";

  test("by sparse's own counter", () => {
    expect(findings(source, "-Wno-decl")).toEqual([]);
  });

  test.for(["-E", "-E -dM", "--emit=ir"])("under %s", (flags) => {
    const [precise, plain] = [FLAGS, "-Wno-decl"].map((own) => checkInMemory(filesOf(source), `${own} ${flags}`));
    expect(precise.output).toBe(plain.output);
  });

  test("and a tree without them may use them for something else", () => {
    const main =
      "#ifdef __no_context_analysis\n#error\n#endif\nstatic int disable_context_analysis(void) { return 1; }\n";
    expect(showResult(checkInMemory({ "main.c": main }, FLAGS))).toEqual([]);
  });

  test("whichever way the header was read for the unit before", () => {
    const engine = new Engine({ reader: new MemoryFiles(filesOf(source)) });
    const counts = [FLAGS, "-Wno-decl", FLAGS, FLAGS].map(
      (flags) => engine.check(memoryUnit("main.c", flags)).reports.length,
    );
    expect(counts).toEqual([1, 0, 1, 1]);
  });
});
