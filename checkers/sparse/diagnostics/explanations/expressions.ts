import type { Explanations } from "../../../support/explanation.ts";

/** Operators, calls and returns. */
export const expressionExplanations: Explanations = {
  ASSIGNMENT_IN_CONDITION: {
    summary: "An assignment is used as a condition",
    why: "Most often == was meant. If not, put it in a second pair of parentheses.",
    bad: "static int is_one(int n) { if (n = 1) return 1; return 0; }",
    good: "static int is_one(int n) { if (n == 1) return 1; return 0; }",
  },
  BAD_CALL: {
    summary: "A call does not match the function",
    why: "It has too many or too few arguments, or an argument that this built-in function cannot take.",
    bad: `
      int add(int a, int b);
      static int next(int n) { return add(n); }`,
    good: `
      int add(int a, int b);
      static int next(int n) { return add(n, 1); }`,
  },
  BAD_GENERIC: {
    summary: "A _Generic has no single match",
    why: "Exactly one association, or a default, has to suit the type of the expression.",
    bad: "static int bits(long n) { return _Generic(n, int: 32); }",
    good: "static int bits(long n) { return _Generic(n, int: 32, default: 64); }",
  },
  BAD_MEMBER: {
    summary: "A member does not exist",
    why: "The struct lacks it in this configuration, is only declared so far, or is no struct at all.",
    bad: `
      struct item { int id; };
      static int get(struct item *item) { return item->number; }`,
    good: `
      struct item { int id; };
      static int get(struct item *item) { return item->id; }`,
  },
  BAD_OPERAND: {
    summary: "An operator is applied to something that it cannot take",
    why: "Such as dereferencing a number, adding two pointers, or assigning to something that is not an object.",
    bad: "static int get(int value) { return *value; }",
    good: "static int get(int *value) { return *value; }",
  },
  BAD_RETURN: {
    summary: "A return does not match the function's type",
    why: "A function with a result has to return one, or its caller gets garbage. A void function cannot.",
    bad: "static int count(void) { return; }",
    good: "static int count(void) { return 0; }",
  },
  BUILTIN_WARNING: {
    summary: "A call of __builtin_warning() was reached",
    why: "A macro or inline function uses it to say that it was called in a way that it does not support.",
    bad: `
      #define DELAY(n) __builtin_warning((n) > 1000, "delay is too long")
      static void wait(void) { DELAY(5000); }`,
    good: `
      #define DELAY(n) __builtin_warning((n) > 1000, "delay is too long")
      static void wait(void) { DELAY(500); }`,
  },
  CALL_NO_TYPE: {
    summary: "Something that is not a function is called",
    why: "A variable may hide the function, or an operator may be missing before the parenthesis.",
    bad: "static int scale(int factor, int n) { return factor(n + 1); }",
    good: "static int scale(int factor, int n) { return factor * (n + 1); }",
  },
  COND_ADDRESS_ARRAY: {
    summary: "The address of an array or function is tested",
    why: "It is never null. A test of the first element, or a call, was probably meant.",
    bad: `
      static char name[8];
      static int has_name(void) { if (name) return 1; return 0; }`,
    good: `
      static char name[8];
      static int has_name(void) { if (name[0]) return 1; return 0; }`,
  },
  CONST_ASSIGNMENT: {
    summary: "Something const is assigned to",
    why: "It may lie in read-only memory, and the compiler may assume that it never changes.",
    bad: "static void clear(const int *value) { *value = 0; }",
    good: "static void clear(int *value) { *value = 0; }",
  },
  DIVISION_BY_ZERO: {
    summary: "A divisor is the constant zero",
    why: `The result is undefined, and most machines trap. A macro that is 0 in this configuration is the usual cause.`,
    bad: `
      #define PORTS 0
      static int share = 64 / PORTS;`,
    good: `
      #define PORTS 0
      static int share = 64 / (PORTS ? PORTS : 1);`,
  },
  DUBIOUS_NOT: {
    summary: "A logical ! is mixed with a bitwise & or |",
    why: `The ! binds more tightly and gives 0 or 1, so only the lowest bit is tested. Parentheses are missing, or &&
      or ~ was meant.`,
    bad: "static int is_off(int flags) { return !flags & 4; }",
    good: "static int is_off(int flags) { return !(flags & 4); }",
  },
  FLEXIBLE_SIZEOF: {
    summary: "sizeof is applied to a struct with a flexible array",
    why: "The result leaves out the array's elements, so a copy or an allocation of that size is too short.",
    bad: `
      struct packet { int length; char data[]; };
      static unsigned long size(struct packet *p) { return sizeof(*p); }`,
    good: `
      struct packet { int length; char data[]; };
      static unsigned long size(struct packet *p) { return __builtin_offsetof(struct packet, data) + p->length; }`,
  },
  FUNC_ARITH: {
    summary: "Arithmetic is done on a pointer to a function",
    why: `Functions have no size, and on some machines such a pointer is not the address of the code. A call may have
      been meant.`,
    bad: `
      int count(void);
      static long next(void) { return (long)(count + 1); }`,
    good: `
      int count(void);
      static long next(void) { return count() + 1; }`,
  },
  FUNC_SUB: {
    summary: "One function pointer is subtracted from another",
    why: "Functions have no size and no fixed order. Cast to an integer where the distance really is wanted.",
    bad: `
      void start(void), end(void);
      static long length(void) { return end - start; }`,
    good: `
      void start(void), end(void);
      static long length(void) { return (long)end - (long)start; }`,
  },
  POINTER_ARITH: {
    summary: "The size of void or of a function is used",
    why: "GCC takes it for 1, but standard C has no such size. Use a pointer to char.",
    bad: "static unsigned long size(void *data) { return sizeof(*data); }",
    good: "static unsigned long size(char *data) { return sizeof(*data); }",
  },
  PTR_SUBTRACTION_BLOWS: {
    summary: "Subtracting these pointers takes a division",
    why: "The size of the elements is not a power of two. On a hot path, keep the index or pad the struct.",
    bad: `
      struct rgb { char r, g, b; };
      static long index_of(struct rgb *p, struct rgb *all) { return p - all; }`,
    good: `
      struct rgb { char r, g, b, unused; };
      static long index_of(struct rgb *p, struct rgb *all) { return p - all; }`,
  },
  RETURN_VOID: {
    summary: "A void function returns a void expression",
    why: "Standard C does not allow that, and it reads as if there were a result.",
    bad: `
      void stop(void);
      static void finish(void) { return stop(); }`,
    good: `
      void stop(void);
      static void finish(void) { stop(); }`,
  },
  SIZEOF_BOOL: {
    summary: "sizeof is applied to _Bool",
    why: "Its size depends on the ABI, so it does not belong in a format that is stored or shared.",
    bad: "static unsigned long size = sizeof(_Bool);",
    good: "static unsigned long size = sizeof(unsigned char);",
  },
  UNDEFINED: {
    summary: "A name is not declared",
    why: "It is misspelt, its header is not included, or its declaration is under an #if that is off.",
    bad: "static int next(int count) { return cuont + 1; }",
    good: "static int next(int count) { return count + 1; }",
  },
};
