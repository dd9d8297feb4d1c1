/* Initializers, bit-fields, strings and struct values. */
#include <stddef.h>
#include <string.h>
#include <uchar.h>
#include <wchar.h>
#include "show.h"

struct fields { char c; int a : 3; unsigned b : 13; _Bool flag : 1; long wide : 40; int : 0; unsigned last : 32; };
struct __attribute__((packed)) tight { char c; unsigned a : 7; long b : 63; short s; __int128 big : 100; };
struct pair { int a, b; };
struct large { long items[40]; struct pair pair; char name[6]; };
union mixed { int number; unsigned char bytes[4]; };

static struct fields fields = { 1, -2, 5000, 7, -3, 0xfedcba98 };
static struct tight tight = { 1, 100, -5, 6, -7 };
static int table[300] = { [2] = 1, [200 ... 280] = 7, 9, [210] = 3 };
static struct pair many[3000] = { [0 ... 2999] = { 1, 2 } };
static struct { int count; short items[]; } flexible = { 3, { 4, 5, 6 } };
static struct { char c; char text[]; } flexible_text = { 'a', "bcd" };
static struct { struct pair in; char text[4]; } replaced = { .in.a = 1, .text = "abc", .in = { .b = 2 }, .text = "x" };
static union mixed switched = { .number = -1, .bytes[1] = 2 };
static int *pointers[] = { table, &table[5], table + 7 - 1, (int *)&many[2].b, NULL, (int[]){ 8, 9 } };
static const char *const words[] = { "one", &"three"[2], "a\0b\xff\"\\" };
static long as_number = (long)&table[3] + 4, distance = &table[9] - &table[2];
static struct link { struct link *next; int (*call)(const char *); } ring = { &ring, puts };
static struct pair from_literal = (struct pair){ 3, 4 };
const int known = 6;
static int computed = known * 7;
static const struct pair fixed = { 5, 6 };
static struct pair copied = fixed;
static char exact[3] = "abc", padded[6] = "ab", letter = "abc"[1];
static _Alignas(64) char aligned;
static _Thread_local int own = 5;
static float floats[] = { 0.1f, -0.0f, 1e-45f, 3.4e38f, __builtin_inff() };
static double doubles[] = { 0.1, 5e-324, -1.7976931348623157e308, 1 / 3.0 };
static __int128 huge = (__int128)-3 << 70;
static wchar_t wide[] = L"aé\U0001F600";
int tentative[], tentative_twice, tentative_twice;

static struct large make(int seed)
{
	struct large made = { .items[3] = seed, .pair = { seed, -seed }, .name = "large" };

	return made;
}

static struct fields get_fields(void) { return fields; }

static void locals(int n)
{
	int ranged[200] = { [1 ... 150] = n, [3] = 2 };
	struct { struct pair in; char text[4]; } again = { .in.a = n, .text = "abc", .in = { .b = 2 }, .text = "x" };
	union mixed other = { .number = -n, .bytes[1] = 2 };
	union { struct { unsigned low : 8, high : 8; }; struct { char first, second; }; } beside = { .high = 9 };
	struct large one = make(n), two = make(2), swap;
	int calls = 0;
	struct pair once[3] = { [0 ... 2] = { ++calls, 2 } };
	char text[8] = "hi";
	char32_t local_wide[5] = U"\U0001F600z";

	INT(ranged[0] + ranged[3] + ranged[150] + ranged[151]);
	BYTES(again); BYTES(other); BYTES(text); BYTES(local_wide);
	INT(beside.second); BYTES(once); INT(calls);
	swap = one; one = two; two = swap;
	INT(one.items[3] * 10 + two.pair.b);
	for (int turn = 0; turn < 3; turn++)
		one = turn & 1 ? two : make(one.pair.a + turn);
	INT(one.pair.a);
	INT(make(8).items[HIDDEN(3)] + make(9).pair.b);
	INT(strlen(make(1).name));
	INT((one = two = make(4)).pair.b);
	INT(get_fields().a + get_fields().b + get_fields().wide + get_fields().flag);
	for (int turn = 0; turn < 2; turn++)
		INT(++(struct pair){ turn }.b);
}

int main(void)
{
	BYTES(fields); BYTES(tight); BYTES(replaced); BYTES(switched); BYTES(exact); BYTES(padded);
	BYTES(floats); BYTES(doubles); BYTES(huge); BYTES(wide); BYTES(from_literal); BYTES(copied);
	BYTES(u"é\U0001F600"); BYTES("é" L"x"); BYTES(u8"é"); BYTES(L"\xffffffff");
	INT(wcslen(wide)); INT(U'\U0001F600');
	INT(table[2] + table[200] + table[210] + table[281] + table[299]);
	INT(many[2999].b); INT(flexible.items[2]); TEXT(flexible_text.text);
	INT(pointers[1] - pointers[0]); INT(pointers[2] - table); INT(*pointers[3]); INT(pointers[5][1]);
	TEXT(words[1]); INT(words[2][3]); INT(as_number - (long)table); INT(distance); INT(computed + letter);
	ring.next->next->call("called");
	INT((size_t)HIDDEN(&aligned) % 64); INT(own++ + tentative[0] + tentative_twice); INT(own);

	INT(fields.a -= 3); INT(fields.a++); INT(--fields.a); INT(fields.b = -1); INT(fields.b++); INT(fields.flag = 2);
	INT(fields.flag--); INT(fields.flag--); INT(fields.wide *= 1L << 36); INT(fields.last >>= 4); INT(fields.b - 1 < 0);
	INT(fields.a = HIDDEN(2.9)); INT(tight.b *= 3); INT(tight.a += 40); INT(tight.big += 10);
	BYTES(fields); BYTES(tight);
	locals(HIDDEN(5));
}
