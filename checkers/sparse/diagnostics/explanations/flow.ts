import type { Explanations } from "../../../support/explanation.ts";

/** What is found by following values and locks through a function. */
export const flowExplanations: Explanations = {
  CAST_DROPS_BITS: {
    summary: "A cast makes a value narrower",
    why: "The upper bits are lost. This is reported only under addflags -v, since most such casts are meant.",
    bad: "static int low(long long value) { return (int)value; }",
    good: "static long long low(long long value) { return value & 0xffffffff; }",
  },
  CONTEXT: {
    summary: "A lock is not released on every path, or released without being held",
    why: `Look first at early returns and error paths. If the function is meant to return with the lock taken or
      dropped, say so with __acquires() or __releases().`,
    bad: `
      void lock(int *l) __acquires(l);
      void unlock(int *l) __releases(l);
      static int get(int *l, int busy)
      {
          lock(l);
          if (busy)
              return -1;
          unlock(l);
          return 0;
      }`,
    good: `
      void lock(int *l) __acquires(l);
      void unlock(int *l) __releases(l);
      static int get(int *l, int busy)
      {
          lock(l);
          unlock(l);
          return busy ? -1 : 0;
      }`,
  },
  INT_TO_POINTER_CAST: {
    summary: "An integer is converted to a pointer of another size",
    why: "An address does not fit such an integer. If the number is not an address, go through unsigned long.",
    bad: "static int *at(unsigned int address) { return (int *)address; }",
    good: "static int *at(unsigned long address) { return (int *)address; }",
  },
  INVALID_ACCESS: {
    summary: "A constant offset lies outside its object",
    why: `The access reads or overwrites whatever is next to it. The last element of an array of N has the index N -
      1.`,
    bad: `
      static int values[4];
      static int last(void) { return values[4]; }`,
    good: `
      static int values[4];
      static int last(void) { return values[3]; }`,
  },
  MEMCPY_MAX_COUNT: {
    summary: "memset(), memcpy() or a user copy has a suspicious constant count",
    why: `A count of zero often means swapped arguments, and a huge one a wrong sizeof. -fmemcpy-max-count=N sets the
      limit.`,
    bad: `
      void *memset(void *to, int byte, unsigned long count);
      static void clear(char *page) { memset(page, 0, 4096 * 4096); }`,
    good: `
      void *memset(void *to, int byte, unsigned long count);
      static void clear(char *page) { memset(page, 0, 4096); }`,
  },
  POINTER_TO_INT_CAST: {
    summary: "A pointer is converted to an integer of another size",
    why: "Part of the address is lost. If only the low bits are wanted, go through unsigned long.",
    bad: "static unsigned int number(int *p) { return (unsigned int)p; }",
    good: "static unsigned long number(int *p) { return (unsigned long)p; }",
  },
  SHIFT_COUNT_NEGATIVE: {
    summary: "A shift count is negative",
    why: "The result is undefined; it is not a shift the other way.",
    bad: "static int half(int n) { return n << -1; }",
    good: "static int half(int n) { return n >> 1; }",
  },
  SHIFT_COUNT_OVERFLOW: {
    summary: "A shift count is not less than the type's width",
    why: "The result is undefined. Widen the left operand before the shift, not the result after it.",
    bad: "static unsigned long long high(unsigned int n) { return n << 32; }",
    good: "static unsigned long long high(unsigned int n) { return (unsigned long long)n << 32; }",
  },
  TAUTOLOGICAL_COMPARE: {
    summary: "A value is compared with itself",
    why: "The result is always the same. One side was probably meant to be something else.",
    bad: "static int same(int a, int b) { return a == a; }",
    good: "static int same(int a, int b) { return a == b; }",
  },
  USED_TO_BE_SIGNED: {
    summary: "A signed value is made unsigned, and then tested for being negative",
    why: "The test can never be true, so an error code passes for a huge result. Keep the value in a signed variable.",
    bad: `
      int fetch(void);
      static int next(void) { unsigned int byte = fetch(); return byte < 0 ? 0 : byte; }`,
    good: `
      int fetch(void);
      static int next(void) { int byte = fetch(); return byte < 0 ? 0 : byte; }`,
  },
  VALUE_RANGE: {
    summary: "A value cannot be shown to lie in its __range__",
    why: "The statement __range__ asks the checker to prove that a value lies between two bounds.",
    bad: "static void run(void) { int port = 9; __range__(port, 0, 7); }",
    good: "static void run(void) { int port = 7; __range__(port, 0, 7); }",
  },
};
