struct pair { int first; };
struct pair { int second; };

static const int limit = 1;
_Static_assert(limit, "not an integer constant expression");

/*
 * check-name: a tag that is defined twice
 *
 * check-error-start
declarations/tags.c:5:16: error: bad integer constant expression
declarations/tags.c:2:13: error: redefinition of struct pair
 * check-error-end
 */
