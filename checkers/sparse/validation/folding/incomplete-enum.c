enum later;

_Static_assert((enum later)1, "no width");

/*
 * check-name: a cast to an enum that is not complete is no constant
 *
 * check-error-start
folding/incomplete-enum.c:3:17: error: bad constant expression
 * check-error-end
 */
