#define IS(value, type) _Static_assert(_Generic((value), type: 1, default: 0), #value)
#define HOLDS(condition) _Static_assert(condition, #condition)

HOLDS(1 + 0x1p-63L > 1 && 1 + 0x1p-64L == 1 && 1 + 0x1p-112Q > 1);
HOLDS(1e4000L / 1e3999L > 9 && __builtin_isinf(1e309) && __builtin_isinf(1e999999999999L));
HOLDS((__bf16)257 == 256 && (_Float16)2049 == 2048 && __builtin_isinf((_Float16)65520));
HOLDS(0.1dd + 0.2dd == 0.3dd && 0.1 + 0.2 != 0.3);
HOLDS(__builtin_nan("") != __builtin_nan("") && __builtin_inf() == __builtin_inf());
HOLDS(__builtin_fpclassify(0, 1, 2, 3, 4, 1e-40f) == 3 && __builtin_signbit(-0.0));
IS((__fp16)1 + (__fp16)1, float);
IS(1.0f32 + 1.0f, _Float32);
IS(__builtin_powif128(2, 3), __float128);

/*
 * check-name: floating types have their own formats
 * check-command: sparse --arch=x86_64 $file
 */
