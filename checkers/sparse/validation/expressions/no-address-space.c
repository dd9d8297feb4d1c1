static int *plain(int __attribute__((address_space(1))) *far, int *near)
{
	return far == near ? (int *)far : far;
}

/*
 * check-name: -Wno-address-space ignores the attribute
 * check-command: sparse -Wno-address-space $file
 */
