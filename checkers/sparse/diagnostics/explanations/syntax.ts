import type { Explanations } from "../../../support/explanation.ts";

/** Constants, specifiers and statements. */
export const syntaxExplanations: Explanations = {
  BAD_ASM: {
    summary: "An asm statement has a wrong operand or constraint",
    why: `An output needs "=" or "+" in its constraint and has to be something that can be assigned to. An input has
      neither sign.`,
    bad: `static void get(int *out) { asm("" : "r"(*out)); }`,
    good: `static void get(int *out) { asm("" : "=r"(*out)); }`,
  },
  BAD_ATTRIBUTE: {
    summary: "An attribute has wrong arguments, or does not fit where it stands",
    why: "The attribute is ignored, so the layout or the checks that it asks for are missing.",
    bad: "static int value __attribute__((aligned(3)));",
    good: "static int value __attribute__((aligned(4)));",
  },
  BAD_CONSTANT: {
    summary: "A number or character constant is malformed",
    why: "It has a digit or suffix that C does not know. A leading 0 makes a number octal.",
    bad: "static int month = 09;",
    good: "static int month = 9;",
  },
  BAD_JUMP: {
    summary: "A break, continue, case or goto has nowhere to go",
    why: "It stands outside the loop or switch that it needs, often because of a misplaced brace.",
    bad: "static void run(int done) { if (done) break; }",
    good: "static void run(int done) { if (done) return; }",
  },
  BAD_LABEL: {
    summary: "A label is missing, defined twice or out of reach",
    why: "A goto needs exactly one label of that name in its function, and cannot enter a statement expression.",
    bad: "static void run(void) { goto out; }",
    good: "static void run(void) { goto out; out: return; }",
  },
  BAD_SPECIFIERS: {
    summary: "The words of a declaration contradict each other",
    why: `A declaration has one type and at most one storage class. A semicolon that is missing after a struct also
      leads here.`,
    bad: "static signed unsigned int count;",
    good: "static unsigned int count;",
  },
  DECLARATION_AFTER_STATEMENT: {
    summary: "A declaration follows a statement",
    why: "C89 wants declarations at the start of a block, and some projects keep that style.",
    bad: "static int next(int n) { n++; int twice = 2 * n; return twice; }",
    good: "static int next(int n) { int twice; n++; twice = 2 * n; return twice; }",
  },
  DO_WHILE: {
    summary: "The body of a do-while has no braces",
    why: "Without them, the closing while reads like the start of another loop.",
    bad: "static void spin(int n) { do n--; while (n); }",
    good: "static void spin(int n) { do { n--; } while (n); }",
  },
  DUPLICATE_SPECIFIER: {
    summary: "A qualifier or specifier is repeated",
    why: "The second has no effect. A repeated const was often meant for the pointer, after the star.",
    bad: `static const char const *name = "a";`,
    good: `static const char *const name = "a";`,
  },
  EMPTY_SWITCH: {
    summary: "A switch has no cases",
    why: "Nothing in its body can run.",
    bad: "static int pick(int n) { switch (n) { } return 0; }",
    good: "static int pick(int n) { switch (n) { case 1: return 2; } return 0; }",
  },
  IMPLICIT_INT: {
    summary: "A declaration names no type",
    why: "Old C took that for int. Today it mostly means that a macro or typedef is missing.",
    bad: "static count;",
    good: "static int count;",
  },
  LABEL_PLACEMENT: {
    summary: "No statement follows a label",
    why: "Before C23 a label cannot stand before a declaration or a closing brace. An empty statement will do.",
    bad: "static void run(void) { goto out; out: }",
    good: "static void run(void) { goto out; out: ; }",
  },
  MULTI_CHARACTER: {
    summary: "A character constant has several characters",
    why: "Its value depends on the compiler. Use a string, or build the number with shifts.",
    bad: "static int magic = 'ab';",
    good: "static int magic = 'a' << 8 | 'b';",
  },
  NON_ANSI: {
    summary: "A function has no prototype",
    why: `Before C23, empty parentheses and K&R parameter lists leave calls unchecked. Write (void), or the parameters
      with their types.`,
    bad: "static int ready() { return 1; }",
    good: "static int ready(void) { return 1; }",
  },
  OLD_INITIALIZER: {
    summary: "An initializer uses GCC's obsolete syntax",
    why: "C99 has a form of its own, which every compiler knows.",
    bad: "static struct { int id; } item = { id: 1 };",
    good: "static struct { int id; } item = { .id = 1 };",
  },
  OVERFLOW: {
    summary: "A constant does not fit the type that it seems to have",
    why: `A number too big for int silently gets a wider type, which differs between machines; a suffix says what is
      meant. Constant arithmetic that overflows has no defined result.`,
    bad: "static unsigned long long limit = 0x100000000;",
    good: "static unsigned long long limit = 0x100000000ULL;",
  },
  STRING_CONCAT: {
    summary: "Joined string literals are too long",
    why: "Compilers need not support a literal of this length. Keep the parts in an array.",
    bad: `
      #define X8(s) s s s s s s s s
      static const char *text = X8(X8(X8("0123456789abcdefg")));`,
    good: `
      #define X8(s) s s s s s s s s
      static const char *text[] = { X8(X8("01234567")), X8(X8("89abcdefg")) };`,
  },
  SYNTAX: {
    summary: "The code is not valid C",
    why: `Look at the first such finding; later ones may follow from it. If the compiler accepts the file, a macro or
      typedef is probably missing because the checker was not given the same flags.`,
    bad: "static int next(int n) { return n + 1 }",
    good: "static int next(int n) { return n + 1; }",
  },
  TRANSPARENT_UNION: {
    summary: "A union is declared transparent",
    why: "A parameter of this type accepts the type of any member, which weakens the checking of calls.",
    bad: "union pointer { int *i; long *l; } __attribute__((__transparent_union__));",
    good: "union pointer { int *i; long *l; };",
  },
  UNKNOWN_ATTRIBUTE: {
    summary: "An attribute is not known",
    why: "It is ignored. Either it is misspelt, or it is newer than the checker.",
    bad: "static int value __attribute__((alinged(8)));",
    good: "static int value __attribute__((aligned(8)));",
  },
  UNUSED_LABEL: {
    summary: "No goto leads to a label",
    why: "It may be left over, or an error path may jump to the wrong label.",
    bad: "static int run(int n) { n++; out: return n; }",
    good: "static int run(int n) { n++; return n; }",
  },
};
