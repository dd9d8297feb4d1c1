int count(const char *text);
int count(char *text) { return *text; }

extern int table[4];
int table[5];

static int hidden(void);
int hidden(void) { return 0; }

int exported;

/*
 * check-name: declarations of one name must agree
 *
 * check-error-start
types/redeclarations.c:2:5: error: symbol 'count' redeclared with different type (incompatible argument 1 (different modifiers)):
types/redeclarations.c:2:5:    int extern [addressable] [signed] [toplevel] count( ... )
types/redeclarations.c:1:5: note: previously declared as:
types/redeclarations.c:1:5:    int extern [addressable] [signed] [toplevel] count( ... )
types/redeclarations.c:5:5: error: symbol 'table' redeclared with different type (originally declared at types/redeclarations.c:4) - different array sizes
types/redeclarations.c:10:5: warning: symbol 'exported' was not declared. Should it be static?
 * check-error-end
 */
