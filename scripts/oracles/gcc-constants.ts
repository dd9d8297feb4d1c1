/** Random constant expressions of integer, floating and complex types, and every bit of their values. */
import { Random } from "../fuzz/random.ts";
import type { Generator, Peer } from "./gcc-peer.ts";
import { floatTypes, integerTypes } from "./gcc-types.ts";

const INTEGERS =
  `0 1 2 7 077 0b101 127 128 255 32767 65535 2147483647 2147483648 0x7fffffff 0x80000000 0xffffffff 4294967296
  9007199254740993 0x7fffffffffffffff 0xffffffffffffffff 0x123456789abcdef1`.split(/\s+/);
const CHARACTERS = [
  "'a'",
  "'\\377'",
  "'\\x80'",
  "'\\0'",
  "L'\\xffff'",
  "u'\\x8000'",
  "U'z'",
  "sizeof(long)",
  'sizeof "a\\tb"',
  'sizeof L"ab"',
];
const BIT_BUILTINS = [
  "popcount",
  "popcountll",
  "parityl",
  "ffs",
  "ffsll",
  "clrsb",
  "clrsbl",
  "bswap16",
  "bswap32",
  "bswap64",
];
const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];

class ConstantMaker {
  private readonly floats: string[];

  constructor(
    private readonly random: Random,
    private readonly peer: Peer,
  ) {
    // GCC computes with `_Float16` in the precision of `float`, as C allows, so it appears only as a conversion.
    this.floats = floatTypes(peer).filter((type) => type !== "_Float16");
  }

  integer(depth: number): string {
    const { random } = this;
    if (depth === 0) {
      if (random.oneIn(6)) return random.pick(CHARACTERS);
      return (
        (random.oneIn(3) ? random.below(1000) : random.pick(INTEGERS)) +
        random.pick(["", "", "u", "l", "UL", "ll", "ull"])
      );
    }
    const next = (): string => this.integer(random.below(depth));
    const real = (): string => this.real(random.below(depth));
    const type = random.pick(integerTypes(this.peer));
    return random.pick([
      () => `(${random.pick(["-", "~", "!", "+"])}${next()})`,
      () => `((${random.oneIn(10) ? "_Bool" : type})${next()})`,
      () => `(${next()} ${random.pick(["+", "-", "*", "/", "%"])} ${next()})`,
      () => `(${next()} ${random.pick(["&", "|", "^", "&&", "||", "?:"])} ${next()})`,
      () => `(${next()} ${random.pick(["<<", ">>"])} ${random.below(32)})`,
      () => `(${next()} ${random.pick(COMPARISONS)} ${next()})`,
      () => `(${next()} ? ${next()} : ${next()})`,
      () => `(${real()} ${random.pick(COMPARISONS)} ${random.oneIn(2) ? real() : next()})`,
      () => `((${type})(100 / (1 + __builtin_fabsl(${real()}))))`,
      () => `__builtin_${random.pick(BIT_BUILTINS)}(${next()})`,
      () => `__builtin_${random.pick(["clz", "clzl", "ctzll"])}(${next()} | 16)`,
      () => `__builtin_${random.pick(["add", "sub", "mul"])}_overflow_p(+${next()}, +${next()}, (${type})0)`,
      () => `__builtin_${random.pick(["isnormal", "isfinite", "isinf_sign", "isnan"])}(${real()})`,
      () => `(${this.complex(depth - 1)} ${random.pick(["==", "!=", "&&"])} ${real()})`,
      () => `sizeof(${random.oneIn(2) ? next() : real()})`,
    ])();
  }

  private floatLiteral(): string {
    const { random } = this;
    const digits = (): string => String(random.below(10 ** (1 + random.below(8))));
    const body = random.pick([
      () => `${digits()}.${digits()}${digits()}${digits()}`,
      () => `.${digits()}e${random.below(20) - 10}`,
      () => `0x${digits()}.${digits()}f${digits()}8p${random.below(40) - 30}`,
      () => random.pick(["0.1", "1.", "0.5", "16777217.", "1e-40", "3e38", "0x1p-1074", "0x1.000001p0", "1e-310"]),
    ])();
    const type = random.pick(this.floats);
    return body + ({ float: "f", double: "", "long double": "L" }[type] ?? type.replace("_Float", "f"));
  }

  real(depth: number): string {
    const { random } = this;
    if (depth === 0) return this.floatLiteral();
    const next = (): string => this.real(random.below(depth));
    const any = (): string => (random.oneIn(3) ? this.integer(random.below(depth)) : next());
    return random.pick([
      () => `(-${next()})`,
      () => `((${random.pick(this.floats)})${any()})`,
      () => `((float)(${random.pick(floatTypes(this.peer))})${any()})`,
      () => `(${next()} ${random.pick(["+", "-", "*", "/"])} ${any()})`,
      () => `(${any()} ${random.pick(["+", "-", "*", "/"])} ${next()})`,
      () => `(${any()} ? ${next()} : ${any()})`,
      () => `(${random.pick(["__real__", "__imag__", "(double)"])} ${this.complex(depth - 1)})`,
    ])();
  }

  complex(depth: number): string {
    const { random } = this;
    const type = random.pick(this.floats);
    const part = (): string => `(${type})${random.below(1000) + 1}.${random.below(1000)}`;
    if (depth === 0)
      return random.oneIn(2)
        ? `__builtin_complex(${part()}, ${part()})`
        : `(${part()} + ${random.below(99)}.3${random.pick(["i", "fi", "iL", "j"])})`;
    const next = (): string => this.complex(random.below(depth));
    return random.pick([
      () => `(${random.pick(["-", "~", `(${type} _Complex)`])}${next()})`,
      () => `(${next()} ${random.pick(["+", "-", "*", "/"])} ${random.oneIn(3) ? part() : next()})`,
    ])();
  }
}

/** A floating value is read 60 bits at a time. `TAMED` brings it into the range of an integer. */
const PRELUDE = `
#define FRACTION(x) (((x) - (long long)(x)) * 0x1p60)
#define TAMED(x) ((x) > -0x1p62 && (x) < 0x1p62 ? (_Float128)(x) : (x) > -0x1p124 && (x) < 0x1p124 ? (_Float128)(x) * 0x1p-62 : 0)`;

export const constants: Generator = {
  prelude: () => PRELUDE,
  allowsWarnings: false,
  make(seed, peer) {
    const random = new Random(seed);
    const maker = new ConstantMaker(random, peer);
    const name = `V${seed}`;
    const isInteger = !random.oneIn(3);
    const value = isInteger ? maker.integer(4) : maker.real(3);
    const facts = isInteger
      ? [`(long long)${name}`, `(long long)(${name} / 65536 / 65536 / 65536)`, `(__typeof__(${name}))-1 < 0`]
      : [
          `(long long)TAMED(${name})`,
          `(long long)FRACTION(TAMED(${name}))`,
          `(long long)FRACTION(FRACTION(TAMED(${name})))`,
          `!${name}`,
        ];
    return { declarations: `#define ${name} ${value}`, facts: [...facts, `sizeof(${name})`] };
  },
};
