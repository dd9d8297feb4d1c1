#if '\e' != 27 || '\E' != 27 || '\n' != 10
#error an escape has another value here
#endif
_Static_assert('\e' == 27 && '\E' == 27 && '\n' == 10, "");

/*
 * check-name: an escape means the same in #if as in code
 */
