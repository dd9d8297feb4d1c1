import type { Explanations } from "../../../support/explanation.ts";

/** Declarations and their initializers. */
export const declarationExplanations: Explanations = {
  BAD_BITFIELD: {
    summary: "A bit-field has an impossible width or type",
    why: "It needs an integer type and a width that is not negative, and is zero only without a name.",
    bad: "struct flags { unsigned int ready : 0; };",
    good: "struct flags { unsigned int ready : 1; };",
  },
  BAD_DECLARATION: {
    summary: "A declaration describes something that cannot exist",
    why: `Such as an object of type void or of an incomplete type, or a tag that is used for both a struct and a
      union.`,
    bad: `
      struct item { int id; };
      static union item *first;`,
    good: `
      struct item { int id; };
      static struct item *first;`,
  },
  BAD_INITIALIZER: {
    summary: "An initializer does not fit its object",
    why: "It has too many elements, or names a member or index that the object lacks.",
    bad: "static int pair[2] = { 1, 2, 3 };",
    good: "static int triple[3] = { 1, 2, 3 };",
  },
  BITFIELD_SIGN: {
    summary: "A bit-field does not say whether it is signed",
    why: "For a plain int bit-field, that is up to the compiler and its flags.",
    bad: "struct flags { int level : 3; };",
    good: "struct flags { unsigned int level : 3; };",
  },
  CONSTEXPR_NOT_CONST: {
    summary: "A static object's initializer is not a constant expression",
    why: "GCC can work the value out, but standard C does not require that of a compiler.",
    bad: `
      static const int base = 4;
      static int size = base;`,
    good: `
      enum { BASE = 4 };
      static int size = BASE;`,
  },
  DECL: {
    summary: "A global symbol is defined without having been declared",
    why: `If only this file uses it, make it static. Otherwise include the header that declares it, so that its users
      and its definition are checked against each other.`,
    bad: "int next(int n) { return n + 1; }",
    good: "static int next(int n) { return n + 1; }",
  },
  DEEP_DESIGNATOR: {
    summary: "A positional initializer follows a nested designator",
    why: "It goes to the next member of the inner object, which few readers expect.",
    bad: "static struct { struct { int x, y; } at; int id; } item = { .at.x = 1, 2 };",
    good: "static struct { struct { int x, y; } at; int id; } item = { .at.x = 1, .at.y = 2 };",
  },
  DESIGNATED_INIT: {
    summary: "A struct that requires named members is initialized by position",
    why: `The attribute designated_init says that the order of the members may change, as it does with layout
      randomization.`,
    bad: `
      struct ops { int open, close; } __attribute__((designated_init));
      static struct ops ops = { 1, 2 };`,
    good: `
      struct ops { int open, close; } __attribute__((designated_init));
      static struct ops ops = { .open = 1, .close = 2 };`,
  },
  EXT_LINK_DEF: {
    summary: "A definition is marked extern",
    why: "The word belongs on the declaration in the header. On a definition it only misleads.",
    bad: `
      int ready(void);
      extern int ready(void) { return 1; }`,
    good: `
      int ready(void);
      int ready(void) { return 1; }`,
  },
  FLEXIBLE_ARRAY: {
    summary: "A flexible array member is not at the end of the object",
    why: `Its elements lie past the end of the struct, so they overlap whatever follows: another member, or the next
      element of an array.`,
    bad: "static struct packet { char data[]; int length; } last;",
    good: "static struct packet { int length; char data[]; } last;",
  },
  FUNCTION_REDECL: {
    summary: "A symbol is declared again with another type",
    why: "Callers and the definition disagree. Annotations such as __user are part of the type and belong on both.",
    bad: `
      int copy(char __user *to);
      int copy(char *to) { return 0; }`,
    good: `
      int copy(char __user *to);
      int copy(char __user *to) { return 0; }`,
  },
  INITIALIZER_BRACES: {
    summary: "An initializer's braces do not match the object's shape",
    why: "Without braces around each inner struct or array, values slide into the wrong member when one is added.",
    bad: "static int grid[2][2] = { 1, 2, 3, 4 };",
    good: "static int grid[2][2] = { { 1, 2 }, { 3, 4 } };",
  },
  INIT_CSTRING: {
    summary: "A string does not fit its array",
    why: `With no room for the final zero byte, string functions read past the end. Leave the size out, or list the
      characters if it is no string.`,
    bad: `static char name[4] = "eth0";`,
    good: `static char name[] = "eth0";`,
  },
  NOT_CONSTANT: {
    summary: "A constant expression is required here",
    why: `Case labels, enumerators, bit-field widths and the like must be known when compiling. In C a const variable
      is not such a constant.`,
    bad: `
      static int size = 4;
      enum { LAST = size };`,
    good: `
      #define SIZE 4
      enum { LAST = SIZE };`,
  },
  ONE_BIT_SIGNED: {
    summary: "A signed bit-field has one bit",
    why: "It can hold only 0 and -1, so it never compares equal to 1.",
    bad: "struct flags { int ready : 1; };",
    good: "struct flags { unsigned int ready : 1; };",
  },
  OVERRIDE_INIT: {
    summary: "An element is initialized twice",
    why: "The later value wins and the earlier one is lost. Often a line was copied and its index not changed.",
    bad: "static int speeds[] = { [0] = 10, [0] = 100 };",
    good: "static int speeds[] = { [0] = 10, [1] = 100 };",
  },
  PAREN_STRING: {
    summary: "An array is initialized from a string in parentheses",
    why: "That is an extension of GCC's. The parentheses usually come from a macro.",
    bad: `static char name[] = ("eth0");`,
    good: `static char name[] = "eth0";`,
  },
  REDEFINITION: {
    summary: "Something is defined twice",
    why: "A function, object or type has one definition. A header that is included twice needs a guard.",
    bad: `
      static int limit = 1;
      static int limit = 2;`,
    good: `
      static int low = 1;
      static int high = 2;`,
  },
  SHADOW: {
    summary: "A name hides one of an outer scope",
    why: `Code that means the outer variable silently gets the inner one. In a macro, this breaks when an argument has
      the same name.`,
    bad: "static int run(int n) { int error = 0; if (n) { int error = n; } return error; }",
    good: "static int run(int n) { int error = 0; if (n) error = n; return error; }",
  },
  STATIC_ASSERT: {
    summary: "A static assertion is false",
    why: `An assumption of the code does not hold for this target. If the compiler accepts it, check that --arch and
      -m32 or -m64 agree with the compiler's.`,
    bad: `
      struct header { char kind; int length; };
      _Static_assert(sizeof(struct header) == 5, "wire format");`,
    good: `
      struct header { char kind; int length; } __attribute__((packed));
      _Static_assert(sizeof(struct header) == 5, "wire format");`,
  },
  VLA: {
    summary: "An array's length is not constant",
    why: "Its size on the stack has no visible bound. Use a fixed maximum, or allocate it.",
    bad: "static void fill(int n) { char buffer[n]; buffer[0] = 0; }",
    good: "static void fill(int n) { char buffer[64]; buffer[0] = 0; }",
  },
};
