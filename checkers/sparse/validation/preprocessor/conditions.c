#define ONE 1
#if -1 < 0u || 0 && 1 / 0
wrong
#elifndef ONE
wrong
#elifdef ONE
elifdef
#endif
#if '\377' < 0 && L'a' == 97 && 0b11 == 3 && 1'000 == 1000 && (1 ? -1 : 0u) > 0
values
#endif
#if MISSING || defined ALSO_MISSING
#elif 1 / 0
#else
#else
#endif
#endif

/*
 * check-name: arithmetic and branches of #if
 * check-command: sparse -E -Wundef $file
 *
 * check-output-start

elifdef
values
 * check-output-end
 *
 * check-error-start
preprocessor/conditions.c:12:5: warning: undefined preprocessor identifier 'MISSING'
preprocessor/conditions.c:13:9: warning: division by zero
preprocessor/conditions.c:13:9: error: bad constant expression
preprocessor/conditions.c:15:2: error: #else after #else
preprocessor/conditions.c:17:2: error: unmatched #endif in stream
 * check-error-end
 */
