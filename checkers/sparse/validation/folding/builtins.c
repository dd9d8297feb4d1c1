_Static_assert(__builtin_bswap32(0x11223344) == 0x44332211, "bswap");
_Static_assert(__builtin_clz(1) == 31 && __builtin_ctzll(1ULL << 40) == 40, "zeros");
_Static_assert(__builtin_ffs(0) == 0 && __builtin_ffs(12) == 3, "ffs");
_Static_assert(__builtin_popcount(0xf0f) == 8 && __builtin_parity(7) == 1, "ones");
_Static_assert(__builtin_expect(3, 0) == 3, "expect");
_Static_assert(-7 / 2 == -3 && -7 % 2 == -1 && -8 >> 1 == -4 && -1 > 0u, "signs");

/*
 * check-name: builtins of constants are constants
 */
