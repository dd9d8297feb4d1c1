/** Seeded functions that check each scalar within their arguments, and callers that check what they return. */
import { Random } from "../fuzz/random.ts";

const FUNCTIONS = 40;

/** A part of a value that `=` and `!=` work on. */
interface Leaf {
  /** What follows the name of the value. */
  readonly path: string;
  readonly kind: "integer" | "real" | "complex" | "pointer";
  readonly bits: number;
}

interface Shape {
  readonly name: string;
  readonly leaves: readonly Leaf[];
  /** What `va_arg` must ask for, where that is another type. */
  readonly promoted?: string;
}

function scalar(name: string, kind: Leaf["kind"], bits = 0, promoted?: string): Shape {
  return { name, leaves: [{ path: "", kind, bits }], promoted };
}

const INTEGERS = [
  scalar("_Bool", "integer", 1, "int"),
  scalar("signed char", "integer", 8, "int"),
  scalar("unsigned char", "integer", 8, "int"),
  scalar("short", "integer", 16, "int"),
  scalar("unsigned short", "integer", 16, "int"),
  scalar("int", "integer", 32),
  scalar("unsigned", "integer", 32),
  scalar("long", "integer", 64),
  scalar("__int128", "integer", 128),
];
const COMMON = [scalar("float", "real", 0, "double"), scalar("double", "real"), ...INTEGERS.slice(1, 8)];
const OTHERS = [
  ...INTEGERS,
  ...["long double", "_Float128", "_Float16"].map((name) => scalar(name, "real")),
  ...["float", "double", "long double", "int", "char"].map((part) => scalar(`_Complex ${part}`, "complex")),
  scalar("char *", "pointer"),
];
const LANES = { char: 1, short: 2, int: 4, long: 8, float: 4, double: 8 };

class Generator {
  readonly declarations: string[] = [];
  private count = 0;

  constructor(private readonly random: Random) {}

  private define(text: (name: string) => string, leaves: readonly Leaf[]): Shape {
    const name = `type${this.count++}`;
    this.declarations.push(`typedef ${text(name)};`);
    return { name, leaves };
  }

  shape(depth = 0): Shape {
    const { random } = this;
    const choice = random.below(20);
    if (choice < [10, 4, 2, 0][depth]) return this.record(depth);
    if (choice < 15) return random.pick(COMMON.slice(0, random.oneIn(2) ? 2 : undefined));
    return choice < 19 ? random.pick(OTHERS) : this.vector();
  }

  private vector(): Shape {
    const [lane, size] = this.random.pick(Object.entries(LANES));
    const length = Math.max(this.random.pick([2, 4, 8, 8, 16, 16, 32]) / size, 1);
    const kind = lane === "float" || lane === "double" ? "real" : "integer";
    const leaves = Array.from({ length }, (_, index): Leaf => ({ path: `[${index}]`, kind, bits: size * 8 }));
    return this.define((name) => `${lane} ${name} __attribute__((vector_size(${size * length})))`, leaves);
  }

  private member(name: string, depth: number): [declaration: string, leaves: Leaf[]] {
    const { random } = this;
    if (random.oneIn(6)) {
      const type = random.pick(INTEGERS);
      const bits = random.below(type.leaves[0].bits + 1);
      if (bits === 0 || random.oneIn(8)) return [`${type.name} : ${random.oneIn(2) ? 0 : bits}`, []];
      return [`${type.name} ${name} : ${bits}`, [{ path: `.${name}`, kind: "integer", bits }]];
    }
    const type = this.shape(depth + 1);
    const length = random.oneIn(6) ? random.below(4) : undefined;
    const prefixes = length === undefined ? [`.${name}`] : Array.from({ length }, (_, index) => `.${name}[${index}]`);
    const attribute = random.oneIn(25)
      ? ` __attribute__((${random.pick(["packed", "aligned(8)", "aligned(16)"])}))`
      : "";
    const leaves = prefixes.flatMap((prefix) => type.leaves.map((leaf) => ({ ...leaf, path: prefix + leaf.path })));
    return [`${type.name} ${name}${length === undefined ? "" : `[${length}]`}${attribute}`, leaves];
  }

  private record(depth: number): Shape {
    const { random } = this;
    const members = Array.from({ length: random.pick([0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4]) }, (_, index) =>
      this.member(`m${index}`, depth),
    );
    const isUnion = members.length > 0 && random.oneIn(4);
    const attribute = random.oneIn(8)
      ? `__attribute__((${random.pick(["packed", "packed", "aligned(16)", "aligned(32)"])})) `
      : "";
    const body = members.map(([declaration]) => `${declaration}; `).join("");
    const leaves = isUnion ? random.pick(members)[1] : members.flatMap(([, own]) => own);
    return this.define((name) => `${isUnion ? "union" : "struct"} ${attribute}{ ${body}} ${name}`, leaves);
  }

  /** Every type of its kind holds it exactly, or an integer type keeps its low bits. */
  private constant({ kind, bits }: Leaf): string {
    const { random } = this;
    if (kind === "real") return `${random.below(2000) - 1000}.5`;
    if (kind === "complex") return `${random.below(100)} + ${random.below(100) + 1}i`;
    if (kind === "pointer") return `(char *)${random.below(1 << 28)}`;
    const half = (): string =>
      `0x${[1, 2]
        .map(() =>
          random
            .below(1 << 28)
            .toString(16)
            .padStart(7, "9")
            .padEnd(8, "5"),
        )
        .join("")}UL`;
    return bits > 64 ? `(unsigned __int128)${half()} << 64 | ${half()}` : bits === 1 ? "1" : half();
  }

  /** A value for the variable `name`: statements that give it, and that check it against a second variable. */
  value(name: string, { name: type, leaves }: Shape, where: string): { readonly set: string; readonly check: string } {
    const constants = leaves.map((leaf) => this.constant(leaf));
    const fill = (target: string): string =>
      leaves.map(({ path }, index) => `${target}${path} = ${constants[index]}; `).join("");
    const tests = leaves.map(({ path }) => `if (${name}${path} != wanted${path}) fail("${where} ${name}${path}"); `);
    return {
      set: `\t${type} ${name}; ${fill(name)}\n`,
      check: `\t{ ${type} wanted; ${fill("wanted")}${tests.join("")}}\n`,
    };
  }
}

export function randomCalls(seed: number): Record<"calls.h" | "callers.c" | "callees.c", string> {
  const random = new Random(seed);
  const generator = new Generator(random);
  const names = Array.from({ length: FUNCTIONS }, (_, index) => `function${index}`);
  const [prototypes, callers, callees]: string[][] = [[], [], []];
  for (const name of names) {
    const returned = generator.shape();
    const types = Array.from({ length: 1 + random.below(random.oneIn(2) ? 16 : 6) }, () => generator.shape());
    const named = random.oneIn(3) ? 1 + random.below(types.length) : undefined;
    const values = types.map((type, index) => generator.value(`a${index}`, type, name));
    const result = generator.value("result", returned, name);
    const parameters = types.slice(0, named).map((type, index) => `${type.name} a${index}`);
    const head = `${returned.name} ${name}(${parameters.join(", ")}${named === undefined ? "" : ", ..."})`;
    const taken = types.map(
      (type, index) => `\t${type.name} a${index} = va_arg(list, ${type.promoted ?? type.name});\n`,
    );
    const rest =
      named === undefined
        ? ""
        : `\tva_list list;\n\tva_start(list, a${named - 1});\n${taken.slice(named).join("")}\tva_end(list);\n`;
    const call = `\t${returned.name} result = ${name}(${types.map((_, index) => `a${index}`).join(", ")});\n`;
    prototypes.push(`${head};`);
    callees.push(`${head}\n{\n${rest}${values.map(({ check }) => check).join("")}${result.set}\treturn result;\n}\n`);
    callers.push(
      `static void call_${name}(void)\n{\n${values.map(({ set }) => set).join("")}${call}${result.check}}\n`,
    );
  }
  const common = [
    "#include <stdarg.h>",
    "int dprintf(int, const char *, ...);",
    '#define fail(what) dprintf(1, "%s\\n", what)',
  ];
  const main = `int main(void)\n{\n${names.map((name) => `\tcall_${name}();\n`).join("")}}\n`;
  return {
    "calls.h": [...common, ...generator.declarations, ...prototypes, ""].join("\n"),
    "callers.c": ['#include "calls.h"', ...callers, main].join("\n"),
    "callees.c": ['#include "calls.h"', ...callees].join("\n"),
  };
}
