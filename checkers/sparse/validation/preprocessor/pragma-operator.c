#define SAVE _Pragma("push_macro(\"X\")")
#define X 1
SAVE
#undef X
#define X 2
_Static_assert(X == 2, "");
_Pragma("pop_macro(\"X\")")
_Static_assert(X == 1, "");

/*
 * check-name: _Pragma saves and restores a macro
 */
