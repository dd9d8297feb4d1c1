/** The builtins that count or move the bits of an integer, in the width of its own type. */

/** Takes the bits, most significant first, and any second argument. Gives undefined where C defines no result. */
type BitFunction = (bits: string, second: bigint | undefined) => number | bigint | boolean | undefined;

const reversed = (bits: string): string => [...bits].reverse().join("");
const numberFrom = (bits: string): bigint => BigInt(`0b${bits}`);
const ones = (bits: string): number => bits.replaceAll("0", "").length;
const zerosAtTop = (bits: string): number => `${bits}1`.indexOf("1");
const significantBits = (bits: string): number => bits.length - zerosAtTop(bits);
const zerosOrElse: BitFunction = (bits, fallback) => (ones(bits) === 0 ? fallback : zerosAtTop(bits));

function rotation(direction: bigint): BitFunction {
  return (bits, count) => {
    if (count === undefined) return undefined;
    const places = Number((direction * count) % BigInt(bits.length));
    return numberFrom(bits.slice(places) + bits.slice(0, places));
  };
}

const BIT_FUNCTIONS: Readonly<Record<string, BitFunction>> = {
  clz: zerosOrElse,
  ctz: (bits, fallback) => zerosOrElse(reversed(bits), fallback),
  ffs: (bits) => reversed(bits).indexOf("1") + 1,
  clrsb: (bits) => (/^(0+|1+)/.exec(bits) as RegExpExecArray)[0].length - 1,
  popcount: ones,
  parity: (bits) => ones(bits) % 2,
  bswap: (bits) => numberFrom((bits.match(/.{8}/g) ?? [bits]).reverse().join("")),
  bitreverse: (bits) => numberFrom(reversed(bits)),
  rotateleft: rotation(1n),
  rotateright: rotation(-1n),
  stdc_rotate_left: rotation(1n),
  stdc_rotate_right: rotation(-1n),
  stdc_leading_zeros: zerosAtTop,
  stdc_leading_ones: (bits) => `${bits}0`.indexOf("0"),
  stdc_trailing_zeros: (bits) => zerosAtTop(reversed(bits)),
  stdc_trailing_ones: (bits) => `${reversed(bits)}0`.indexOf("0"),
  stdc_first_leading_zero: (bits) => bits.indexOf("0") + 1,
  stdc_first_leading_one: (bits) => bits.indexOf("1") + 1,
  stdc_first_trailing_zero: (bits) => reversed(bits).indexOf("0") + 1,
  stdc_first_trailing_one: (bits) => reversed(bits).indexOf("1") + 1,
  stdc_count_zeros: (bits) => bits.length - ones(bits),
  stdc_count_ones: ones,
  stdc_has_single_bit: (bits) => ones(bits) === 1,
  stdc_bit_width: significantBits,
  stdc_bit_floor: (bits) => (1n << BigInt(significantBits(bits))) >> 1n,
  stdc_bit_ceil: (bits) => 1n << BigInt(significantBits(bits) - Number(ones(bits) === 1)),
};

const NAME = new RegExp(`^__builtin_(${Object.keys(BIT_FUNCTIONS).join("|")})(?:l|ll|imax|g|\\d+)?$`);

export function bitFunction(name: string): BitFunction | undefined {
  const operation = NAME.exec(name)?.[1];
  return operation === undefined ? undefined : BIT_FUNCTIONS[operation];
}
