/**
 * Random integer functions in C. Names and constants come from small pools, and operands are often repeated,
 * since that is what the rewrite rules look for.
 */
import fc from "fast-check";

type Source = fc.Arbitrary<string>;

export const GLOBALS = ["g", "table", "port", "flags"];
export const PARAMETER_COUNT = 3;

export const PRELUDE = `
typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned long long u64;
struct bits { unsigned low:3; int middle:5; unsigned one:1; _Bool truth:1; unsigned high:22; };
extern int g, table[4];
extern volatile int port;
extern struct bits flags;
int external(int);
static inline int clamp(int n, int top) { if (n < 0) return 0; return n > top ? top : n; }
static inline int try_lock(int n) { if (external(n)) { __context__(1); return 1; } return 0; }
`;

const words = (text: string): Source => fc.constantFrom(...text.split(" "));

/** Fills the gaps of a template with generated text. */
function c(parts: TemplateStringsArray, ...gaps: Source[]): Source {
  return fc.tuple(...gaps).map((texts) => String.raw(parts, ...texts));
}

const type = fc.constantFrom(
  "int",
  "int",
  "unsigned",
  "unsigned",
  "signed char",
  "u8",
  "short",
  "u16",
  "long long",
  "u64",
  "_Bool",
);
const small = words("0 0 1 1 2 3 4 7 8 15 16 24 31");
const constant = fc.oneof(
  small,
  words(
    "-1 -2 127 128 -128 255 256 0xf0 0xff00 0xffff 0x7fffffff 0x80000000 0xfffffffe 0xffffffff 1U -1LL 0x100000000",
  ),
);
const scalar = words("a b c x y");
const inMemory = words("g *p *p table[0] table[1] table[a&3] pair[0] pair[1] pair[b&1] port late[0] late[1]");
const bitfield = c`${words("flags own")}.${words("low middle one truth high")}`;
const place = fc.oneof({ weight: 4, arbitrary: scalar }, inMemory, bitfield);
const arithmetic = words("+ + - - * & & | | ^");
const comparison = words("== != < <= > >=");
const operator = fc.oneof(arithmetic, arithmetic, comparison, words("&& || / %"));

function expression(leaf: Source, depth: number): Source {
  if (depth === 0) {
    return leaf;
  }
  const inner = expression(leaf, depth - 1);
  const repeated = fc.tuple(inner, leaf, fc.oneof(leaf, constant), operator, operator, operator);
  return fc.oneof(
    leaf,
    c`(${inner} ${operator} ${inner})`,
    c`(${inner} ${arithmetic} ${constant})`,
    c`(${inner} ${comparison} ${constant})`,
    c`(${constant} ${operator} ${inner})`,
    c`(${inner} ${words("<< >>")} ${fc.oneof(small, small, c`(${leaf} & 7)`)})`,
    c`(${words("- ~ !")}${inner})`,
    c`((${type})${inner})`,
    c`(${inner} ? ${fc.oneof(inner, constant)} : ${fc.oneof(leaf, constant)})`,
    repeated.map(([twice, one, , outer, first]) => `((${twice} ${first} ${one}) ${outer} ${twice})`),
    repeated.map(
      ([twice, one, other, outer, both]) => `((${one} ${both} ${twice}) ${outer} (${other} ${both} ${twice}))`,
    ),
    repeated.map(
      ([twice, one, other, , first, second]) =>
        `((${twice} ${first} ${other}) ? (${twice} ${second} ${one}) : ${twice})`,
    ),
  );
}

const value = fc.oneof(
  { weight: 6, arbitrary: expression(place, 1) },
  expression(place, 2),
  constant,
  c`${words("external try_lock")}(${scalar})`,
  c`clamp(${place}, ${fc.oneof(scalar, small)})`,
  c`(${place} ?: ${place})`,
);
const condition = fc.oneof(scalar, value, c`${value} ${words("&& ||")} ${value}`);

function statements(depth: number): Source {
  const simple = fc.oneof(
    c`${place} = ${value};`,
    c`${scalar} = ${small};`,
    c`${place} ${arithmetic}= ${expression(place, 1)};`,
    c`y = ${fc.oneof(bitfield, words("a g pair[0]"))}${words("++ --")};`,
    c`p = &${words("g table[1] pair[0] pair[1]")};`,
    c`external(${place});`,
    c`if (${condition}) ${fc.oneof(words("goto\tmiddle goto\tend __context__(1)"), c`return ${value}`)};`,
  );
  const list = (statement: Source): Source => fc.array(statement, { maxLength: 3 }).map((all) => all.join(" "));
  if (depth === 0) {
    return list(simple);
  }
  const body = statements(depth - 1);
  return list(
    fc.oneof(
      simple,
      simple,
      c`if (${condition}) { ${body} }`,
      c`if (${condition}) { ${body} } else { ${body} }`,
      c`for (int i = 0; i < 3; i++) { ${body} if (${condition}) ${words("break continue")}; ${body} }`,
      c`do { ${body} } while (${condition} && ++turns < 4);`,
      c`switch (${value}) { case 0: ${body} case 2 ... 7: ${body} break; default: ${body} case -1: ${body} }`,
    ),
  );
}

const parameters = c`${type} a, ${type} b, ${type} c`;

/** One expression of the parameters: for the algebraic rules. */
export const formula: Source = fc.oneof(
  c`${type} f(${parameters}) { return ${expression(words("a b c"), 3)}; }`,
  fc
    .tuple(words("int unsigned"), expression(words("a b"), 3))
    .map(([common, result]) => `int f(${common} a, ${common} b, ${common} c) { return ${result}; }`),
);

/** Branches, loops and memory: for the passes that work across blocks. */
export const routine: Source = c`${type} f(${parameters})
{
  ${type} x = ${words("0 1 a")};
  ${type} y = ${words("0 1 b")};
  int turns = 0, pair[2] = { a, 1 }, late[2], *p = ${words("&g table pair")};
  struct bits own = { .middle = c };
  ${statements(2)}
middle:
  if (++turns > 8) goto end;
  ${statements(2)}
end:
  return ${value};
}`;

/** Arguments, mostly at the edges where rules go wrong. */
export const argumentList: fc.Arbitrary<bigint[]> = fc.array(
  fc.oneof(
    fc.bigInt(-2n, 8n),
    fc
      .tuple(fc.constantFrom(7n, 8n, 15n, 16n, 31n, 32n, 63n), fc.bigInt(-2n, 1n))
      .map(([bit, step]) => (1n << bit) + step),
    fc.bigInt(0n, (1n << 64n) - 1n),
  ),
  { minLength: PARAMETER_COUNT, maxLength: PARAMETER_COUNT },
);
