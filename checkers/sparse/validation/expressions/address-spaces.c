#define __user __attribute__((noderef, address_space(__user)))
#define __iomem __attribute__((noderef, address_space(__iomem)))
#define __force __attribute__((force))

struct request { int kind; char name[8]; };
void consume(const void *buffer);

static int handle(struct request __user *request, void *local)
{
	char __user *name = request->name;
	void __iomem *port = (void __iomem *)request;

	consume(name);
	consume((void *)name);
	consume((__force void *)name);
	name = (char __user *)local;
	name = (char __user *)(unsigned long)local;
	name = (void *)0;
	return request->kind;
}

/*
 * check-name: pointers keep to their address spaces
 * check-command: sparse -Wcast-to-as $file
 *
 * check-error-start
expressions/address-spaces.c:11:31: warning: cast between address spaces (__user -> __iomem)
expressions/address-spaces.c:13:17: warning: incorrect type in argument 1 (different address spaces)
expressions/address-spaces.c:13:17:    expected void const *buffer
expressions/address-spaces.c:13:17:    got char [noderef] __user *name
expressions/address-spaces.c:14:18: warning: cast removes address space '__user' of expression
expressions/address-spaces.c:16:17: warning: cast adds address space '__user' to expression
expressions/address-spaces.c:19:16: warning: dereference of noderef expression
 * check-error-end
 */
