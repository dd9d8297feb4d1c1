typedef int __attribute__((bitwise)) left_t;
typedef int __attribute__((bitwise)) right_t;

enum mixed { PLAIN, LEFT = (left_t)0 };
enum clash { ONE = (left_t)0, OTHER = (right_t)0 };
enum broken { UNKNOWN = missing, NEXT };

/*
 * check-name: enumerators at fault
 *
 * check-error-start
declarations/enums.c:4:29: warning: mixed bitwiseness
declarations/enums.c:5:40: error: incompatible restricted type
declarations/enums.c:5:40:    expected: restricted left_t
declarations/enums.c:5:40:         got: restricted right_t
declarations/enums.c:6:25: error: undefined identifier 'missing'
declarations/enums.c:6:25: error: bad constant expression type
declarations/enums.c:6:34: error: can't increment the last enum member
 * check-error-end
 */
