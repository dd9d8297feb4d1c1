/** The names that the `mode` attribute takes. */

export interface MachineMode {
  /** The bits of an integer, `long` or `pointer` for an integer of that size, or the name of a floating type. */
  readonly scalar: number | string;
  readonly isComplex: boolean;
  /** 0 unless it is a vector. */
  readonly lanes: number;
}

const SCALARS = new Map<string, number | string>(
  Object.entries({
    QI: 8,
    HI: 16,
    SI: 32,
    DI: 64,
    TI: 128,
    byte: 8,
    word: "long",
    unwind_word: "long",
    libgcc_cmp_return: "long",
    libgcc_shift_count: "long",
    pointer: "pointer",
    HF: "_Float16",
    BF: "__bf16",
    SF: "float",
    DF: "double",
    XF: "long double",
    TF: "__float128",
    KF: "_Float128",
    IF: "long double",
    SD: "_Decimal32",
    DD: "_Decimal64",
    TD: "_Decimal128",
  }),
);

/** Such as `SI`, the complex `DC` and `CSI`, and the vector `V4SF`. */
export function machineMode(name: string): MachineMode | undefined {
  const [, lanes = "0", rest] = /^(?:V([1-9]\d{0,2}))?(.*)$/s.exec(name) as RegExpExecArray;
  const real = rest.replace(/^C(?=.I$)/, "").replace(/^(.)C$/, "$1F");
  const scalar = SCALARS.get(real);
  return scalar === undefined ? undefined : { scalar, isComplex: real !== rest, lanes: Number(lanes) };
}
