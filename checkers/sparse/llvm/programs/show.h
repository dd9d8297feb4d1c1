/* Each program here prints what it computes, and must print the same as when GCC builds it. */
#include <stdio.h>

#define INT(...) printf("%d: %lld\n", __LINE__, (long long)(__VA_ARGS__))
#define REAL(...) printf("%d: %La\n", __LINE__, (long double)(__VA_ARGS__))
#define TEXT(...) printf("%d: %s\n", __LINE__, __VA_ARGS__)
#define BYTES(object) show_bytes(__LINE__, &(object), sizeof(object))
/* The same value, where no compiler can know it. */
#define HIDDEN(value) ({ volatile __auto_type hidden = (value); hidden; })

static inline void show_bytes(int line, const void *bytes, unsigned long count)
{
	printf("%d:", line);
	for (unsigned long index = 0; index < count; index++)
		printf(" %02x", ((const unsigned char *)bytes)[index]);
	printf("\n");
}
