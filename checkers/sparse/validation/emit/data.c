#define PREFIX "a\\"

static const char alone[] = PREFIX;
static const char joined[] = PREFIX PREFIX "\n";
static const char again[] = PREFIX;
static int number = -2 * 3;

/*
 * check-name: -vdata shows each use of a string macro whole
 * check-command: sparse -vdata $file
 *
 * check-output-start
symbol alone:
	char static const [toplevel] alone[3]
	bit_size = 24
	val = "a\\"
symbol joined:
	char static const [toplevel] joined[6]
	bit_size = 48
	val = "a\\a\\\n"
symbol again:
	char static const [toplevel] again[3]
	bit_size = 24
	val = "a\\"
symbol number:
	int static [toplevel] number
	bit_size = 32
	val = -6
 * check-output-end
 */
