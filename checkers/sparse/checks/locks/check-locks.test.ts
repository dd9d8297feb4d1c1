import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkInMemory } from "../../testing/support.ts";

const HEADER = readFileSync(new URL("../../validation/locks/locks.h", import.meta.url));

function check(source: string, flags = "") {
  const files = { "locks.h": HEADER, "main.c": `#include "locks.h"\n${source}\n` };
  const { reports, remarks, failure } = checkInMemory(files, `-Wcontext=precise -Wno-decl ${flags}`.trim());
  expect(failure).toBeUndefined();
  return { reports, remarks, findings: reports.map(({ text }) => text.replace("context imbalance in ", "")) };
}

const repeat = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join("\n");

describe("bounds", () => {
  const tangle = `
    ${repeat(12, (index) => `static struct gate g${index};`)}
    static void tangle(void) { ${repeat(12, (index) => `if (find(${index})) shut(&g${index});`)} }`;

  test("giving up is said, blames no caller, and spares the other functions", () => {
    const { findings, remarks } = check(`${tangle}
      void caller(void) { tangle(); reopen(&g0); }
      void leak(struct port *p) { mutex_lock(&p->setup); }`);
    expect(remarks).toEqual(["gave up on the locks of 'tangle': too many paths"]);
    expect(findings).toEqual(["'leak' - 'p->setup' is still held on return"]);
  });

  describe.for([
    ["a condition", (n: number) => `int c${n} = poll(find(${n})); if (c${n}) shut(&g${n});`],
    ["a flag", (n: number) => `int c${n} = 0; if (find(${n})) { shut(&g${n}); c${n} = 1; }`],
    ["a helper", (n: number) => `int c${n} = shut_if_found(&g${n}, ${n});`],
  ] as const)("twenty locks, each taken under %s", ([, take]) => {
    const source = (rest: string, forgotten = -1) => `
      ${repeat(20, (index) => `static struct gate g${index};`)}
      static int shut_if_found(struct gate *g, int id) { if (!find(id)) return 0; shut(g); return 1; }
      static void unused(void) { if (shut_if_found(&g0, 0)) reopen(&g0); }
      void f(struct gate *own) {
        ${repeat(20, take)}
        ${repeat(20, (index) => (index === forgotten ? "" : `if (c${index}) reopen(&g${index});`))}
        ${rest}
      }`;

    test.for([
      [source(""), []],
      [source("", 13), ["'f' - 'g13' is still held on return"]],
      [source("shut(own); if (find(99)) return; reopen(own);"), ["'f' - 'own' is still held on return"]],
      [source("shut(&g7); shut(&g7); reopen(&g7); reopen(&g7);"), ["'f' - 'g7' is taken while already held"]],
    ] as const)("are all followed (%#)", ([text, expected]) => {
      const { findings, remarks } = check(text);
      expect([findings, remarks]).toEqual([expected, []]);
    });
  });

  test("seven conditional locks may be left to a caller, or lost, all at once", () => {
    const helper = (name: string) =>
      `static void ${name}_all(int m) { ${repeat(7, (n) => `if (m & ${1 << n}) ${name}(&g${n});`)} }`;
    const { findings, remarks } =
      check(`${repeat(7, (n) => `static struct gate g${n};`)} ${helper("shut")} ${helper("reopen")}
      void good(int m) { shut_all(m); reopen_all(m); }
      void bad(void) { ${repeat(7, (n) => `if (find(${n})) shut(&g${n});`)} }`);
    expect([findings, remarks]).toEqual([["'bad' - 'g0' is still held on return"], []]);
  });

  test("a ladder of three thousand locks is followed to the rung that lacks its release", () => {
    const { findings, remarks } = check(`
      ${repeat(3000, (index) => `static struct gate g${index};`)}
      void f(void) {
        ${repeat(3000, (index) => `shut(&g${index}); if (find(${index})) goto out${index};`)}
        ${repeat(3000, (index) => `out${2999 - index}: ${index === 1 ? "" : `reopen(&g${2999 - index})`};`)}
      }`);
    expect([findings, remarks]).toEqual([["'f' - 'g2998' is still held on return"], []]);
  });

  test("branches that leave the locks alone do not multiply", () => {
    const body = repeat(100, (index) => `if (find(${index})) n += ${index};`);
    const { findings, remarks } = check(`int f(struct port *p) { int n = 0; shut(&p->rx); ${body} return n; }`);
    expect([findings, remarks]).toEqual([["'f' - 'p->rx' is still held on return"], []]);
  });

  test("a long chain of helpers gives one finding with a short trail", () => {
    const { reports } = check(`
      static void f0(struct gate *g) { shut(g); }
      ${repeat(500, (index) => `static void f${index + 1}(struct gate *g) { f${index}(g); }`)}
      void top(struct port *p) { f500(&p->tx); }`);
    expect(reports.map(({ notes }) => notes.length)).toEqual([13]);
  });
});

test("callers go by the annotation of a function that makes a lock out of other things", () => {
  const { findings } = check(`
    static void spin(struct gate *g) __acquires(g) { while (__sync_lock_test_and_set(&g->word, 1)); }
    void leak(struct port *p) { spin(&p->rx); }`);
  expect(findings).toContain("'leak' - 'p->rx' is still held on return");
});

test.for([
  [
    "a release under a loose annotation",
    `void start(void *v) __acquires(&p->setup) { mutex_lock(&((struct port *)v)->setup); }
     void stop(void *v) __releases(&p->setup) { GONE(mutex_unlock(&((struct port *)v)->setup)); }`,
  ],
  [
    "a release of RCU beside a function that leaves it",
    "void leave(void) { rcu_read_unlock(); } void count(void) { rcu_read_lock(); GONE(rcu_read_unlock()); } void enter(void) __acquires(RCU) { rcu_read_lock(); }",
  ],
  [
    "the release in one of two pauses",
    `static void pause(struct port *p) { reopen(&p->rx); shut(&p->rx); GONE(reopen(&p->rx)); shut(&p->rx); }
     void f(struct port *p) { shut(&p->rx); pause(p); reopen(&p->rx); }`,
  ],
  [
    "the release where a look-up fails",
    `static struct port *get(void) { struct port *p; rcu_read_lock(); p = find(0); if (!p) GONE(rcu_read_unlock()); return p; }
     void f(void) { if (get()) rcu_read_unlock(); }`,
  ],
  [
    "the release in a loop of a fixed length",
    "void f(void) { for (int i = 0; i < 8; i++) { rcu_read_lock(); GONE(rcu_read_unlock()); } }",
  ],
  [
    "the release in a helper whose caller never returns",
    `static void turn(struct port *p) { rcu_read_lock(); poll(p); GONE(rcu_read_unlock()); }
     void thread(struct port *p) { for (;;) turn(p); }`,
  ],
  [
    "the release before a second error of a look-up",
    `static struct port *get(struct port *all) {
       struct port *p = all->parent;
       if (!all->users) return ERR_PTR(-22);
       shut(&p->rx);
       if (!p->users) { GONE(reopen(&p->rx)); return ERR_PTR(-19); }
       return p;
     }
     void f(struct port *all) { struct port *p = get(all); if (!IS_ERR(p)) reopen(&p->rx); }`,
  ],
  [
    "the release in an annotated inline function",
    `static inline void leave(struct port *p) __releases(&p->setup) { GONE(mutex_unlock(&p->setup)); }
     void f(struct port *p) { mutex_lock(&p->setup); leave(p); }`,
  ],
  [
    "the release in a pause beside a row of such locks",
    `void f(struct port *p, int n) {
       for (int i = 0; i < n; i++) shut(&p[i].rx);
       while (n--) reopen(&p[n].rx);
       shut(&p->parent->rx); GONE(reopen(&p->parent->rx)); shut(&p->parent->rx); reopen(&p->parent->rx);
     }`,
  ],
  [
    "the release in a function of the table that is written with others",
    `int refcount_dec_and_mutex_lock(int *r, struct mutex *m) {
       mutex_lock(m);
       if (--*r) { GONE(mutex_unlock(m)); return 0; }
       return 1;
     }`,
  ],
  [
    "the release behind a test of what other code may have stored",
    `void f(struct port *p) { int seen = p->users; shut(&p->rx); poll(p); if (seen != p->users) { GONE(reopen(&p->rx)); return; } reopen(&p->rx); }`,
  ],
  [
    "the release before an assertion",
    `void die(void) __attribute__((noreturn));
     void f(struct port *p) {
       rcu_read_lock();
       if (p->users) { GONE(rcu_read_unlock()); poll(p); rcu_read_lock(); }
       if (p->users) die();
       rcu_read_unlock();
     }`,
  ],
  [
    "the release in the loop of a search that keeps its lock",
    `static struct port *first(int id) {
       for (struct port *p; (p = find(id++)); ) { shut(&p->rx); if (p->users) return p; GONE(reopen(&p->rx)); }
       return NULL;
     }
     void f(void) { struct port *p = first(0); if (p) reopen(&p->rx); }`,
  ],
  [
    "a release beside a function that releases whichever lock it is given",
    `void drop(struct mutex *m) { mutex_unlock(m); } void hold(struct mutex *m) { mutex_lock(m); }
     void prepare(struct port *p) { mutex_lock(&p->setup); GONE(mutex_unlock(&p->setup)); }`,
  ],
  [
    "a release after an unseen unlock of something else with the same number",
    `extern struct port ports[]; void unlock_queue(int id);
     void f(int id) { mutex_lock(&ports[id].setup); unlock_queue(id); GONE(mutex_unlock(&ports[id].setup)); }`,
  ],
  [
    "one of the releases after a second failure",
    `int add(struct port *p) {
       if (p->flags) return -28;
       rcu_read_lock(); mutex_lock(&p->setup);
       if (poll(p)) { GONE(mutex_unlock(&p->setup)); rcu_read_unlock(); return -12; }
       return 0;
     }
     void f(struct port *p) { if (add(p) == 0) { mutex_unlock(&p->setup); rcu_read_unlock(); } }`,
  ],
])("it is noticed when %s is gone", ([, source]) => {
  expect(check(source, "-DGONE(x)=x").findings).toEqual([]);
  expect(check(source, "-DGONE(x)=(void)0").findings).not.toEqual([]);
});

test.for([2, 3, 4, 8])("a row of %i locks that loops take and release passes", (count) => {
  const loop = (name: string) => `for (int i = 0; i < ${count}; i++) ${name}(&row[i].setup);`;
  const { findings } = check(`
    extern struct port row[];
    static void take(void) { ${loop("mutex_lock")} }
    static void drop(void) { ${loop("mutex_unlock")} }
    void here(void) { ${loop("mutex_lock")} ${loop("mutex_unlock")} }
    void apart(void) { take(); drop(); }
    void one_by_one(void) { take(); ${repeat(count, (index) => `mutex_unlock(&row[${index}].setup);`)} }
    void lock_row(void) { take(); }
    void unlock_row(void) { drop(); }`);
  expect(findings).toEqual([]);
});

test.for([
  [
    "a loop that runs once for the handle that its lock gives",
    `unsigned long power_get(void);
     static unsigned long port_lock(struct port *p) { unsigned long ref = power_get(); mutex_lock(&p->setup); return ref; }
     static unsigned long port_unlock(struct port *p) { mutex_unlock(&p->setup); return 0; }
     void f(struct port *p) { for (unsigned long ref = port_lock(p); ref; ref = port_unlock(p)) poll(p); }`,
  ],
  [
    "taking the caller's lock again where a callee says that it has dropped it",
    "void fault_in(int *locked); void f(struct port *p) { int locked = 1; fault_in(&locked); if (!locked) mutex_lock(&p->setup); }",
  ],
  [
    "taking a parent's lock between the release and the taking of the child's",
    `static void detach(struct port *p) { reopen(&p->rx); shut(&find(0)->rx); shut(&p->rx); reopen(&p->rx); }
     void f(struct port *p) { shut(&p->rx); detach(p); reopen(&find(0)->rx); }`,
  ],
])("%s passes", ([, source]) => {
  expect(check(source).findings).toEqual([]);
});

test("a wait is found behind functions that hold nothing", () => {
  const { findings } = check(`
    static void count(struct port *p) { mutex_lock(&p->setup); mutex_unlock(&p->setup); }
    static void inner(struct port *p) { count(p); }
    static void outer(struct port *p) { inner(p); }
    void f(struct port *p) { mutex_lock(&p->setup); outer(p); mutex_unlock(&p->setup); }`);
  expect(findings).toEqual(["'f' - 'p->setup' is taken while already held"]);
});

test("-Wno-context turns it off", () => {
  expect(check("void leak(struct gate *g) { shut(g); }", "-Wno-context").findings).toEqual([]);
});

/** Runs of a program whose branches test three parameters can all be tried, which gives the right answer. */
describe("random programs", () => {
  type Program = (string | { test: number; body: Program })[];
  const { program } = fc.letrec<{ program: Program }>((tie) => ({
    program: fc.array(
      fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom("shut(&a);", "reopen(&a);", "shut(&a); reopen(&a);", "return;"),
        fc.record({ test: fc.nat(2), body: tie("program") }),
      ),
      { maxLength: 4 },
    ),
  }));
  const show = (steps: Program): string =>
    steps.map((step) => (typeof step === "string" ? step : `if (x${step.test}) { ${show(step.body)} }`)).join(" ");
  const run = (steps: Program, bits: number): string[] =>
    steps.flatMap((step) => {
      if (typeof step === "string") return step.split(" ");
      return bits & (1 << step.test) ? run(step.body, bits) : [];
    });
  const isCorrect = (steps: Program, bits: number) =>
    /^(shut\(&a\);reopen\(&a\);)*(return;.*)?$/.test(run(steps, bits).join(""));

  test("every faulty one is reported, and no correct one whose tests are not nested", () => {
    const property = fc.property(program, (steps) => {
      const source = `static struct gate a; void f(int x0, int x1, int x2) { ${show(steps)} }`;
      const isRight = [0, 1, 2, 3, 4, 5, 6, 7].every((bits) => isCorrect(steps, bits));
      const isNested = /if[^}]*if/.test(source);
      if (!isRight || !isNested) expect(check(source).findings.length === 0, source).toBe(isRight);
    });
    fc.assert(property, { seed: 1, numRuns: 250 });
  });
});
