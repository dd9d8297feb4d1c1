void add(_Atomic int amount);
void add(int amount)
{
}

static _Atomic int counter;
static int plain;
static int _Atomic (*row)[2];
static void *anything = &counter;
static int *loses = &counter;
static _Atomic int *gains = &plain;

static int same(void)
{
	return &counter == &plain;
}

/*
 * check-name: _Atomic makes another type
 *
 * check-error-start
expressions/atomic.c:2:6: error: symbol 'add' redeclared with different type (incompatible argument 1 (different modifiers)):
expressions/atomic.c:2:6:    void extern [addressable] [toplevel] add( ... )
expressions/atomic.c:1:6: note: previously declared as:
expressions/atomic.c:1:6:    void extern [addressable] [toplevel] add( ... )
expressions/atomic.c:10:22: warning: incorrect type in initializer (different modifiers)
expressions/atomic.c:10:22:    expected int *static [toplevel] loses
expressions/atomic.c:10:22:    got int [atomic] *
expressions/atomic.c:11:30: warning: incorrect type in initializer (different modifiers)
expressions/atomic.c:11:30:    expected int [atomic] *static [toplevel] gains
expressions/atomic.c:11:30:    got int *
expressions/atomic.c:15:25: error: incompatible types in comparison expression (different modifiers):
expressions/atomic.c:15:25:    int [atomic] *
expressions/atomic.c:15:25:    int *
 * check-error-end
 */
