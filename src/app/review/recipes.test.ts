/** Runs the scripts of Documentation/review.md as they stand there. */
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../../checkers/support/package.ts";
import { RUNCHECKS, start } from "../../testing/built.ts";
import { git } from "../../testing/git.ts";
import { based, commit } from "../../testing/series.ts";
import { wordTree } from "../../testing/word-checker.ts";

const page = readFileSync(join(packageRoot, "Documentation/review.md"), "utf8");
const [B4, PRE_PUSH] = Array.from(page.matchAll(/```sh\n(.*?)```/gs), ([, script]) => script);

function installed() {
  const tree = based(wordTree({ "a.c": "bad\n" }));
  tree.write({ "../bin/runchecks-b4": B4, ".git/hooks/pre-push": PRE_PUSH });
  symlinkSync(RUNCHECKS, join(tree.root, "../bin/runchecks"));
  const environment = { PATH: `${tree.root}/../bin:${tree.environment.PATH}` };
  return { tree, run: (command: string, input = "") => start(tree, ["sh", "-c", command], { environment, input }) };
}

test("the script for b4 prints a patch's findings, and nothing for a clean one", async () => {
  const { tree, run } = installed();
  commit(tree, "break", { "a.c": "bad\nugly\n" });
  commit(tree, "mend", { "a.c": "bad\n" });
  const [first, second] = ["HEAD~", "HEAD"].map((name) => git(tree, "format-patch", "-1", "--stdout", name));
  expect(await run("runchecks-b4", first)).toMatchObject({
    stdout: "a.c:2: WORDS:UGLY: warning: ugly word\n",
    stderr: "",
  });
  expect(await run("runchecks-b4", second)).toMatchObject({ exitCode: 0, stdout: "", stderr: "" });
});

test("the hook stops a push of a commit that brings a finding, and lets others through", async () => {
  const { tree, run } = installed();
  await run("git init -q --bare ../remote && git remote add origin ../remote && git push -q --no-verify origin main");
  commit(tree, "clean", { "b.c": "" });
  expect((await run("git push -q origin main:topic && git push -q origin :topic")).exitCode).toBe(0);
  commit(tree, "break", { "b.c": "ugly\n" });
  commit(tree, "mend", { "b.c": "" });
  expect(await run("git push -q origin main")).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("[2/3] break"),
  });
});
