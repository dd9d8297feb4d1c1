import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findProgram } from "../../../checkers/support/files.ts";
import { describeWith } from "../../testing/real-tools.ts";
import { type Files, scratchTree } from "../../testing/scratch.ts";
import { decisiveFlags } from "../compiler-flags.ts";

const FINDING = "SPARSE:NON_POINTER_NULL";
const CLEAN = "1 file checked, 0 skipped, 0 failed; 0 findings shown";

function database(command: string, files = ["a.c"]): Files {
  const entries = files.map((file) => ({ file, command: `${command} -c ${file}` }));
  return { "compile_commands.json": JSON.stringify(entries) };
}

function project(command: string, source: string, files: Files = {}) {
  return scratchTree({ ".git/HEAD": "", "runchecks.cfg": "", "a.c": `${source}\n`, ...database(command), ...files });
}

const under = (condition: string) => `#if ${condition}\nstatic int *p = 0;\n#endif`;
const asserting = (condition: string) => `_Static_assert(${condition}, "");`;

test("a compiler gets no flag that loads, starts or writes anything", () => {
  const passed = "-std=c11 -O2 -mavx2 -march=armv8-a+crc -target arm-none-eabi -fshort-enums -fno-pic -pthread";
  const others = `-fplugin=a.so -fpass-plugin=a.so -specs=a --specs=a -specs -m32 -wrapper a -B. -B -m32 -o a -MD -MF a
    -save-temps -Xclang -load -Xclang -m32 -mllvm -load=a -mllvm=a -mmcu=../a --config=a @a -DX -Ia -target @a`;
  const flags = `${passed} ${others} --sysroot=root`.split(/\s+/);
  expect(decisiveFlags(flags, "/build").join(" ")).toBe(`${passed} --sysroot=/build/root`);
});

test.each([
  ["arm-none-eabi-gcc-0 -mcpu=cortex-m4", "__arm__ && __ARM_ARCH_7EM__ && __thumb2__ && !defined __linux__"],
  ["clang-99 --target=aarch64-linux-gnu", "__aarch64__ && __ARM_NEON && __linux__ && __clang_major__ == 99"],
  ["riscv64-unknown-elf-gcc-0 -march=rv32imc", "__riscv_xlen == 32 && __SIZEOF_LONG__ == 4"],
  ["x86_64-w64-mingw32-gcc-0 -mavx2", "_WIN64 && __SIZEOF_LONG__ == 4 && __SSE4_2__ && __STDC_VERSION__ == 201710"],
])("%s is not installed, so it is inferred and the report says so", async (command, condition) => {
  const { status, stdout, stderr } = await project(command, under(condition)).run("--format=json", "--format=text");
  expect([status, stderr]).toEqual([1, expect.stringContaining(FINDING)]);
  expect(JSON.parse(stdout).partlyChecked[0].reason).toMatch(/is not installed, so the target .* inferred/);
});

test("the types that GCC's headers for 32-bit Arm take for granted are there", async () => {
  const sizes = "sizeof(__simd64_poly8_t) == 8 && sizeof(__builtin_neon_di) == 8 && sizeof(__builtin_neon_ci) == 48";
  const source = `#pragma GCC arm "arm_mve_types.h"\n${asserting(`${sizes} && sizeof(int64x2x4_t) == 64`)}`;
  expect((await project("arm-none-eabi-gcc-0", source).run()).stderr).toContain(CLEAN);
});

test("an inferred toolchain has its fixed headers too", async () => {
  const own = "kit/lib/gcc/arm-none-eabi/12";
  const kit = {
    "kit/bin/arm-none-eabi-gcc": "#!/bin/sh\n",
    [`${own}/include/stddef.h`]: "",
    "kit/arm-none-eabi/include/stdlib.h": "",
  };
  const tree = project("kit/bin/arm-none-eabi-gcc", "#include <limits.h>", {
    ...kit,
    [`${own}/include-fixed/limits.h`]: "",
  });
  expect((await tree.run("--untrusted")).stderr).toContain(CLEAN);
});

test("a target that cannot be inferred fails", async () => {
  const { status, stderr } = await project("tricore-elf-gcc", "").run();
  expect([status, stderr]).toEqual([2, expect.stringContaining("tricore-elf cannot be inferred")]);
});

describeWith(["gcc", "clang-19", "aarch64-linux-gnu-gcc"], "real compilers", () => {
  const hosted = Object.fromEntries(
    ["library.c", "packets.c", "threads.c", "vectors.c"].map((name) => [
      name,
      readFileSync(new URL(`hosted/${name}`, import.meta.url)),
    ]),
  );

  test.each([
    "gcc -O2 -D_FORTIFY_SOURCE=2 -mavx2 -pthread -fexceptions -Wsparse-error",
    "clang-19 -O2 -march=haswell",
    "aarch64-linux-gnu-gcc",
    "clang-19 --target=aarch64-linux-gnu",
    "gcc-0 -mavx2",
    "arm-unheard-eabi-gcc",
  ])("correct hosted C is silent under %s", { timeout: 60_000 }, async (command) => {
    const files = Object.keys(hosted).filter((name) => /library|threads/.test(name) || !command.startsWith("arm-"));
    const tree = scratchTree({ ...hosted, ...database(command, files) });
    const { status, stderr } = await tree.run("-f");
    expect([status, stderr]).toEqual([
      0,
      expect.stringContaining(`${files.length} files checked, 0 skipped, 0 failed`),
    ]);
  });

  test("mistakes with the same locks are still found", async () => {
    const source = `#include <errno.h>\n#include <pthread.h>\nstatic pthread_mutex_t m;\nstatic void nothing(void *p) { }
      void busy(void) { if (pthread_mutex_trylock(&m) == EBUSY) pthread_mutex_unlock(&m); else pthread_mutex_unlock(&m); }
      void kept(void) { pthread_mutex_lock(&m); pthread_cleanup_push(nothing, &m); pthread_cleanup_pop(1); }`;
    const { stderr } = await project("gcc -Wno-decl", source).run();
    expect(stderr).toMatch(/in 'busy' - 'm' is released but not held.*in 'kept' - 'm' is still held/s);
  });

  test.each(["gcc", "gcc -O2"])("mistakes of byte order are still found under %s", async (command) => {
    const mistakes = [
      "p->id = 1",
      "p->id = ntohs(p->check)",
      "p->ttl = ntohs(p->saddr)",
      "p->id = htons(1) + 1",
      "p->ttl = p->id",
    ];
    const source = `#include <arpa/inet.h>\n#include <linux/ip.h>\nstatic void f(struct iphdr *p) {\n${mistakes.join(";\n")}; }`;
    const { stderr } = await project(command, source).run();
    expect(stderr.match(/(?<=^a.c:)\d+(?=.*SPARSE)/gm)).toEqual(["4", "5", "6", "7", "8"]);
  });

  test.each([
    ["gcc -m32 -funsigned-char", "sizeof(long) == 4 && _Alignof(struct { long long x; }) == 4 && (char)-1 > 0"],
    ["gcc -fshort-enums", "sizeof(enum { A }) == 1"],
    ["libtool --mode=compile ccache aarch64-linux-gnu-gcc", "(char)-1 > 0 && __aarch64__"],
    ["clang-19 -target thumbv7em-none-eabi", "sizeof(void *) == 4 && __ARM_ARCH_7EM__"],
    ["clang-19 --target=wasm32", "sizeof(long) == 4 && sizeof(long double) == 16"],
    ["clang-19 --target=x86_64-w64-mingw32", "sizeof(long) == 4 && sizeof(L'a') == 2"],
    ["clang-19 --target=msp430", "sizeof(int) == 2 && sizeof(40000) == 4 && (unsigned short)1 - 2 > 0"],
    ["clang-19 --target=avr -mmcu=atmega328p", "sizeof(struct { char c; double d; void *p; }) == 7"],
    ["clang-19 -fsanitize=address", "__has_feature(address_sanitizer) && !__has_feature(thread_sanitizer)"],
  ])("the types are those of %s", async (command, condition) => {
    expect((await project(command, asserting(condition)).run()).stderr).toMatch(
      new RegExp(`^runchecks: ${CLEAN}[^;]*; no index\n$`),
    );
  });

  test.each([
    "-Wp,-UX,-DX",
    "-Xpreprocessor -D -Xpreprocessor X",
    "--include=inc/x.h",
    "--define-macro X",
    "--include-directory=inc -include x.h",
    "--sysroot=. -I=/inc -include x.h",
    "-Xclang -include-pch -Xclang inc/x.h.pch -Xclang -include -Xclang inc/x.h",
    "-include-pch inc/x.h.pch",
  ])("%s reaches the engine", async (flags) => {
    const { stderr } = await project(`clang-19 ${flags}`, under("X"), { "inc/x.h": "#define X 1\n" }).run();
    expect(stderr).toContain(FINDING);
  });

  test("a pthread mutex may be taken twice only in a file that makes recursive ones", async () => {
    const source = (initializer: string) => `#define _GNU_SOURCE
#include <pthread.h>
static pthread_mutex_t lock = ${initializer};
static void inner(void) { pthread_mutex_lock(&lock); pthread_mutex_unlock(&lock); }
static void outer(void)
{
	pthread_mutex_lock(&lock);
	pthread_mutex_lock(&lock);
	inner();
	pthread_mutex_unlock(&lock);
	pthread_mutex_unlock(&lock);
}
`;
    const tree = scratchTree({
      "plain.c": source("PTHREAD_MUTEX_INITIALIZER"),
      "recursive.c": source("PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP"),
    });
    expect((await tree.run("-f", "plain.c")).stderr).toContain("SPARSE:CONTEXT");
    expect((await tree.run("-f", "recursive.c")).status).toBe(0);
  });

  test("a file without a command is hosted C for this machine", async () => {
    const tree = scratchTree({ "a.c": hosted["library.c"] });
    for (const more of [[], ["--untrusted"]])
      expect((await tree.run("-f", "a.c", ...more)).stderr).toMatch(new RegExp(`^runchecks: ${CLEAN}`));
  });

  test("the answer is kept until the compiler is another", async () => {
    const tree = project("bin/cc", under("__aarch64__"), { "bin/.keep": "" });
    const install = (name: string) => symlinkSync(findProgram(name, process.env.PATH) ?? "", join(tree.root, "bin/cc"));
    install("gcc");
    expect((await tree.run("-v")).stderr).toContain("-E -dM");
    expect((await tree.run("-v")).stderr).toMatch(/^runchecks: built in: runchecks-sparse .*a\.c$/m);
    expect((await tree.run("-v")).stderr).not.toContain("-E -dM");
    rmSync(join(tree.root, "bin/cc"));
    install("aarch64-linux-gnu-gcc");
    expect((await tree.run()).stderr).toContain(FINDING);
  });

  test("a script is asked again when what it names changes, and never under --untrusted", async () => {
    const files = { cc: '#!/bin/sh\necho >>asked\nexec gcc $(cat flags) $MORE "$@"\n', flags: "", "b.c": "" };
    const tree = project("./cc", under("X"), { ...files, ...database("./cc", ["a.c", "b.c"]) });
    expect((await tree.run("--untrusted")).stderr).toContain("a.c and 1 other file in part: ./cc is not run");
    expect(existsSync(join(tree.root, "asked"))).toBe(false);
    for (const _ of ["asked", "cached"]) expect((await tree.run()).status).toBe(0);
    expect(readFileSync(join(tree.root, "asked"), "utf8")).toBe("\n");
    expect((await tree.runWith({ environment: { MORE: "-DX" } })).status).toBe(1);
    tree.write({ flags: "-DX" });
    expect((await tree.run()).status).toBe(1);
  });

  test("cgcc stands for the compiler behind it", async () => {
    const tree = project("cgcc", `#include <stdio.h>\n${under("__aarch64__")}`);
    expect((await tree.run()).stderr).toMatch(new RegExp(`^runchecks: ${CLEAN}`));
    expect((await tree.runWith({ environment: { REAL_CC: "aarch64-linux-gnu-gcc" } })).stderr).toContain(FINDING);
  });

  test("a compiler that refuses the flags is named with its complaint", async () => {
    expect((await project("gcc -mnonsense", "").run()).stderr).toMatch(/gcc could not be asked \(.*-mnonsense/);
  });

  test.each(["-D__KERNEL__ -D__UBOOT__ -Iarch/arm/include", "-DBUSYBOX"])(
    "a tree that borrows kbuild follows its compiler: %s",
    async (flags) => {
      const tree = project(`aarch64-linux-gnu-gcc ${flags}`, under("__aarch64__ && __ARM_NEON"), {
        "scripts/Kbuild.include": "",
      });
      expect((await tree.run("--run:sparse")).stderr).toContain(FINDING);
    },
  );

  test.each([
    ["clang-19 --target=mipsel-linux-gnu", "mips -mabi=32 -march=mips32r2", "_MIPS_SIM == 1 && __mips_o32", ""],
    ["clang-19 --target=loongarch64-linux-gnu", "loongarch -msoft-float", "__loongarch_soft_float", ""],
    [
      "mips64-linux-gcc-0",
      "mips -mabi=64 -march=mips64r6 -EB",
      "_MIPS_SIM == 3 && __mips_isa_rev == 6 && __MIPSEB__",
      ".*inferred.*\n",
    ],
  ])("a kernel gets the macros of %s", async (compiler, machine, condition, warning) => {
    const command = `${compiler} -nostdinc -Iarch/${machine.replace(" ", "/include ")}`;
    const tree = project(command, under(`${condition} && __GNUC__ > 4`), { "scripts/Kbuild.include": "" });
    expect((await tree.run("--run:sparse")).stderr).toMatch(
      new RegExp(`^${warning}a.c.*${FINDING}.*\n.*1 finding shown`),
    );
  });
});

describeWith(["cmake", "make", "ccache", "gcc", "clang-19"], "CMake", () => {
  test.each(["gcc", "clang-19"])(
    "a header that %s would precompile is read, and CMake's own files are not",
    async (CC) => {
      const tree = scratchTree({
        "CMakeLists.txt": "project(a C)\nadd_library(a a.c)\ntarget_precompile_headers(a PRIVATE first.h)\n",
        "first.h": "#define X 1\n",
        "a.c": `${under("X")}\n`,
      });
      const settings = ["EXPORT_COMPILE_COMMANDS=ON", "C_COMPILER_WORKS=ON", `C_COMPILER=ccache;${CC}`];
      const env = { ...process.env, CCACHE_DISABLE: "1", CCACHE_DIR: join(tree.root, ".ccache") };
      execFileSync("cmake", ["-Wno-dev", "-B", "build", ...settings.map((each) => `-DCMAKE_${each}`)], {
        cwd: tree.root,
        env,
      });
      expect((await tree.run("-f", ".")).stderr).toMatch(new RegExp(`^a.c.*${FINDING}.*\n.*1 file checked, 0 skipped`));
    },
    30_000,
  );
});
