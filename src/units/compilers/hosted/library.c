#define _GNU_SOURCE
#include <arpa/inet.h>
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <tgmath.h>
#include <unistd.h>

static_assert(sizeof(intptr_t) == sizeof(void *) && sizeof(int64_t) == 8, "the headers suit the target");
static_assert(sizeof(sqrt(1.0f)) == sizeof(float), "tgmath.h chooses by type");
static_assert(DBL_DIG == 15 && FLT_MAX_10_EXP == 38 && DBL_MIN_10_EXP == -307, "float.h");

static const double limits[] = { DBL_MAX, FLT_EPSILON, HUGE_VAL, NAN };
static int (*const query)(int, struct sockaddr *, socklen_t *) = getsockname;

static void say(const char *format, ...)
{
	va_list values;

	va_start(values, format);
	vfprintf(stderr, format, values);
	va_end(values);
}

int main(int count, char **words)
{
	struct sockaddr_in address = { .sin_port = htons(80) };
	socklen_t size = sizeof address;
	double complex z = count + 2.0 * I;
	char text[PATH_MAX];
	fd_set set;
	int file = open(words[1], O_RDONLY);

	assert(count > 1);
	signal(SIGPIPE, SIG_IGN);
	FD_ZERO(&set);
	FD_SET(file, &set);
	if (TEMP_FAILURE_RETRY(read(file, text, sizeof text)) < 0 || bind(file, (struct sockaddr *)&address, size))
		say("%s %" PRIu64, strerror(errno), UINT64_C(1) << 40);
	snprintf(text, sizeof text, "%f", fabs(z) + pow(limits[count], 2));
	return query(file, NULL, &size) + isalpha(*text) + toupper(*text) + isnan(limits[count]);
}
