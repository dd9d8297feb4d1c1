/** Random structs and unions, and their sizes, alignments and offsets. */
import { Random } from "../fuzz/random.ts";
import type { Case, Generator, Peer } from "./gcc-peer.ts";
import { complexTypes, floatTypes, integerTypes } from "./gcc-types.ts";

const ALIGNMENTS = [1, 2, 4, 8, 16, 32];
const ENUM_VALUES = ["0", "200", "-1", "-200", "70000", "0x80000000", "0x100000000", "-0x80000001LL"];

class LayoutMaker {
  private readonly lines: string[] = [];
  private readonly facts: string[] = [];
  private readonly bitfields: [string, string][] = [];
  private count = 0;

  constructor(
    private readonly seed: number,
    private readonly peer: Peer,
    private readonly random = new Random(seed),
  ) {}

  make(): Case {
    this.record(0);
    return { declarations: this.lines.join("\n"), facts: this.facts, bitfields: this.bitfields };
  }

  private name(): string {
    return `n${this.seed}_${this.count++}`;
  }

  private typedef(type: string, suffix = ""): string {
    const name = this.name();
    this.lines.push(`typedef ${type} ${name}${suffix};`);
    this.facts.push(`sizeof(${name})`, `_Alignof(${name})`, `__alignof__(${name})`);
    return name;
  }

  private sometimes(odds: number, text: string): string {
    return this.random.oneIn(odds) ? text : "";
  }

  private aligned(): string {
    return ` __attribute__((aligned${this.random.oneIn(12) ? "" : `(${this.random.pick(ALIGNMENTS)})`}))`;
  }

  private attributes(odds: number): string {
    return this.sometimes(odds, " __attribute__((packed))") + this.sometimes(odds, this.aligned());
  }

  private integer(): string {
    const { random } = this;
    if (random.oneIn(12)) return "_Bool";
    if (random.oneIn(8)) {
      const packed = this.sometimes(2, "__attribute__((packed))");
      return this.typedef(`enum ${packed} { ${this.name()} = ${random.pick(ENUM_VALUES)} }`);
    }
    const type = random.pick(integerTypes(this.peer));
    if (random.oneIn(15))
      return this.typedef(type, ` __attribute__((mode(${random.pick(["QI", "HI", "SI", "DI", "word"])})))`);
    return random.oneIn(8)
      ? this.typedef(type, ` __attribute__((aligned(${random.pick(ALIGNMENTS.slice(0, 4))})))`)
      : type;
  }

  private object(depth: number): string {
    const { random, peer } = this;
    switch (random.below(depth > 1 ? 8 : 14)) {
      case 0:
        return random.pick(floatTypes(peer));
      case 1:
        return random.pick(complexTypes(peer));
      case 2:
        return this.typedef("void *");
      case 3: {
        const lane = random.pick(["char", "short", "int", "long long", "float", "double"]);
        return this.typedef(lane, ` __attribute__((vector_size(${random.pick([1, 2, 4, 8])} * sizeof(${lane}))))`);
      }
      case 8:
      case 9:
        return this.record(depth + 1);
      case 10:
        return this.typedef(`_Atomic ${this.object(depth + 1)}`);
      case 11:
        return this.typedef(this.object(depth + 1), this.aligned());
      case 12:
        return this.typedef(`__typeof__(${this.object(depth + 1)})`, `[${random.below(4)}]`);
      default:
        return this.integer();
    }
  }

  /** Notes the names whose offsets can be asked for, and the bit-fields. */
  private members(depth: number, objects: string[], bitfields: string[]): string {
    const { random } = this;
    const fondness = random.pick([1, 2, 2, 8]);
    const members = Array.from({ length: 1 + random.below(6) }, () => {
      const name = this.name();
      if (depth < 2 && random.oneIn(15))
        return `${random.pick(["struct", "union"])} { ${this.members(depth + 1, objects, [])} }${this.attributes(6)};`;
      if (!random.oneIn(fondness)) {
        objects.push(name);
        const alignas = this.sometimes(25, `_Alignas(${random.pick([0, 16, 32])}) `);
        return `${alignas}${this.object(depth)} ${name}${this.sometimes(6, `[${random.below(4)}]`)}${this.attributes(10)};`;
      }
      const type = this.integer();
      if (random.oneIn(7)) return `${type} : 0${this.attributes(12)};`;
      const wanted = random.oneIn(4) ? random.pick([8, 16, 32, 64]) : 1 + random.below(random.pick([8, 40, 128]));
      const width = type === "_Bool" ? "1" : `${wanted - 1} % (8 * sizeof(${type})) + 1`;
      const isNamed = !random.oneIn(6);
      if (isNamed) bitfields.push(name);
      return `${type} ${isNamed ? name : ""} : ${width}${this.attributes(12)};`;
    });
    return members.join(" ");
  }

  private record(depth: number): string {
    const { random } = this;
    const objects: string[] = [];
    const bitfields: string[] = [];
    const keyword = random.oneIn(5) ? "union" : "struct";
    let members = this.members(depth, objects, bitfields);
    if (depth === 0 && keyword === "struct" && random.oneIn(6)) {
      members += ` ${this.object(1)} tail[];`;
      objects.push("tail");
    }
    const limit = random.pick(ALIGNMENTS.slice(0, 5));
    const pragmas = random.pick([
      [`#pragma pack(${limit})`, "#pragma pack()"],
      [`#pragma pack(push, ${limit})`, "#pragma pack(pop)"],
      [
        `_Pragma("pack(push, outer, 1)") _Pragma("pack(push)") _Pragma("pack(${limit})")`,
        '_Pragma("pack(pop, outer)")',
      ],
    ]);
    const isLimited = random.oneIn(4);
    if (isLimited) this.lines.push(pragmas[0]);
    const type = this.typedef(`${keyword} { ${members} }${this.attributes(5)}`);
    if (isLimited) this.lines.push(pragmas[1]);
    for (const name of objects)
      this.facts.push(`__builtin_offsetof(${type}, ${name})`, `__alignof__(((${type} *)0)->${name})`);
    for (const name of bitfields) this.bitfields.push([type, name]);
    return type;
  }
}

export const layouts: Generator = {
  prelude: () => "",
  make: (seed, peer) => new LayoutMaker(seed, peer).make(),
  allowsWarnings: true,
};
