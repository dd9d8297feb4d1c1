#define IS(value, type) _Static_assert(_Generic((value), type: 1, default: 0), #value)
#define HOLDS(condition) _Static_assert(condition, #condition)

HOLDS(__builtin_ctzg((unsigned short)0, 16) == 16 && __builtin_clzg((unsigned __int128)1) == 127);
HOLDS(__builtin_stdc_bit_ceil(5u) == 8 && __builtin_stdc_bit_ceil(8u) == 8 && __builtin_stdc_bit_ceil(0u) == 1);
HOLDS(__builtin_stdc_bit_floor(5u) == 4 && __builtin_stdc_leading_ones((unsigned char)0xe1) == 3);
HOLDS(__builtin_stdc_first_trailing_zero(7u) == 4 && __builtin_stdc_count_zeros(1ul) == 63);
HOLDS(__builtin_rotateright8(1, 1) == 0x80 && __builtin_stdc_rotate_left(0x80000001u, 33) == 3);
HOLDS(__builtin_bitreverse16(1) == 0x8000 && __builtin_align_up(13, 8) == 16);
HOLDS(__builtin_strcmp("ab", "b") < 0 && !__builtin_memcmp("abc", "abd", 2));
HOLDS(__builtin_classify_type(int[2]) == 14 && __atomic_always_lock_free(4, (void *)0));
HOLDS(_Maxof(short) == 32767 && _Minof(signed char) == -128 && _Maxof(unsigned) == ~0u);
IS(__builtin_stdc_bit_floor((unsigned char)3), unsigned char);

struct packet {
	char tag[2] __attribute__((nonstring));
	short count;
	int data[] __attribute__((counted_by(count)));
};
static struct packet packet = { "ab" };
static char tags[][2] __attribute__((nonstring, aligned(8))) = { "ab", "cd" }, text[2] = "ab";

HOLDS(__builtin_has_attribute(packet.tag, __nonstring__) && !__builtin_has_attribute(packet.count, nonstring));
HOLDS(__builtin_has_attribute(tags, aligned(8)) && !__builtin_has_attribute(tags, aligned(4)));
IS(__builtin_counted_by_ref(packet.data), short *);
HOLDS(_Countof(tags) == 2 && _Countof(int[5][3]) == 5);

static int bad(int n, int *p)
{
	return __builtin_popcountg(n) + _Countof(p) + __builtin_arc_lr(1);
}

/*
 * check-name: the generic builtins are typed and computed
 * check-command: sparse --arch=x86_64 -Winit-cstring $file
 *
 * check-error-start
modern/builtins.c:21:90: warning: too long initializer-string for array of char(no space for nul char)
modern/builtins.c:30:36: error: invalid type for argument 1:
modern/builtins.c:30:36:         int n
modern/builtins.c:30:41: error: expected array
modern/builtins.c:30:55: error: undefined identifier '__builtin_arc_lr'
 * check-error-end
 */
