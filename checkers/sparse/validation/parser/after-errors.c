static int *lookup(void)
{
	missing();
	return 0;
}

/*
 * check-name: -fwarn-after-errors keeps the warnings that an error would silence
 * check-command: sparse -fwarn-after-errors $file
 *
 * check-error-start
parser/after-errors.c:3:9: error: undefined identifier 'missing'
parser/after-errors.c:4:16: warning: Using plain integer as NULL pointer
 * check-error-end
 */
