/** Finds the real programs and the kernel that tests need. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { describe } from "vitest";
import { findProgram } from "../../checkers/support/files.ts";
import { sourceOfBuild } from "../workspace/tree.ts";

const build = process.env.RUNCHECKS_TEST_KERNEL ?? join(homedir(), ".cache/runchecks-test-kernel/build-7.3-defconfig");

/** A kernel after `make O=build defconfig prepare`, as scripts/prepare-kernel leaves it. Tests must not edit it. */
export const kernel = { build, source: sourceOfBuild(build) };

function isPresent(need: string): boolean {
  if (need === "kernel") return existsSync(join(build, "include/generated/autoconf.h"));
  return findProgram(need, process.env.PATH) !== undefined;
}

/**
 * A suite that needs programs on the PATH or, as "kernel", the prepared kernel.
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
