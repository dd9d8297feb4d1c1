struct flags {
	int plain:2;
	signed int tiny:1;
	unsigned int empty:0;
	unsigned int missing:;
};

static union either {
	int count;
	int items[];
} either;

static struct early {
	int items[];
	int count;
} early;

/*
 * check-name: bit-fields and flexible arrays
 * check-command: sparse -Wdefault-bitfield-sign -Wflexible-array-union $file
 *
 * check-error-start
declarations/members.c:2:20: warning: dubious bitfield without explicit `signed' or `unsigned'
declarations/members.c:3:26: error: dubious one-bit signed bitfield
declarations/members.c:4:29: error: bitfield 'empty' has invalid width (0)
declarations/members.c:5:30: error: bitfield 'missing' has invalid width (0)
declarations/members.c:10:13: error: flexible array member 'items' in a union
declarations/members.c:14:13: error: flexible array member 'items' is not last
 * check-error-end
 */
