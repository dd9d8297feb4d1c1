#define AT(type, member, offset) _Static_assert(__builtin_offsetof(type, member) == offset, #member)

struct plain { char tag; long value; short tail[3]; };
AT(struct plain, value, 8);
AT(struct plain, tail[2], 20);
_Static_assert(sizeof(struct plain) == 24, "padding at the end");

struct packed { char tag; int value; unsigned low:3, high:14; } __attribute__((packed));
AT(struct packed, value, 1);
_Static_assert(sizeof(struct packed) == 8, "packed bit-fields");

struct bits { unsigned first:30, second:3; char after; unsigned :0; char last; };
AT(struct bits, after, 5);
AT(struct bits, last, 8);

struct nested { int head; union { char byte; struct { short left, right; }; }; };
AT(struct nested, right, 6);

/*
 * check-name: structs are laid out as GCC does it
 * check-command: sparse -m64 $file
 */
