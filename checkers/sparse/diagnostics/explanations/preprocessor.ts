import type { Explanations } from "../../../support/explanation.ts";

/** Tokens, directives and macros. */
export const preprocessorExplanations: Explanations = {
  BAD_DIRECTIVE: {
    summary: "A preprocessor line is unknown or malformed",
    why: "The directive has no effect, so what it was to define or include is missing further down.",
    bad: "#defin SIZE 4",
    good: "#define SIZE 4",
  },
  ERROR_DIRECTIVE: {
    summary: "An #error was reached",
    why: `The code refuses this configuration. If the compiler accepts the file, the checker lacks a -D that the
      compiler has.`,
    bad: `
      #ifndef WORD_SIZE
      #error WORD_SIZE is not set
      #endif`,
    good: `
      #define WORD_SIZE 8
      #ifndef WORD_SIZE
      #error WORD_SIZE is not set
      #endif`,
  },
  ESCAPE_SEQUENCE: {
    summary: "An escape sequence is unknown or out of range",
    why: "The character that results is not the one that was written. A literal backslash has to be doubled.",
    bad: `static const char pattern[] = "\\d+";`,
    good: `static const char pattern[] = "\\\\d+";`,
  },
  IF_EXPRESSION: {
    summary: "The condition of an #if is not a valid expression",
    why: `The preprocessor knows only integer arithmetic and defined(). A macro that is defined as nothing often
      leaves an operator without its operand.`,
    bad: `
      #define LEVEL
      #if LEVEL > 1
      #endif`,
    good: `
      #define LEVEL 2
      #if LEVEL > 1
      #endif`,
  },
  INARG_DIRECTIVE: {
    summary: "A directive stands among a macro's arguments",
    why: "C leaves this undefined, and compilers differ. Move the directive out of the call.",
    bad: `
      #define TWICE(x) (2 * (x))
      static int size = TWICE(
      #define BASE 4
          BASE);`,
    good: `
      #define TWICE(x) (2 * (x))
      #define BASE 4
      static int size = TWICE(BASE);`,
  },
  LIMIT: {
    summary: "The input is past one of the engine's limits",
    why: `The limits on size, nesting and expansion are far above real code, so the usual cause is recursion without
      an end. What lies past the limit was not checked.`,
    bad: "#include __FILE__",
    good: `
      #ifndef ONCE
      #define ONCE
      #include __FILE__
      #endif`,
  },
  MACRO_ARGUMENTS: {
    summary: "A macro is called with the wrong arguments",
    why: "The call is not expanded. Only parentheses protect a comma, so one inside braces starts another argument.",
    bad: `
      #define MAX(a, b) ((a) > (b) ? (a) : (b))
      static int most = MAX(1, 2, 3);`,
    good: `
      #define MAX(a, b) ((a) > (b) ? (a) : (b))
      static int most = MAX(1, MAX(2, 3));`,
  },
  MACRO_DEFINITION: {
    summary: "A #define is malformed",
    why: "Its parameters, or its use of #, ## or __VA_OPT__, break the rules of C.",
    bad: "#define QUOTE(name) #nam",
    good: "#define QUOTE(name) #name",
  },
  MACRO_REDEFINED: {
    summary: "A macro is defined again, differently",
    why: `Code before and after this line sees different values. Use another name, or #undef it first if that is
      meant.`,
    bad: `
      #define TIMEOUT 10
      #define TIMEOUT 20`,
    good: `
      #define READ_TIMEOUT 10
      #define WRITE_TIMEOUT 20`,
  },
  MISSING_INCLUDE: {
    summary: "An included file cannot be opened",
    why: `The rest of the file cannot be checked without it. The checker needs the compiler's -I flags (see -p and
      --kbuild), and a generated header has to be built first.`,
    bad: `#include "optional-settings.h"`,
    good: `
      #if __has_include("optional-settings.h")
      #include "optional-settings.h"
      #endif`,
  },
  NEWLINE_EOF: {
    summary: "The file does not end with a plain newline",
    why: "C requires one. Without it, the last line of a header can run into the line after the #include.",
    bad: `#define LAST 1 \\`,
    good: "#define LAST 1",
  },
  SPARSE_OFF: {
    summary: "The file turns checking off for itself",
    why: `Some code hides from checkers behind __CHECKER__ and says so with this #warning. Nothing in the hidden part
      is checked.`,
    bad: `
      #ifdef __CHECKER__
      #warning "Sparse checking disabled for this file"
      #else
      static int count;
      #endif`,
    good: "static int count;",
  },
  TOKEN_PASTE: {
    summary: "## does not give one valid token",
    why: `Pasting has to make a single name, number or operator. Tokens that only have to stand side by side need no
      ##.`,
    bad: `
      #define MEMBER(name) .##name
      static struct { int id; } item = { MEMBER(id) = 1 };`,
    good: `
      #define MEMBER(name) .name
      static struct { int id; } item = { MEMBER(id) = 1 };`,
  },
  UNBALANCED_IF: {
    summary: "#if, #else and #endif do not pair up",
    why: "Each file has to close the conditionals that it opens, and #else has to be the last branch.",
    bad: `
      #ifdef DEBUG
      static int level;`,
    good: `
      #ifdef DEBUG
      static int level;
      #endif`,
  },
  UNDEF: {
    summary: "An #if uses a name that is not a macro",
    why: `The name silently counts as 0, so a misspelling or a missing header turns code off. Test an optional macro
      with defined().`,
    bad: `
      #if CONFIG_DEBUG
      #endif`,
    good: `
      #if defined(CONFIG_DEBUG)
      #endif`,
  },
  UNTERMINATED: {
    summary: "A comment, string or character constant is not closed",
    why: "It takes in the code that follows it.",
    bad: "static int count; /* of open files",
    good: "static int count; /* of open files */",
  },
  WARNING_DIRECTIVE: {
    summary: "A #warning was reached",
    why: "The code itself asks for attention in this configuration. The message says why.",
    bad: `
      #ifndef WORD_SIZE
      #warning guessing the word size
      #endif`,
    good: `
      #define WORD_SIZE 8
      #ifndef WORD_SIZE
      #warning guessing the word size
      #endif`,
  },
};
