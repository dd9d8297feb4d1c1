import { cpSync, existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { packageRoot } from "../../checkers/support/package.ts";
import { start } from "../testing/built.ts";
import { describeWith } from "../testing/real-tools.ts";
import { type Scratch, scratchTree } from "../testing/scratch.ts";

const PROJECT = {
  "package.json": '{ "private": true, "type": "module" }',
  "a.c": "static int *p = 0;\n",
  "use.ts": `import { check, type Finding, parseC } from "runchecks";
const findings: readonly Finding[] = (await check({ paths: ["a.c"], force: true })).findings;
console.log(findings[0].type, parseC("int answer;").symbols[0].name);
`,
};

/** A repository of the working files, committed or not, so that packing leaves this checkout's dist/ alone. */
async function repository(tree: Scratch): Promise<string> {
  const folder = join(tree.root, "../repository");
  const { stdout } = await execa({ cwd: packageRoot })`git ls-files -z --cached --others --exclude-standard`;
  for (const name of stdout.split("\0").filter((file) => file && existsSync(join(packageRoot, file)))) {
    cpSync(join(packageRoot, name), join(folder, name));
  }
  const commit = "git init && git add . && git -c user.name=test -c user.email=test@example.org commit -m test";
  await execa("sh", ["-c", commit], { cwd: folder });
  return folder;
}

const SOURCES = {
  async tarball(tree: Scratch): Promise<string> {
    const folder = await repository(tree);
    symlinkSync(join(packageRoot, "node_modules"), join(folder, "node_modules"));
    const { stdout } = await execa({ cwd: folder })`npm pack --silent`;
    return join(folder, stdout.trim().split("\n").at(-1) ?? "");
  },
  "git URL": async (tree: Scratch): Promise<string> => `git+file://${await repository(tree)}`,
};

async function expectWorking(tree: Scratch, bin: string): Promise<void> {
  symlinkSync(join(bin, "runchecks-sparse"), join(tree.root, "sparse"));
  expect((await start(tree, ["./sparse", "a.c"])).stderr).toContain("a.c:1:17: warning: Using plain integer as NULL");
  const driver = await start(tree, [join(bin, "runchecks"), "-f", "a.c"]);
  expect(driver.stderr).toContain("a.c:1:17: SPARSE:NON_POINTER_NULL");
  expect(driver.exitCode).toBe(1);
}

describeWith(["pre-commit"], "the pre-commit hook", () => {
  test("installs, and stops a commit with a finding", { timeout: 600_000 }, async () => {
    const tree = scratchTree({ "a.c": PROJECT["a.c"], "runchecks.cfg": "" });
    const repo = await repository(tree);
    const { stdout: rev } = await execa({ cwd: repo })`git rev-parse HEAD`;
    tree.write({ ".pre-commit-config.yaml": JSON.stringify({ repos: [{ repo, rev, hooks: [{ id: "runchecks" }] }] }) });
    const env = {
      ...tree.environment,
      PRE_COMMIT_HOME: join(tree.root, "../hooks"),
      npm_config_prefer_offline: "true",
    };
    const commit = "git add . && git -c user.name=test -c user.email=test@example.org commit -m test";
    const run = (command: string) => execa("sh", ["-c", command], { cwd: tree.root, env, reject: false, all: true });
    const refused = await run(`git init && pre-commit install && ${commit}`);
    expect(refused.all).toContain("a.c:1:17: SPARSE:NON_POINTER_NULL");
    expect(refused.exitCode).toBe(1);
    tree.write({ "a.c": "static int *p;\n" });
    expect((await run(commit)).exitCode).toBe(0);
  });
});

// These reach the npm registry and take minutes, so only `npm run test:install` runs them.
describe.each(Object.entries(SOURCES))("installed from a %s", { timeout: 600_000 }, (_name, source) => {
  test("in a project, with the library, its types and the manual page", async () => {
    const tree = scratchTree(PROJECT);
    const inProject = execa({ cwd: tree.root, env: tree.environment });
    await inProject`npm install --no-audit --no-fund --prefer-offline ${await source(tree)}`;
    await expectWorking(tree, join(tree.root, "node_modules/.bin"));
    await inProject`${join(packageRoot, "node_modules/.bin/tsc")} --strict --module nodenext --target es2022 use.ts`;
    expect((await inProject`node use.js`).stdout).toBe("NON_POINTER_NULL answer");
    for (const file of [
      "dist/runchecks.1",
      "checkers/checkpatch/Runchecks.pm",
      "checkers/checkpatch/Runchecks/Batch.pm",
    ]) {
      expect(existsSync(join(tree.root, "node_modules/runchecks", file)), file).toBe(true);
    }
  });

  test("globally", async () => {
    const tree = scratchTree(PROJECT);
    const prefix = join(tree.root, "../prefix");
    await execa({
      cwd: tree.root,
    })`npm install -g --prefix ${prefix} --no-audit --no-fund --prefer-offline ${await source(tree)}`;
    await expectWorking(tree, join(prefix, "bin"));
    expect(existsSync(join(prefix, "lib/node_modules/runchecks/node_modules/bullmq/package.json"))).toBe(true);
  });
});
