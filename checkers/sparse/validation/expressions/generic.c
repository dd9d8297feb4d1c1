struct counted { unsigned char count; };

static void set(struct counted *counted, const long fixed)
{
	*_Generic(&counted->count, void *: &(unsigned long){ 0 }, default: &counted->count) = 3;
	_Generic(fixed, long: counted->count, default: fixed) = 4;
	_Static_assert(_Generic("text", char *: 1, default: 0), "an array decays");
	_Static_assert(__builtin_choose_expr(sizeof(fixed) > 1, 1, (void)0), "the chosen side gives the type");
}

/*
 * check-name: _Generic picks by type and can be assigned to
 */
