struct pair { int first, second; } both(void);
void use(const char *, double, long);

static int forms(int kind, int *out)
{
	switch (kind) {
	case 7:
		use("tab\t\1", 0.5, -3);
		break;
	case 1 ... 3:
		asm("op %0" : [result] "=r" (kind), "=m" (*out) : "i" (4096));
		return kind;
	}
	return both().second;
}

/*
 * check-name: the text of switches, constants, asm and slices
 * check-command: test-linearize -m64 $file
 *
 * check-output-start
forms:
.L0:
	<entry-point>
	switch.32   %arg1, 1 ... 3 -> .L3, 7 -> .L2, default -> .L1

.L2:
	setfval.64  %r3 <- 5.000000e-01
	call        use, "tab\t\1", %r3, $-3
	br          .L1

.L3:
	asm         "op %0"
		out: "=m" (%arg2), "=r" (%r6) [result]
		in: "i" ($0x1000)
	phisrc.32   %phi1(return) <- %r6
	br          .L4

.L1:
	call.64     %r8 <- both
	slice.32    %r9 <- (64) %r8, 32
	phisrc.32   %phi2(return) <- %r9
	br          .L4

.L4:
	phi.32      %r10 <- %phi1(return), %phi2(return)
	ret.32      %r10


 * check-output-end
 */
