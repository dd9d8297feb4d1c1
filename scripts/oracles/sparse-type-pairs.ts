/** Small programs that use two random types together, in one of the ways that C has. */
import { Random } from "../fuzz/random.ts";
import type { Probe } from "./sparse-peer.ts";

type Shape = { readonly qualifiers: string } & (
  | { readonly kind: "base"; readonly name: string }
  | { readonly kind: "pointer"; readonly target: Shape }
  | { readonly kind: "array"; readonly target: Shape; readonly length: number }
  | { readonly kind: "function"; readonly target: Shape; readonly parameters: readonly Shape[]; readonly rest: string }
);

const PRELUDE = [
  ...["noderef", "bitwise", "force", "nocast", "safe"].map((name) => `#define __${name} __attribute__((${name}))`),
  "#define __user __attribute__((noderef, address_space(__user)))",
  "#define __as1 __attribute__((address_space(1)))",
  "typedef unsigned short __bitwise le16; typedef unsigned __bitwise le32; typedef unsigned __bitwise be32;",
  "typedef unsigned long word; enum e { E0, E1 }; enum f { F0 = -1, F1 }; enum g { G0 = (__force le32)1 };",
  "struct s { int m; }; struct t { int m; char n[8]; }; union u { int m; long *n; }; struct never;",
].join("\n");

const INTEGERS =
  `_Bool,char,signed char,unsigned char,short,unsigned short,int,int,int,signed int,unsigned,long,unsigned long,\
long long,word,le16,le32,be32,enum e,enum f,enum g`.split(",");
const OBJECTS = [...INTEGERS, "float", "double", "long double", "struct s", "struct s", "struct t", "union u"];
const TARGETS = [...OBJECTS, "void", "void", "void", "void", "struct never"];
const SIBLINGS = [
  ["char", "signed char", "unsigned char"],
  ["int", "signed int", "unsigned", "enum e", "enum f"],
  ["long", "unsigned long", "long long", "word"],
  ["le32", "be32", "enum g"],
];
const QUALIFIERS = ["const", "const", "volatile", "_Atomic", "__nocast", "__safe", "__noderef", "__user", "__as1"];
const CONSTANTS = `0 1 -1 0L 1.5 'a' "text" E0 E1 F1 G0 (1-1) 0x100000000L ((void*)0) ((char*)0)`.split(" ");
const BINARY = "+ - - * / % << >> & | ^ == == != < >= && ||".split(" ");
const FLAGS = ["", "", "-Wsparse-all", "-Wtypesign"];

/** `place` says what may stand there: C has no object of type void, and no function that returns an array. */
type Place = "object" | "target" | "value";

function randomQualifiers(random: Random): string {
  return random.oneIn(3) ? random.pick(QUALIFIERS) : "";
}

function randomShape(random: Random, place: Place, depth = 0): Shape {
  const qualifiers = randomQualifiers(random);
  const choice = random.below(10 + 8 * depth);
  if (choice < 5) {
    const target = randomShape(random, "target", depth + 1);
    return {
      kind: "pointer",
      qualifiers: random.oneIn(16) && target.kind === "base" ? "restrict" : qualifiers,
      target,
    };
  }
  if (choice === 5 && place !== "value")
    return {
      kind: "array",
      qualifiers: "",
      target: randomShape(random, "object", depth + 1),
      length: 2 + random.below(2),
    };
  if (choice === 6 && place === "target") {
    const parameters = Array.from({ length: random.below(3) }, () => randomShape(random, "object", depth + 1));
    const rest = parameters.length > 0 && random.oneIn(5) ? ", ..." : "";
    return { kind: "function", qualifiers: "", target: randomShape(random, "value", depth + 1), parameters, rest };
  }
  return { kind: "base", qualifiers, name: random.pick(place === "target" ? TARGETS : OBJECTS) };
}

/** Changes one thing, since types that are nearly the same show the finer rules. */
function variantOf(random: Random, shape: Shape, place: Place): Shape {
  if (shape.kind === "function" && shape.parameters.length > 0 && random.oneIn(2)) {
    const index = random.below(shape.parameters.length);
    return { ...shape, parameters: shape.parameters.with(index, variantOf(random, shape.parameters[index], "object")) };
  }
  if (shape.kind !== "base" && !random.oneIn(4)) {
    const inner = ({ pointer: "target", array: "object", function: "value" } as const)[shape.kind];
    const target = variantOf(random, shape.target, inner);
    return { ...shape, target, qualifiers: target.kind === "function" ? "" : shape.qualifiers };
  }
  if (shape.kind === "array" || shape.kind === "function" || random.oneIn(3)) return randomShape(random, place, 1);
  const siblings = SIBLINGS.find((names) => shape.kind === "base" && names.includes(shape.name));
  if (shape.kind === "base" && siblings !== undefined && random.oneIn(3))
    return { ...shape, name: random.pick(siblings) };
  return { ...shape, qualifiers: random.oneIn(4) ? "" : random.pick(QUALIFIERS) };
}

function declare(shape: Shape, name: string): string {
  if (shape.kind === "base") return [shape.name, shape.qualifiers, name].filter(Boolean).join(" ");
  if (shape.kind === "pointer") {
    const text = `*${shape.qualifiers} ${name}`;
    return declare(
      shape.target,
      shape.target.kind === "array" || shape.target.kind === "function" ? `(${text})` : text,
    );
  }
  if (shape.kind === "array") return declare(shape.target, `${name}[${shape.length}]`);
  const parameters = shape.parameters.map((parameter) => declare(parameter, "")).join(", ");
  return declare(shape.target, `${name}(${parameters || "void"}${shape.rest})`);
}

interface Program {
  readonly globals: string[];
  readonly parameters: string[];
}

/** Declares what it needs, and gives an expression of the type. */
function operand(random: Random, { globals, parameters }: Program, shape: Shape, name: string): string {
  const form = random.below(12);
  if (form < 5) {
    parameters.push(declare(shape, name));
    return name;
  }
  if (form < 7) {
    const isInteger = shape.kind === "base" && INTEGERS.slice(1).includes(shape.name) && shape.qualifiers !== "_Atomic";
    globals.push(`extern struct { ${declare(shape, "m")}${isInteger && form === 6 ? " : 5" : ""}; } ${name};`);
    return `${name}.m`;
  }
  if (form === 7) {
    parameters.push(declare({ kind: "pointer", qualifiers: "", target: shape }, name));
    return `(*${name})`;
  }
  if (form === 8 && shape.kind !== "array") {
    globals.push(`${declare(shape, `${name}(void)`)};`);
    return `${name}()`;
  }
  globals.push(`extern ${declare(shape, name)};`);
  return form === 9 ? `(${random.pick(["&", "&", "~", "-", "!", "+"])}${name})` : name;
}

export function typePair(seed: number): Probe {
  const random = new Random(seed);
  const first = randomShape(random, "object");
  const second = random.oneIn(3) ? randomShape(random, "object") : variantOf(random, first, "object");
  const program: Program = { globals: [], parameters: [] };
  const a = (): string => operand(random, program, first, "a");
  const b = (): string => (random.oneIn(10) ? random.pick(CONSTANTS) : operand(random, program, second, "b"));
  const global = (text: string, statement = ""): string => {
    program.globals.push(text);
    return statement;
  };
  const value: Shape = first.kind === "array" ? { ...first, kind: "pointer" } : first;
  let head = (name: string): string => `void ${name}`;
  const uses = [
    () => `${a()} = ${b()};`,
    () => `${a()} = ${b()};`,
    () => `${a()} ${random.pick("+ - * / % << >> & | ^".split(" "))}= ${b()};`,
    () => `${declare(first, "v")} = ${b()};`,
    () => `struct { ${declare(first, "m")}; } v = { ${random.pick(["", ".m = "])}${b()} };`,
    () => global(`void take(${declare(first, random.pick(["", "p"]))});`, `take(${b()});`),
    () => global("void take(int, ...);", `take(${a()}, ${b()});`),
    () => {
      head = (name) => declare(value, name);
      return `return ${b()};`;
    },
    () => `c ? ${a()} : ${b()};`,
    () => `${declare(value, "v")} = ${random.pick(["c", "c", "0", "1"])} ? ${b()} : ${a()};`,
    () => `${a()} ?: ${b()};`,
    () => `${a()} ${random.pick(["==", "!=", "<", ">="])} ${b()};`,
    () => `${a()} - ${b()};`,
    () => `${a()} ${random.pick(BINARY)} ${b()};`,
    () => `${declare(value, "v")} = ${b()} ${random.pick(BINARY)} ${a()};`,
    () => `(${declare(first, "")})${b()};`,
    () => `${a()} = (${random.pick(["", "__force "])}${declare(second, "")})${b()};`,
    () =>
      random
        .pick([`if (@) c++;`, "while (@) c++;", "!@;", "@++;", "--@;", "*@;", "sizeof(@);", "@();"])
        .replace("@", a()),
    () => `${a()}[${b()}];`,
    () => `switch (${a()}) { case ${random.pick(CONSTANTS)}: break; }`,
    () => global(`extern ${declare(first, "r")};\n${declare(second, "r")};`),
    () => global(`void r(${declare(first, "p")});\nvoid r(${declare(second, "p")}) {}`),
    () => `_Generic(${b()}, ${declare(first, "")}: 1);`,
    () => `_Static_assert(__builtin_types_compatible_p(${declare(first, "")}, ${declare(second, "")}), "");`,
    () => `typeof(${a()}) v = ${b()};`,
  ];
  const statement = random.pick(uses)();
  const definition = `static ${head(`use(${["int c", ...program.parameters].join(", ")})`)}\n{ ${statement} }`;
  return { source: `${[PRELUDE, ...program.globals, definition].join("\n")}\n`, flags: random.pick(FLAGS) };
}
