struct packet { int length; char data[]; };
struct envelope { struct packet packet; };
struct unused { struct packet packet; };

static struct packet queue[4];

static unsigned long size(struct envelope *envelope)
{
	return sizeof(envelope->packet);
}

/*
 * check-name: flexible arrays within other things
 * check-command: sparse -Wflexible-array-nested -Wflexible-array-sizeof $file
 *
 * check-error-start
types/flexible.c:5:27: warning: array of flexible structures
types/flexible.c:2:33: warning: nested flexible array
types/flexible.c:9:16: warning: using sizeof on a flexible structure
 * check-error-end
 */
