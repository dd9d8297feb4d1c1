int fetch(void);
struct reader { unsigned long length; };

static int lost(struct reader *reader, int again)
{
	unsigned int word = 0;
	unsigned char byte = fetch();

	if (again)
		word = fetch();
	if (word < 0)
		return 1;
	reader->length = fetch();
	if (0 <= reader->length)
		return 2;
	return byte < 0;
}

static int meant(unsigned int given)
{
	unsigned int cast = (unsigned int)fetch(), replaced = fetch(), compared = fetch();

	replaced = given;
	return given < 0 || cast < 0 || replaced < 0 || compared > 0;
}

/*
 * check-name: -Wused-to-be-signed follows a value to its test
 * check-command: sparse -Wused-to-be-signed $file
 *
 * check-error-start
modern/used-to-be-signed.c:11:20: warning: unsigned value that used to be signed checked against zero?
modern/used-to-be-signed.c:10:29: signed value source
modern/used-to-be-signed.c:14:18: warning: unsigned value that used to be signed checked against zero?
modern/used-to-be-signed.c:13:31: signed value source
modern/used-to-be-signed.c:16:23: warning: unsigned value that used to be signed checked against zero?
modern/used-to-be-signed.c:7:35: signed value source
 * check-error-end
 */
