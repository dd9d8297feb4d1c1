/** The builtins of `<math.h>` and `<complex.h>`, each of which exists for every floating type. */

/** `R` is the real type that the name's suffix stands for, and `C` its complex type. */
const SIGNATURES: Readonly<Record<string, string>> = {
  "R()": "huge_val inf",
  "R(const char *)": "nan nans",
  "R(R)": `acos acosh acospi asin asinh asinpi atan atanh atanpi cbrt ceil cos cosh cospi erf erfc exp exp10 exp2 expm1
    fabs floor gamma j0 j1 lgamma log log10 log1p log2 logb nearbyint pow10 rint round roundeven significand sin sinh
    sinpi sqrt tan tanh tanpi tgamma trunc y0 y1 canonicalize`,
  "R(R,R)":
    "atan2 atan2pi copysign drem fdim fmax fmin fmod hypot nextafter pow remainder scalb fmaximum_num fminimum_num",
  "R(R,R,R)": "fma",
  "R(R,int)": "ldexp powi scalbn",
  "R(R,long)": "scalbln",
  "R(R,long double)": "nexttoward",
  "R(int,R)": "jn yn",
  "R(R,int *)": "frexp",
  "R(R,R *)": "modf",
  "R(R,R,int *)": "remquo",
  "void(R,R *,R *)": "sincos",
  "int(R)": "ilogb finite isinf isnan signbit iceil ifloor irint iround",
  "long(R)": "lrint lround lceil lfloor",
  "long long(R)": "llrint llround llceil llfloor",
  "R(C)": "cabs carg cimag creal",
  "C(C)": "cacos cacosh casin casinh catan catanh ccos ccosh cexp clog clog10 conj cproj csin csinh csqrt ctan ctanh",
  "C(C,C)": "cpow",
  "C(R)": "cexpi",
};

const TYPES_BY_SUFFIX = Object.entries({
  "": "double",
  f: "float",
  l: "long double",
  q: "__float128",
  f16: "_Float16",
  f32: "_Float32",
  f64: "_Float64",
  f128: "_Float128",
  f32x: "_Float32x",
  f64x: "_Float64x",
  d32: "_Decimal32",
  d64: "_Decimal64",
  d128: "_Decimal128",
});

const BY_STEM = new Map(
  Object.entries(SIGNATURES).flatMap(([signature, names]) => names.split(/\s+/).map((name) => [name, signature])),
);

/** `name` lacks its `__builtin_`. */
export function mathSignature(name: string): string | undefined {
  for (const [suffix, type] of TYPES_BY_SUFFIX) {
    const signature = name.endsWith(suffix) ? BY_STEM.get(name.slice(0, name.length - suffix.length)) : undefined;
    if (signature !== undefined) return signature.replace(/\bC\b/g, "R _Complex").replace(/\bR\b/g, type);
  }
  return undefined;
}
