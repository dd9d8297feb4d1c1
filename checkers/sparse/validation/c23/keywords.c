static_assert(sizeof(bool) == 1 && true && !false);
static thread_local alignas(16) int counter;
static_assert(alignof(counter) == 16);
constexpr int limit = 1'000;
static char buffer[limit];
static_assert(sizeof(buffer) == 1000);

[[nodiscard, gnu::cold]] static int pick([[maybe_unused]] const int *source, int)
{
	typeof_unqual(*source) copy = {};
	auto other = *source;

	if (source == nullptr)
		goto done;
	switch (copy) {
	case 0:
		int fresh = ++other;

		copy = fresh;
		[[fallthrough]];
	default:
	}
done:
	int result = copy;

	return result;
}

/*
 * check-name: the keywords of C23
 * check-command: sparse -std=c23 $file
 */
