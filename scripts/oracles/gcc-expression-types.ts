/** Random expressions over variables of many types, and the types that they have. */
import { Random } from "../fuzz/random.ts";
import type { Generator, Peer } from "./gcc-peer.ts";
import { complexTypes, floatTypes, integerTypes } from "./gcc-types.ts";

const VECTORS = {
  v4i: "int",
  v4u: "unsigned",
  v4f: "float",
  v2d: "double",
  v8s: "short",
  v16c: "signed char",
  v2l: "__INT64_TYPE__",
};
const POINTERS = [
  "int *",
  "const int *",
  "volatile int *",
  "const volatile int *",
  "void *",
  "const void *",
  "volatile void *",
  "const volatile void *",
  "char *",
  "struct s *",
  "int **",
];
/** Wider bit-fields have types of their own in GCC, which C leaves to the compiler. */
const FIELDS = ["small", "flag", "whole", "signed_long", "unsigned_long", "choice"].map((name) => `(+record.${name})`);
const LITERALS = [
  "1",
  "1u",
  "1l",
  "2147483648",
  "0x80000000",
  "1ull",
  "'a'",
  "L'a'",
  "u'a'",
  "ONE",
  "HUGE",
  "sizeof(int)",
  "1.0",
  "1.0f",
  "1.0L",
  "2i",
  "2.0fi",
];

function knownTypes(peer: Peer): string[] {
  const integers = integerTypes(peer);
  const others = [...floatTypes(peer), ...integers].map((type) => `${type} _Complex`);
  return ["_Bool", ...integers, ...floatTypes(peer), ...others, ...Object.keys(VECTORS), ...POINTERS, "struct s"];
}

function variableName(type: string, qualifier = ""): string {
  return `${qualifier}_${type.replaceAll("*", "p").replaceAll(" ", "_")}_object`;
}

function prelude(peer: Peer): string {
  const types = knownTypes(peer);
  return [
    ...Object.entries(VECTORS).map(([name, lane]) => `typedef ${lane} ${name} __attribute__((vector_size(16)));`),
    "enum plain { ONE = 1 }; enum negative { MINUS = -1 }; enum wide { HUGE = 0x100000000 }; enum __attribute__((packed)) tiny { TINY };",
    "struct s { unsigned small : 5; _Bool flag : 1; unsigned whole : 32; long long signed_long : 32;",
    "  unsigned long long unsigned_long : 20; enum plain choice : 2; int array[2]; const struct { int fixed; }; };",
    "extern struct s record; extern const struct s constant; extern int table[3]; const short function(void);",
    ...[...types, ...ENUMS].flatMap((type) =>
      ["", "const", "volatile"].map((qualifier) => `extern ${type} ${qualifier} ${variableName(type, qualifier)};`),
    ),
    `#define INDEX(T) _Generic(*(T *)0, ${types.map((type, index) => `${type}: ${index}`).join(", ")}, default: -1)`,
  ].join("\n");
}

const ENUMS = ["enum plain", "enum negative", "enum wide", "enum tiny"];

class ExpressionMaker {
  constructor(
    private readonly random: Random,
    private readonly peer: Peer,
  ) {}

  private variable(types: readonly string[], qualifiers = ["", "", "const", "volatile"]): string {
    return variableName(this.random.pick(types), this.random.pick(qualifiers));
  }

  private numberTypes(): readonly string[] {
    const { peer } = this;
    return this.random.pick([
      integerTypes(peer),
      integerTypes(peer),
      ["_Bool", ...ENUMS],
      floatTypes(peer),
      complexTypes(peer),
    ]);
  }

  number(depth: number): string {
    const { random } = this;
    if (depth === 0) return random.oneIn(4) ? random.pick([...FIELDS, ...LITERALS]) : this.variable(this.numberTypes());
    const next = (): string => this.number(random.below(depth));
    const target = (qualifiers = ["", "volatile"]): string => this.variable(this.numberTypes(), qualifiers);
    return random.pick([
      () => `(${random.pick(["-", "+", "~", "!", "__real__ ", "__imag__ "])}${next()})`,
      () => `(${next()} ${random.pick(["+", "-", "*", "/"])} ${next()})`,
      () => `(${next()} ${random.pick(["+", "%", "&", "|", "^", "<<", ">>"])} ${next()})`,
      () => `(${next()} ${random.pick(["<", "==", "&&", ",", "?:"])} ${next()})`,
      () => `(${next()} ? ${next()} : ${next()})`,
      () => `((${random.pick(["", "const "])}${random.pick(this.numberTypes())})${next()})`,
      () => `(${target()} ${random.pick(["=", "+=", "*=", "<<="])} ${next()})`,
      // GCC 12 lets the result keep a `volatile`, against the standard.
      () => (random.oneIn(2) ? `(${target([""])}++)` : `(--${target([""])})`),
      () => `${this.vector(depth - 1, random.pick(Object.keys(VECTORS)))}[1]`,
      () => `__builtin_choose_expr(${random.below(2)}, ${next()}, ${next()})`,
      () => random.pick(["function()", "constant.array[1]", "record.fixed", "(table - table)", "(*table)"]),
    ])();
  }

  vector(depth: number, type: string): string {
    const { random } = this;
    if (depth === 0) return this.variable([type]);
    const next = (): string => this.vector(random.below(depth), type);
    const other = (): string => this.vector(random.below(depth), random.pick(Object.keys(VECTORS)));
    return random.pick([
      () => `(${random.pick(["-", "~", "+"])}${next()})`,
      () => `(${next()} ${random.pick(["+", "*", "/", "&", "<<"])} ${random.oneIn(3) ? "2" : next()})`,
      () => `(3 - ${next()})`,
      () => `((${type})${other()})`,
      () => `((${type})(${other()} == 1))`,
      () => `(ONE ? ${next()} : ${next()})`,
      () => `__builtin_convertvector(${next()}, ${type})`,
      () => `__builtin_shuffle(${next()}, ${next()} < 1)`,
      () => `(${this.variable([type], [""])} += ${next()})`,
    ])();
  }

  /** Pointers that differ in more than qualifiers are left to the comparison with sparse. */
  pointer(depth: number): string {
    const { random } = this;
    if (depth === 0)
      return random.pick([
        this.variable(POINTERS.slice(0, 8)),
        "table",
        "constant.array",
        "(&record.fixed)",
        "((void *)0)",
      ]);
    const next = (): string => this.pointer(random.below(depth));
    return random.pick([
      () => `(${this.number(0)} ? ${next()} : ${next()})`,
      () => `(${next()} + ${this.variable(integerTypes(this.peer))})`,
      () => `(0, ${next()})`,
      () => `(&${this.variable(POINTERS.slice(0, 4), [""])}[1])`,
    ])();
  }
}

export const expressionTypes: Generator = {
  prelude,
  allowsWarnings: false,
  make(seed, peer) {
    const random = new Random(seed);
    const maker = new ExpressionMaker(random, peer);
    const type = random.pick(Object.keys(VECTORS));
    const expression = random.oneIn(4) ? (random.oneIn(2) ? maker.pointer(2) : maker.vector(2, type)) : maker.number(3);
    const name = `T${seed}`;
    const has = (qualifier: string): string => `__builtin_types_compatible_p(${name} *, ${qualifier} ${name} *)`;
    // Against the standard, GCC 12 lets the results of some operators on complex numbers keep qualifiers,
    // and drops those of a vector from its lanes.
    const qualifiers = /Complex|__imag__|v\d+[a-z]_object.*\[1\]/.test(expression)
      ? []
      : [has("const"), has("volatile")];
    return {
      declarations: `typedef __typeof__(${expression}) ${name};`,
      facts: [`INDEX(${name})`, `sizeof(${name})`, ...qualifiers],
    };
  },
};
