#if 18446744073709551615
#endif
#if 99999999999999999999
#endif
#if defined(NAME
#endif
#if 1 2
#endif
#if CALL(1)
#endif
#if (1 ]
#endif
#if 1 + )
#endif
#if ! )
#endif
#if ()
#endif
#else

/*
 * check-name: conditions at fault
 * check-command: sparse -E $file
 *
 * check-output-start


 * check-output-end
 *
 * check-error-start
preprocessor/bad-conditions.c:1:5: warning: decimal constant 18446744073709551615 is too big for long long
preprocessor/bad-conditions.c:3:5: error: constant 99999999999999999999 is too big even for unsigned long long
preprocessor/bad-conditions.c:6:0: error: missing ')' after "defined"
preprocessor/bad-conditions.c:7:7: error: garbage at end: 2
preprocessor/bad-conditions.c:9:9: error: not a function <noident>
preprocessor/bad-conditions.c:9:9: error: bad constant expression type
preprocessor/bad-conditions.c:11:8: error: Expected ) in expression
preprocessor/bad-conditions.c:11:8: error: got ]
preprocessor/bad-conditions.c:13:9: error: No right hand side of '+'-expression
preprocessor/bad-conditions.c:13:9: error: garbage at end: )
preprocessor/bad-conditions.c:15:5: error: Syntax error in unary expression
preprocessor/bad-conditions.c:15:7: error: garbage at end: )
preprocessor/bad-conditions.c:17:6: error: an expression is expected before ')'
preprocessor/bad-conditions.c:17:5: error: bad constant expression type
preprocessor/bad-conditions.c:19:2: error: unmatched #else within stream
 * check-error-end
 */
