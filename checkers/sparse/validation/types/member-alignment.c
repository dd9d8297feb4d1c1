struct line {
	char flag;
	short counter __attribute__((aligned(32)));
} __attribute__((aligned(4)));

_Static_assert(_Alignof(struct line) == 32 && sizeof(struct line) == 64, "the member wins");

enum __attribute__((packed)) small { ONE = 1, MANY = 200 };
_Static_assert(sizeof(enum small) == 1, "a packed enum");

/*
 * check-name: a struct is as aligned as its most aligned member
 */
