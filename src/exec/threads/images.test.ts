import { readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RUNCHECKS, start } from "../../testing/built.ts";
import { scratchTree } from "../../testing/scratch.ts";

const LARGE_HEADER = Array.from({ length: 12_000 }, (_, index) => `extern int *take${index}(int *, long);\n`).join("");
const source = (index: number) => `#include "large.h"\nstatic int *f(void) { return take${index}(0, 1); }\n`;

test("a process without a server takes its headers from the one before, until the cache is damaged or cleaned", async () => {
  const tree = scratchTree({ "runchecks.cfg": "run sparse\n", "large.h": LARGE_HEADER });
  const images = join(`${tree.environment.RUNCHECKS_CACHE_DIR}`, "cache-v1/large");
  let count = 0;
  const reusedShare = async () => {
    const name = `file${++count}.c`;
    tree.write({ [name]: source(count) });
    const { stderr } = await start(tree, [RUNCHECKS, "--stats", name]);
    expect(stderr).toMatch(
      new RegExp(`^${name}:2:36: SPARSE:\\w+: warning: Using plain integer as NULL pointer$`, "m"),
    );
    return Number(/preprocess hits +([\d.]+)%/.exec(stderr)?.[1]);
  };
  expect(await reusedShare()).toBe(0);
  expect(await reusedShare()).toBeGreaterThan(99);

  truncateSync(join(images, readdirSync(images)[0]), 1000);
  expect(await reusedShare()).toBe(0);
  await reusedShare();
  expect(readdirSync(images)).toHaveLength(1);
  await tree.run("cache", "clean");
  expect(await reusedShare()).toBe(0);
});
