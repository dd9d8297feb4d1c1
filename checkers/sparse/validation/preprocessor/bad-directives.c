#unknown word
#define
#define F(a, 1) a
#define G(a) #b
#define H ## a
#ifdef 3
#endif
#include
#define PAIR(a, b) a ## b
PAIR(1) PAIR(1, 2, 3) PAIR(+, /)
#error stop "here"
#if 1

/*
 * check-name: each bad directive names its cause
 * check-command: sparse -E $file
 *
 * check-output-start

PAIR PAIR + /
 * check-output-end
 *
 * check-error-start
preprocessor/bad-directives.c:1:2: error: unrecognized preprocessor line 'unknown word'
preprocessor/bad-directives.c:2:2: error: expected identifier to 'define'
preprocessor/bad-directives.c:3:14: error: "1" may not appear in macro parameter list
preprocessor/bad-directives.c:4:14: error: '#' is not followed by a macro parameter
preprocessor/bad-directives.c:5:11: error: '##' cannot appear at the ends of macro expansion
preprocessor/bad-directives.c:6:2: error: expected preprocessor identifier
preprocessor/bad-directives.c:8:2: error: #include expects "FILENAME" or <FILENAME>
preprocessor/bad-directives.c:10:1: error: macro "PAIR" requires 2 arguments, but only 1 given
preprocessor/bad-directives.c:10:9: error: macro "PAIR" passed 3 arguments, but takes just 2
preprocessor/bad-directives.c:10:23: error: '##' failed: concatenation is not a valid token
preprocessor/bad-directives.c:11:2: error: stop "here"
preprocessor/bad-directives.c:12:2: error: unterminated preprocessor conditional
 * check-error-end
 */
