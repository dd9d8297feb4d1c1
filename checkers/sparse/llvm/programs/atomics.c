/* Atomic objects and builtins, alone and between threads. */
#include <pthread.h>
#include <stdatomic.h>
#include "show.h"

enum { THREADS = 3, TURNS = 20000 };
struct pair { short a, b; };
struct odd { long a, b, c; };

static _Atomic int counter;
static _Atomic double total;
static long plain, locked;
static atomic_flag lock = ATOMIC_FLAG_INIT;
static struct { volatile char beside; int field : 8; } shared;
static _Thread_local int own;

static void *work(void *first)
{
	for (int turn = 0; turn < TURNS; turn++) {
		counter++; counter += 2; total += 0.5; own++;
		__sync_fetch_and_add(&plain, 3);
		while (atomic_flag_test_and_set(&lock))
			sched_yield();
		locked++; shared.field++;
		atomic_flag_clear_explicit(&lock, memory_order_release);
		if (first) shared.beside++;
	}
	return (void *)(long)own;
}

int main(void)
{
	pthread_t threads[THREADS];
	int expected = 1, numbers[4], *_Atomic pointer = numbers;
	_Atomic struct pair pair = (struct pair){ 1, 2 };
	_Atomic struct odd odd = (struct odd){ 1, 2, 3 };
	_Atomic long double extended = 1;
	_Atomic _Complex float both = 1 + 2i;
	_Atomic _Bool flag = 0;
	unsigned char byte = 0xf0;
	struct odd seen;
	void *result;

	for (int index = 0; index < THREADS; index++)
		pthread_create(&threads[index], NULL, work, index ? NULL : threads);
	for (int index = 0; index < THREADS; index++)
		pthread_join(threads[index], &result);
	INT(counter); REAL(total); INT(plain); INT(locked); INT(shared.beside); INT(shared.field); INT((long)result); INT(own);

	atomic_store(&counter, 5);
	INT(atomic_compare_exchange_strong(&counter, &expected, 9)); INT(expected);
	INT(atomic_compare_exchange_strong(&counter, &expected, 9)); INT(atomic_exchange(&counter, 2));
	INT(atomic_fetch_or(&counter, 8)); INT(counter *= 3); INT(counter--); INT(atomic_load(&counter));
	INT(++pointer - numbers); INT((pointer += 2) - numbers); INT(flag++); INT(flag |= 2); REAL(extended /= 3);
	REAL(__imag__ (both *= 3i));
	INT(atomic_exchange(&pair, ((struct pair){ 3, 4 })).b); INT(atomic_load(&pair).a);
	seen = odd; seen.c++; odd = seen; INT(atomic_compare_exchange_strong(&odd, &seen, seen)); INT(atomic_load(&odd).c);
	INT(__atomic_nand_fetch(&byte, 0x3c, __ATOMIC_RELAXED)); INT(__sync_sub_and_fetch(&byte, 1)); INT(__sync_xor_and_fetch(&byte, 1));
	INT(__sync_val_compare_and_swap(&byte, 0, 1)); INT(__sync_bool_compare_and_swap(&byte, byte, 1));
	INT(__sync_lock_test_and_set(&byte, 7)); __sync_lock_release(&byte); INT(byte);
	atomic_thread_fence(memory_order_seq_cst); __sync_synchronize();
	INT(atomic_is_lock_free(&counter));
}
