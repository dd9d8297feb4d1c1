static_assert(sizeof(bool) == 1, "not declared yet");

typedef int bool;
enum { false = 5, true };
static int constexpr, alignof, nullptr;

_Static_assert(sizeof(bool) == sizeof(int) && true == 6, "declared now");

/*
 * check-name: C23's keywords yield to a program's own names
 */
