struct lock { int owner; };
struct device {
	struct lock lock;
	struct { int count[4]; };
	int (*probe)(struct device *);
	unsigned ready : 1;
	_Atomic int users;
};
void release(int *);

static inline int probe(struct device *device)
{
	return device->probe(device);
}

static int paths(struct device *device, int flag)
{
	struct device copy = { .count[2] = 1 };

	(void)&device->lock;
	__context__(device->lock, 1);
	device->ready = copy.count[2] ? flag : 0;
	return probe(device);
}

static void exits(struct device *device, int length)
{
	{
		int held __attribute__((cleanup(release)));
		char buffer[length];

		asm goto("" : : : : done);
		if (device->users++)
			goto done;
	}
done:	;
}

/*
 * check-name: the whole graph has member paths, cleanup calls, arrays on the stack and every jump
 * check-command: sparse -vgraph -Wcontext=precise -Wno-context -Wno-vla $file
 *
 * check-output-start
paths:
.L0:
	<entry-point>
	store.64    %arg1 -> 0[device] ; struct device *
	store.32    %arg2 -> 0[flag] ; int
	# declare   copy
	store.320   $0 -> 0[copy] ; struct device
	store.32    $1 -> 12[copy] ; .count[+8] int
	load.64     %r1 <- 0[device] ; struct device *
	member.64   %r2 <- 0[%r1] ; .lock struct lock *
	# discard   %r2
	br          .L1

.L1:
	load.64     %r3 <- 0[device] ; struct device *
	member.64   %r4 <- 0[%r3] ; .lock struct lock *
	br          .L2

.L2:
	context     1, %r4
	load.32     %r5 <- 0[flag] ; speculative int
	load.32     %r6 <- 12[copy] ; .count[+8] int
	select.32   %r7 <- %r6, %r5, $0 ; int
	trunc.1     %r8 <- (32) %r7 ; unsigned int :1
	load.64     %r9 <- 0[device] ; struct device *
	load.32     %r10 <- 32[%r9] ; speculative .ready unsigned int :1
	zext.32     %r11 <- (1) %r8
	and.32      %r12 <- %r10, $0xfffffffe
	or.32       %r13 <- %r12, %r11
	store.32    %r13 -> 32[%r9] ; .ready unsigned int :1
	load.64     %r14 <- 0[device] ; struct device *
	store.64    %r14 -> 0[device] ; struct device *
	# enter     probe, %r14
	load.64     %r15 <- 0[device] ; struct device *
	load.64     %r16 <- 0[device] ; struct device *
	load.64     %r17 <- 24[%r16] ; .probe int ( * )( ... )
	call.32     %r18 <- %r17, %r15 ; int
	phisrc.32   %phi1(return) <- %r18
	br          .L3

.L3:
	phi.32      %r19 <- %phi1(return) ; int
	# call      %r19 <- probe, %r14
	phisrc.32   %phi2(return) <- %r19
	br          .L4

.L4:
	phi.32      %r20 <- %phi2(return) ; int
	ret.32      %r20


exits:
.L5:
	<entry-point>
	store.64    %arg1 -> 0[device] ; struct device *
	store.32    %arg2 -> 0[length] ; int
	# declare   held
	load.32     %r21 <- 0[length] ; int
	sext.64     %r22 <- (32) %r21 ; unsigned long
	mul.64      %r23 <- %r22, $1 ; unsigned long
	call.64     %r24 <- stack.save
	call.64     %r25 <- stack.allocate, %r23
	# declare   %r25
	asm         ""
	switch.32   %r26, 0 -> .L7, default -> .L6

.L6:
	load.64     %r27 <- 0[device] ; struct device *
	br          .L10

.L10:
	load.32     %r28 <- 36[%r27] ; atomic .users int
	add.32      %r29 <- %r28, $1 ; int
	add.64      %r30 <- %r27, $36
	call.1      %r31 <- atomic.exchange, %r30, %r28, %r29
	cbr         %r31, .L11, .L10

.L11:
	setne.1     %r32 <- %r28, $0
	cbr         %r32, .L8, .L9

.L8:
	br          .L12

.L12:
	call        stack.restore, %r24
	br          .L15

.L15:
	symaddr.64  %r37 <- held ; int *
	call        release, %r37 ; void
	br          .L16

.L16:
	br          .L7

.L9:
	call        stack.restore, %r24
	br          .L13

.L13:
	symaddr.64  %r34 <- held ; int *
	call        release, %r34 ; void
	br          .L14

.L14:
	br          .L7

.L7:
	ret


 * check-output-end
 */
