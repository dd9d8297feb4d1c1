import type { Explanations } from "../../../support/explanation.ts";

/** Conversions, and the annotations that restrict them. */
export const typeExplanations: Explanations = {
  ADDRESS_SPACE: {
    summary: "A pointer is used as one of another address space",
    why: `Pointers marked __user, __iomem, __percpu or __rcu need their own accessors. Mixing them with plain pointers
      loses that protection. Give both sides the same annotation.`,
    bad: `
      void put(char *to);
      static void reply(char __user *buffer) { put(buffer); }`,
    good: `
      void put(char __user *to);
      static void reply(char __user *buffer) { put(buffer); }`,
  },
  ARG_AS_COMP: {
    summary: "Pointers of different address spaces are compared",
    why: `Equal addresses in two spaces are not the same object. In the kernel this often comes from rcu_dereference()
      on a pointer that lacks __rcu.`,
    bad: "static int same(char __user *a, char *b) { return a == b; }",
    good: "static int same(char __user *a, char __user *b) { return a == b; }",
  },
  ARG_TYPE_COMP: {
    summary: "A function pointer's parameters differ from those expected",
    why: "The function would be called with arguments of another type than it takes.",
    bad: `
      void handle(long event);
      static void (*handler)(int) = handle;`,
    good: `
      void handle(int event);
      static void (*handler)(int) = handle;`,
  },
  ARG_TYPE_MOD: {
    summary: "A conversion drops a qualifier",
    why: "Through the new pointer, const data could be written, or volatile data cached.",
    bad: "static char *skip(const char *text) { return text + 1; }",
    good: "static const char *skip(const char *text) { return text + 1; }",
  },
  BITWISE: {
    summary: "A bitwise type is mixed with another type",
    why: `Types such as __le32 and gfp_t are not plain numbers. Convert with the proper function, such as
      le32_to_cpu(); only that function should need a __force cast.`,
    bad: "static unsigned int length(__le32 raw) { return (unsigned int)raw; }",
    good: `
      unsigned int le32_to_cpu(__le32 raw);
      static unsigned int length(__le32 raw) { return le32_to_cpu(raw); }`,
  },
  BITWISE_POINTER: {
    summary: "A cast adds or drops a bitwise type behind a pointer",
    why: "The data is then read in the wrong byte order, just as with a cast of the value.",
    bad: "static unsigned int length(__le32 *raw) { return *(unsigned int *)raw; }",
    good: `
      unsigned int le32_to_cpu(__le32 raw);
      static unsigned int length(__le32 *raw) { return le32_to_cpu(*raw); }`,
  },
  BOOL_CAST_RESTRICTED: {
    summary: "A bitwise value is used as a plain integer",
    why: `Arithmetic and ordering on a value of fixed byte order give wrong results on machines of the other order.
      Convert it first.`,
    bad: "static int is_long(__le32 raw) { return raw > 1500; }",
    good: `
      unsigned int le32_to_cpu(__le32 raw);
      static int is_long(__le32 raw) { return le32_to_cpu(raw) > 1500; }`,
  },
  CAST_FROM_AS: {
    summary: "A cast removes or changes a pointer's address space",
    why: `The result can be dereferenced without the accessor that it needs. Keep the annotation in the cast, or add
      __force where dropping it is right.`,
    bad: "static void reply(void __user *buffer) { char *text = (char *)buffer; }",
    good: "static void reply(void __user *buffer) { char __user *text = (char __user *)buffer; }",
  },
  CAST_TO_AS: {
    summary: "A cast gives a plain pointer an address space",
    why: `The memory is still where it was, so accessors for that space may fault. Add __force where the cast is
      right.`,
    bad: "static void __user *wrap(void *data) { return (void __user *)data; }",
    good: "static void __user *wrap(void *data) { return (__force void __user *)data; }",
  },
  CAST_TRUNC: {
    summary: "A constant loses bits in a conversion",
    why: "The value does not fit the narrower type. Widen the type, or mask the value if the loss is meant.",
    bad: "static unsigned char mask = (unsigned char)0x1ff;",
    good: "static unsigned short mask = (unsigned short)0x1ff;",
  },
  CMP_TYPE: {
    summary: "Values of incompatible types are compared",
    why: `The pointers point to different types. The kernel's older min() and max() use this to catch arguments of
      different types.`,
    bad: "static int same(int *a, long *b) { return a == b; }",
    good: "static int same(int *a, int *b) { return a == b; }",
  },
  CONDITIONAL_TYPE: {
    summary: "The branches of ?: have incompatible types",
    why: "The result needs one type that suits both.",
    bad: "static void *pick(int n, int *a, long *b) { return n ? a : b; }",
    good: "static void *pick(int n, int *a, int *b) { return n ? a : b; }",
  },
  ENUM_MISMATCH: {
    summary: "Values of different enums are mixed",
    why: "The same number means different things in each.",
    bad: `
      enum color { RED };
      enum shape { ROUND };
      static enum color paint(enum shape shape) { return shape; }`,
    good: `
      enum color { RED, BLUE };
      enum shape { ROUND };
      static enum color paint(enum shape shape) { return shape == ROUND ? RED : BLUE; }`,
  },
  INCORRECT_TYPE: {
    summary: "A value's type differs from the one expected",
    why: `The lines after the finding show both types. Here they differ in size or shape, so the data would be
      misread.`,
    bad: `
      void fill(long *value);
      static void run(int *value) { fill(value); }`,
    good: `
      void fill(long *value);
      static void run(long *value) { fill(value); }`,
  },
  NOCAST: {
    summary: "A nocast value is converted without a cast",
    why: "The attribute nocast asks that a value is not silently turned into another type, or made from one.",
    bad: "static long widen(unsigned int __attribute__((nocast)) flags) { return flags; }",
    good: "static long widen(unsigned int __attribute__((nocast)) flags) { return (long)flags; }",
  },
  NONSCALAR_CAST: {
    summary: "A struct or union is cast",
    why: "C casts only numbers and pointers. Use a member, or a compound literal.",
    bad: `
      struct id { int value; };
      static int number(struct id id) { return (int)id; }`,
    good: `
      struct id { int value; };
      static int number(struct id id) { return id.value; }`,
  },
  NON_POINTER_NULL: {
    summary: "A plain 0 is used as a null pointer",
    why: "NULL shows that a pointer is meant, and has a pointer's size among variable arguments.",
    bad: "static char *find(void) { return 0; }",
    good: "static char *find(void) { return NULL; }",
  },
  NO_DEREF: {
    summary: "A noderef pointer is dereferenced",
    why: `Memory behind __user, __iomem, __percpu and __rcu pointers is reached through accessors such as get_user(),
      readl() and rcu_dereference(). A direct access can crash or be exploited.`,
    bad: "static int first(int __user *values) { return *values; }",
    good: `
      int get_int(int __user *from);
      static int first(int __user *values) { return get_int(values); }`,
  },
  PTR_INHERIT: {
    summary: "A value has another base type than the one expected",
    why: `The lines after the finding show both types. In the kernel the usual cause is a missing byte-order
      conversion, such as cpu_to_le32().`,
    bad: "static void set(__le32 *field, unsigned int length) { *field = length; }",
    good: `
      __le32 cpu_to_le32(unsigned int value);
      static void set(__le32 *field, unsigned int length) { *field = cpu_to_le32(length); }`,
  },
  SAFE_TEST: {
    summary: "A pointer that is never null is tested",
    why: "The attribute safe promises a valid pointer, so either the test or the promise is wrong.",
    bad: "static int get(int *__attribute__((safe)) value) { return value ? *value : 0; }",
    good: "static int get(int *__attribute__((safe)) value) { return *value; }",
  },
  TYPESIGN: {
    summary: "Pointers to types of different signedness are mixed",
    why: "A large value written through one reads as negative through the other.",
    bad: `
      void fill(unsigned int *value);
      static void run(int *value) { fill(value); }`,
    good: `
      void fill(unsigned int *value);
      static void run(unsigned int *value) { fill(value); }`,
  },
  UNION_CAST: {
    summary: "A value is cast to a union",
    why: "That is an extension of GCC's. A compound literal is standard and names the member.",
    bad: `
      union value { int number; char *text; };
      static union value wrap(int n) { return (union value)n; }`,
    good: `
      union value { int number; char *text; };
      static union value wrap(int n) { return (union value){ .number = n }; }`,
  },
};
