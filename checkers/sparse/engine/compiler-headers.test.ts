import { execaSync } from "execa";
import { expect, test } from "vitest";
import { describeWith } from "../../../src/testing/real-tools.ts";
import { scratchTree } from "../../../src/testing/scratch.ts";
import { parseCommandLine } from "../options/command-line.ts";
import { Engine } from "./engine.ts";

/** Without `inline`, the body of every function in the intrinsics' header is checked. */
const program = (intrinsics: string): string => `
#include <stdatomic.h>
#include <tgmath.h>
#define IS(value, type) _Static_assert(_Generic((value), type: 1, default: 0), #value)
IS(sqrt(1.0f), float);
IS(sqrt(1), double);
IS(pow(1.0f, 2.0 * I), double complex);
IS(fabs(I), float);
struct pair { int first, second; };
int swap(_Atomic struct pair *shared, atomic_flag *busy, int *_Atomic *cursor)
{
	struct pair old = atomic_load(shared);

	atomic_fetch_add(cursor, 1);
	return atomic_flag_test_and_set(busy) || atomic_compare_exchange_weak(shared, &old, old);
}
#define __inline
#define __inline__
#define inline
#include <${intrinsics}>
int planted = 1 % 2.0;
`;

for (const [compiler, target, intrinsics] of [
  ["x86_64-linux-gnu-gcc", "x86_64", "immintrin.h"],
  ["aarch64-linux-gnu-gcc", "arm64", "arm_neon.h"],
]) {
  describeWith([compiler], `the headers of ${compiler}`, () => {
    test(`${intrinsics}, tgmath.h and stdatomic.h give no error`, () => {
      const { stdout, stderr } = execaSync(compiler, ["-O2", "-E", "-dM", "-v", "-"], {
        input: "",
        env: { LC_ALL: "C" },
      });
      const folders = [...stderr.matchAll(/^ (\/\S+)$/gm)].flatMap(([, folder]) => ["-isystem", folder]);
      const { root } = scratchTree({ "main.c": program(intrinsics), "macros.h": `${stdout}\n` });
      const { options } = parseCommandLine([`--arch=${target}`, "-nostdinc", "-include", "macros.h", ...folders]);
      const { reports, failure } = new Engine().check({ file: "main.c", directory: root, options });
      expect(failure).toBeUndefined();
      expect(reports.filter(({ severity }) => severity === "error").map(({ text }) => text)).toEqual([
        "incompatible types for operation (%):",
      ]);
    });
  });
}
