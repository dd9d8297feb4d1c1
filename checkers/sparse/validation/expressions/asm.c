static void operands(int value)
{
	asm volatile volatile("" : "=r"(value + 1));
	asm("" : "r"(value) : "=r"(value), "m"(value + 1));
}

/*
 * check-name: operands of asm
 *
 * check-error-start
expressions/asm.c:3:22: warning: duplicated asm modifier
expressions/asm.c:3:47: warning: asm output is not an lvalue
expressions/asm.c:4:18: error: output constraint is not an assignment constraint ("r")
expressions/asm.c:4:31: error: input constraint with assignment ("=r")
expressions/asm.c:4:54: error: not addressable
 * check-error-end
 */
