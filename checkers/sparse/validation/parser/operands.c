static int table[] = { [] = 1 };

static int compute(int value)
{
	value = value * / 2;
	if (-)
		value = (long);
	return value + int;
}

/*
 * check-name: what follows a missing operand
 *
 * check-error-start
parser/operands.c:1:25: error: Expected constant expression
parser/operands.c:1:25: error: Expected } at end of initializer
parser/operands.c:1:25: error: got ]
parser/operands.c:5:25: error: No right hand side of '*'-expression
parser/operands.c:5:25: error: Expected ; at end of statement
parser/operands.c:5:25: error: got /
parser/operands.c:6:13: error: Syntax error in unary expression
parser/operands.c:7:31: error: expression expected before ';'
parser/operands.c:8:24: error: typename in expression
parser/operands.c:8:24: error: undefined identifier 'int'
 * check-error-end
 */
