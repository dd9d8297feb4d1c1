import type { FindingType } from "../checker.ts";
import { describeType, type Explanations } from "../support/explanation.ts";

const EXPLANATIONS: Explanations = {
  ERROR_POINTER: {
    summary: "An error pointer is tested for NULL or used untested, or a NULL result is tested with IS_ERR().",
    why: `Some functions fail with NULL, and others with a small negative number in the guise of a pointer. A test for the
      one lets the other pass, and the first use of the pointer then crashes. Test the result in the way that the function
      fails; the finding's path shows where it does.`,
    bad: `
      void *memdup_user(const void *from, unsigned long size);
      int first_byte(const void *from)
      {
      	char *copy = memdup_user(from, 1);
      	if (!copy)
      		return -12;
      	return *copy;
      }`,
    good: `
      void *memdup_user(const void *from, unsigned long size);
      _Bool IS_ERR(const void *pointer);
      long PTR_ERR(const void *pointer);
      int first_byte(const void *from)
      {
      	char *copy = memdup_user(from, 1);
      	if (IS_ERR(copy))
      		return PTR_ERR(copy);
      	return *copy;
      }`,
  },
  SLEEP_IN_ATOMIC: {
    summary: "A call that may sleep is made under a spinlock or RCU, or with interrupts or preemption off.",
    why: `The scheduler must not run there: another task that wants the lock would spin for ever, or an RCU grace period would
      end too soon. An allocation with GFP_KERNEL may sleep too. Make the call before or after the section, use GFP_ATOMIC
      or a busy wait, or make the lock a mutex.`,
    bad: `
      void spin_lock(int *lock), spin_unlock(int *lock), msleep(unsigned time);
      void reset(int *lock, int *state)
      {
      	spin_lock(lock);
      	*state = 0;
      	msleep(10);
      	spin_unlock(lock);
      }`,
    good: `
      void spin_lock(int *lock), spin_unlock(int *lock), msleep(unsigned time);
      void reset(int *lock, int *state)
      {
      	spin_lock(lock);
      	*state = 0;
      	spin_unlock(lock);
      	msleep(10);
      }`,
  },
  UNINITIALISED: {
    summary:
      "A local variable is read or returned on a path that never set it. [off by default; on with -Wunset-local]",
    why: `It then holds whatever was on the stack. As an error code, that makes a failure look like success or the other way
      round; copied out, it leaks data. Set the variable on the path that the finding shows. An initializer silences the
      finding, but is right only if its value is right for that path. Many of these findings in old code are wrong or harmless,
      so the type is off by default. To turn it on, put "addflags -Wunset-local" under "checker flow" in runchecks.cfg.`,
    bad: `
      int start(int fast);
      int probe(int is_present)
      {
      	int err;
      	if (is_present)
      		err = start(1);
      	return err;
      }`,
    good: `
      int start(int fast);
      int probe(int is_present)
      {
      	int err = -19;
      	if (is_present)
      		err = start(1);
      	return err;
      }`,
  },
  USE_AFTER_FREE: {
    summary: "Memory is used, passed on or freed again after it has been freed.",
    why: `It may belong to something else by then, so a read gives another object's data, and a write or a second free corrupts
      the heap. Take what is needed from the object before it is freed. Where a callee frees it on some paths, leave the
      freeing to one side alone.`,
    bad: `
      struct node { struct node *next; };
      void free(void *memory);
      void free_all(struct node *node)
      {
      	for (; node; node = node->next)
      		free(node);
      }`,
    good: `
      struct node { struct node *next; };
      void free(void *memory);
      void free_all(struct node *node)
      {
      	for (struct node *next; node; node = next) {
      		next = node->next;
      		free(node);
      	}
      }`,
  },
};

export const FLOW_EXPLANATIONS: readonly Required<FindingType>[] = Object.entries(EXPLANATIONS).map(([name, text]) =>
  describeType(name, text),
);
