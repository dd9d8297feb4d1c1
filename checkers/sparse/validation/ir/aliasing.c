extern int global;
void change(void);

static int after_a_call(void) { global = 1; change(); return global; }
static int after_a_store(int *p) { global = 2; *p = 0; return global; }
static int past_restrict(int *restrict p) { global = 3; *p = 0; return global; }
static int other_member(int *p) { p[0] = 4; p[1] = 0; return p[0]; }

/*
 * check-name: a stored value is forwarded only past what cannot change it
 * check-command: test-linearize $file
 *
 * check-output-ignore
 * check-output-pattern(2): load\\.
 * check-output-contains: ret\\.32 *\\$3
 * check-output-contains: ret\\.32 *\\$4
 */
