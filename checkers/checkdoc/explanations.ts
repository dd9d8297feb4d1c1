import type { Explanations } from "../support/explanation.ts";

/** For the types that the package's runchecks.cfg gives to kernel-doc's messages. */
export const EXPLANATIONS: Explanations = {
  AMBIGUOUS: {
    summary: "The first line of a kernel-doc comment names nothing",
    why: "kernel-doc cannot tell what the comment is about. Start with the name and a short description.",
    bad: `
      /**
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
    good: `
      /**
       * next() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
  },
  BAD_LINE: {
    summary: "A line of a kernel-doc comment does not start with a star",
    why: "The line is left out of the documentation.",
    bad: `
      /**
       * next() - Count on.
       * @n: Where to start.

       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
    good: `
      /**
       * next() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
  },
  BAD_TOKEN: {
    summary: "A documented declaration holds a character that kernel-doc cannot read",
    why: "The Python version leaves it out of the documentation. It names no line, but quotes the declaration.",
    bad: `
      /**
       * struct item - A thing.
       * @id: Its number.
       */
      struct item { int id$; };`,
    good: `
      /**
       * struct item - A thing.
       * @id: Its number.
       */
      struct item { int id; };`,
  },
  BOGUS_ENUM: {
    summary: "What follows the comment of an enum is no enum definition",
    why: "The comment has to stand directly before the definition, with its braces.",
    bad: `
      /**
       * enum state - Whether it runs.
       * @OFF: It does not.
       * @ON: It does.
       */
      enum state;`,
    good: `
      /**
       * enum state - Whether it runs.
       * @OFF: It does not.
       * @ON: It does.
       */
      enum state { OFF, ON };`,
  },
  BOGUS_STRUCT: {
    summary: "What follows the comment of a struct or union is no such definition",
    why: "The comment has to stand directly before the definition, with its braces.",
    bad: `
      /**
       * struct item - A thing.
       * @id: Its number.
       */
      struct item;`,
    good: `
      /**
       * struct item - A thing.
       * @id: Its number.
       */
      struct item { int id; };`,
  },
  BOGUS_TYPEDEF: {
    summary: "What follows the comment of a typedef is no typedef",
    why: "The comment has to stand directly before it.",
    bad: `
      /**
       * typedef handle - Names an open file.
       */
      int handle;`,
    good: `
      /**
       * typedef handle - Names an open file.
       */
      typedef int handle;`,
  },
  BOGUS_VARIABLE: {
    summary: "What follows the comment of a variable is no declaration of one",
    why: "The comment has to stand directly before it. Only the Python version documents variables.",
    bad: `
      /**
       * var limit - How many there may be.
       */
      MAKE_LIMIT(limit);`,
    good: `
      /**
       * var limit - How many there may be.
       */
      int limit;`,
  },
  DOC_FORMAT: {
    summary: "A comment inside a struct is not in the form of a member's description",
    why: "There, a comment that opens with two stars has to start with @member:. Other comments take one star.",
    bad: `
      /**
       * struct item - A thing.
       */
      struct item {
          /**
           * Its number.
           */
          int id;
      };`,
    good: `
      /**
       * struct item - A thing.
       */
      struct item {
          /**
           * @id: Its number.
           */
          int id;
      };`,
  },
  DUPL_SEC: {
    summary: "A comment has two sections of one name",
    why: "Their texts are run together. Join them, or rename one.",
    bad: `
      /**
       * next() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       * Return: Never zero.
       */
      int next(int n) { return n + 1; }`,
    good: `
      /**
       * next() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
  },
  ENDING_LINE: {
    summary: "A kernel-doc comment ends on a line that has text",
    why: "That text is lost. Put the end of the comment on a line of its own.",
    bad: `
      /**
       * next() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       * Always.*/
      int next(int n) { return n + 1; }`,
    good: `
      /**
       * next() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
  },
  ENUM_DESC: {
    summary: "A value of an enum is not described",
    why: "Each value needs a line that starts with @NAME:.",
    bad: `
      /**
       * enum state - Whether it runs.
       * @OFF: It does not.
       */
      enum state { OFF, ON };`,
    good: `
      /**
       * enum state - Whether it runs.
       * @OFF: It does not.
       * @ON: It does.
       */
      enum state { OFF, ON };`,
  },
  FUN_PROTO: {
    summary: "What follows a function's comment is not a function",
    why: "For a type, start the comment with struct, union, enum or typedef. A variable takes var, where kernel-doc knows that word.",
    bad: `
      /**
       * item - A thing.
       * @id: Its number.
       */
      struct item { int id; };`,
    good: `
      /**
       * struct item - A thing.
       * @id: Its number.
       */
      struct item { int id; };`,
  },
  INVALID_PARAM: {
    summary: "The name of a parameter or member cannot be found in its declaration",
    why: "kernel-doc knows only the simple forms of pointers to functions and arrays. Give the type a name of its own.",
    bad: `
      /**
       * visit() - Go through all items.
       * @step: What to call for each.
       */
      void visit(void (*const step)(int id));`,
    good: `
      /**
       * visit() - Go through all items.
       * @step: What to call for each.
       */
      void visit(const visitor step);`,
  },
  NOT_KERNEL_DOC: {
    summary: "A plain comment opens with two stars",
    why: "Two stars announce kernel-doc. Use one, or give the comment that form.",
    bad: `
      /**
       * Count on, and never look back.
       */
      int next(int n) { return n + 1; }`,
    good: `
      /*
       * Count on, and never look back.
       */
      int next(int n) { return n + 1; }`,
  },
  PARAM_DESC: {
    summary: "A parameter or member is not described",
    why: "Each needs a line that starts with @name:. After a rename, this comes together with X_PARAM or X_STRUCT.",
    bad: `
      /**
       * next() - Count on.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
    good: `
      /**
       * next() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
  },
  PROTO_MISMATCH: {
    summary: "A comment names something else than what follows it",
    why: "The code was renamed, or something was put between it and its comment.",
    bad: `
      /**
       * following() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
    good: `
      /**
       * next() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
  },
  RETURN_DESC: {
    summary: "A function's result is not described",
    why: "Add a section that starts with Return:. This is reported under addflags -Wall.",
    bad: `
      /**
       * next() - Count on.
       * @n: Where to start.
       */
      int next(int n) { return n + 1; }`,
    good: `
      /**
       * next() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
  },
  SECTION_ORDER: {
    summary: "Prose comes before the parameters",
    why: "The parameters follow the first line directly. Older versions report this under addflags -Wall.",
    bad: `
      /**
       * next() - Count on.
       *
       * It never looks back.
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
    good: `
      /**
       * next() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
  },
  SHORT_DESC: {
    summary: "The first line has a name but no description",
    why: "Put a few words after the dash. This is reported under addflags -Wall.",
    bad: `
      /**
       * next()
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
    good: `
      /**
       * next() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
  },
  TRACEPOINT: {
    summary: "A tracepoint's definition cannot be parsed",
    why: "kernel-doc looks for the event's name and for TP_PROTO().",
    bad: `
      /**
       * start - Work begins.
       * @id: Its number.
       */
      TRACE_EVENT(start, int id, TP_ARGS(id));`,
    good: `
      /**
       * start - Work begins.
       * @id: Its number.
       */
      TRACE_EVENT(start, TP_PROTO(int id), TP_ARGS(id));`,
  },
  UNCLOSED_MACRO: {
    summary: "kernel-doc finds no end to the arguments of a macro in a declaration",
    why: "The Python version reads all branches of an #if as one text, so brackets have to balance within each.",
    bad: `
      /**
       * struct item - A thing.
       * @id: Its number.
       */
      struct item {
      #ifdef WIDE
          int id __aligned(8
      #else
          __aligned(4
      #endif
          );
      };`,
    good: `
      /**
       * struct item - A thing.
       * @id: Its number.
       */
      struct item { int id __aligned(ITEM_ALIGNMENT); };`,
  },
  VARARGS_DOTS: {
    summary: "A macro's variable arguments are described with dots",
    why: "Older versions of kernel-doc want the bare name.",
    bad: `
      /**
       * say() - Print a message.
       * @args...: What to print.
       */
      #define say(args...) print(args)`,
    good: `
      /**
       * say() - Print a message.
       * @args: What to print.
       */
      #define say(args...) print(args)`,
  },
  WRONG_IDENTIFIER: {
    summary: "The first line names a kind of thing, but not which",
    why: "The name has to follow the word struct, union, enum or typedef.",
    bad: `
      /**
       * struct - A thing.
       * @id: Its number.
       */
      struct item { int id; };`,
    good: `
      /**
       * struct item - A thing.
       * @id: Its number.
       */
      struct item { int id; };`,
  },
  X_ENUM: {
    summary: "A value is described that the enum does not have",
    why: "It was removed or renamed.",
    bad: `
      /**
       * enum state - Whether it runs.
       * @OFF: It does not.
       * @ON: It does.
       */
      enum state { OFF };`,
    good: `
      /**
       * enum state - Whether it runs.
       * @OFF: It does not.
       * @ON: It does.
       */
      enum state { OFF, ON };`,
  },
  X_PARAM: {
    summary: "A parameter is described that the function does not have",
    why: "It was removed or renamed.",
    bad: `
      /**
       * next() - Count on.
       * @n: Where to start.
       * @step: How far.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
    good: `
      /**
       * next() - Count on.
       * @n: Where to start.
       *
       * Return: The number after @n.
       */
      int next(int n) { return n + 1; }`,
  },
  X_STRUCT: {
    summary: "A member is described that the struct does not have",
    why: "It was removed or renamed.",
    bad: `
      /**
       * struct item - A thing.
       * @id: Its number.
       * @name: Its name.
       */
      struct item { int id; };`,
    good: `
      /**
       * struct item - A thing.
       * @id: Its number.
       */
      struct item { int id; };`,
  },
};
