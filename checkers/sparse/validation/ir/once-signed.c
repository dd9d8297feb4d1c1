int read_status(void);

static int has_failed(void)
{
	unsigned int status = read_status();

	return status < 0;
}

static int is_large(void)
{
	unsigned int status = read_status();

	return status > 100;
}

/*
 * check-name: an error code that was stored as unsigned
 * check-command: sparse -Wused-to-be-signed $file
 *
 * check-error-start
ir/once-signed.c:7:25: warning: unsigned value that used to be signed checked against zero?
ir/once-signed.c:5:42: signed value source
 * check-error-end
 */
