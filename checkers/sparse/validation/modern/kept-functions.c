__attribute__((used)) int kept(void) { return 0; }
__attribute__((unused)) int spare(void) { return 0; }

/*
 * check-name: a function that is marked as used has no declaration
 * check-command: sparse $file
 *
 * check-error-start
modern/kept-functions.c:1:27: warning: symbol 'kept' was not declared. Should it be static?
modern/kept-functions.c:2:29: warning: symbol 'spare' was not declared. Should it be static?
 * check-error-end
 */
