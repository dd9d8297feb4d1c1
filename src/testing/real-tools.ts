/** Finds the real programs and the kernel that tests need. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { describe } from "vitest";
import { findProgram } from "../../checkers/support/files.ts";
import { sourceOfBuild } from "../workspace/tree.ts";

const kernels = join(homedir(), ".cache/runchecks-test-kernel");
const build = process.env.RUNCHECKS_TEST_KERNEL ?? join(kernels, "build-7.3-defconfig");

/** A kernel after `make O=build defconfig prepare`, as scripts/prepare-kernel leaves it. Tests must not edit it. */
export const kernel = { build, source: sourceOfBuild(build) };

/** A kernel with the Perl kernel-doc. Only its scripts/ need be unpacked. */
export const olderKernel = join(kernels, "linux-source-6.12");

function isPresent(need: string): boolean {
  if (need === "kernel") return existsSync(join(build, "include/generated/autoconf.h"));
  if (need === "older kernel") return existsSync(join(olderKernel, "scripts/kernel-doc"));
  return findProgram(need, process.env.PATH) !== undefined;
}

/**
 * A suite that needs programs on the PATH or, as "kernel" and "older kernel", the two above.
 * Where one is missing the suite is skipped under a title that names it; in CI it fails.
 */
export function describeWith(needs: readonly string[], title: string, suite: () => void): void {
  const missing = needs.filter((need) => !isPresent(need)).join(", ");
  if (missing === "") {
    describe(title, suite);
  } else if (process.env.CI) {
    describe(title, (test) => {
      test(`has ${missing}`, () => {
        throw new Error(`CI must provide ${missing}`);
      });
    });
  } else {
    process.stderr.write(`skipped for want of ${missing}: ${title}\n`);
    describe.skip(`${title} (needs ${missing})`, suite);
  }
}
