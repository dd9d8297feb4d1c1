void *memset(void *, int, unsigned long);
void *memmove(void *, const void *, unsigned long);

static inline void clear(void *buffer, unsigned long pages)
{
	memset(buffer, 0, pages * 512);
}

static void counts(void *buffer, unsigned long unknown)
{
	clear(buffer, 2);
	clear(buffer, 3);
	clear(buffer, unknown);
	memmove(buffer, buffer, 4096);
}

/*
 * check-name: byte counts above the limit
 * check-command: sparse -fmemcpy-max-count=1024 $file
 *
 * check-error-start
ir/byte-count.c:6:15: warning: memset with byte count of 1536
 * check-error-end
 */
