#define IS(value, type) _Static_assert(_Generic((value), type: 1, default: 0), #value)
#define HOLDS(condition) _Static_assert(condition, #condition)

void stop(void);
int count(void);
struct entry { int key; const union { int fixed; }; };

HOLDS((struct entry *)0x1000 != (struct entry *)0x2000 && (unsigned long)&((struct entry *)0)->fixed == 4);
HOLDS(0o17 == 15 && '\x{41}' == 'A' && sizeof "\u{e9}" == 3);
static __typeof__(count + 0) counter = count;

static int accepted(const int *_Nonnull start, int __seg_fs *local, struct entry *entry)
{
	__auto_type copy = *start;
	int *kept = (static int[]){ 1, 2 };

	HOLDS(sizeof __func__ == sizeof "accepted");
	copy ? stop() : ({ count(); });
	copy ? stop() : 0;
	copy ? stop() : copy;
	copy += *local;
	kept = local;
	entry->fixed = 1;
	return copy;
}

/*
 * check-name: what GCC accepts beyond sparse
 * check-command: sparse -fwarn-after-errors --arch=x86_64 $file
 *
 * check-error-start
modern/gnu.c:20:14: error: incompatible types in conditional expression (different base types):
modern/gnu.c:20:14:    void
modern/gnu.c:20:14:    int
modern/gnu.c:22:14: warning: incorrect type in assignment (different address spaces)
modern/gnu.c:22:14:    expected int *kept
modern/gnu.c:22:14:    got int __seg_fs *local
modern/gnu.c:23:14: error: assignment to const expression
 * check-error-end
 */
