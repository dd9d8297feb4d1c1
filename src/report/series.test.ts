import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { findProgram } from "../../checkers/support/files.ts";
import { git } from "../testing/git.ts";
import { describeWith } from "../testing/real-tools.ts";
import { scratchTree } from "../testing/scratch.ts";
import { based, commit, mailed } from "../testing/series.ts";
import { read } from "../testing/word-checker.ts";

const SUBJECT = "größer <img src=x> </script>";

/** The first patch brings a finding in its diff, which the second mends, and one outside it. */
function mailedSeries() {
  const user = '#include "level.h"\n#if LEVEL\n#warning far\n#endif\n';
  const tree = based(scratchTree({ "a.c": "/* a */\n", "level.h": "#define LEVEL 0\n", "user.c": user }));
  commit(tree, `${SUBJECT}\n\nWhy.`, { "a.c": "/* a */\n#warning near\n/* z */\n", "level.h": "#define LEVEL 1\n" });
  commit(tree, "mend", { "a.c": "/* a */\n" });
  tree.write({ "../mbox": mailed(tree, "--add-header=Message-ID: <1@example.invalid>", "--cc=list@example.invalid") });
  return tree;
}

test("--format mail quotes each hunk with its findings, in a reply that git can read", async () => {
  const tree = mailedSeries();
  expect((await tree.run("review", "--format=mail:../reply", "../mbox")).status).toBe(1);
  const reply = read(tree, "../reply");
  expect(reply.match(/^From /gm)).toHaveLength(1);
  expect(reply).toMatch(
    /^To: test <test@example.invalid>\nCc: list@example.invalid\n.*^In-Reply-To: <1@example.invalid>$/ms,
  );
  expect(reply).toMatch(/\n\ntest wrote:\n> Why.\n> diff --git a\/a.c/);
  expect(reply).toMatch(
    /> \+#warning near\n\na\.c:2:\d+: SPARSE:\w+: warning: near\n {4}mended by patch 2: mend\n\n> \+\/\* z/,
  );
  expect(reply).toMatch(/> \+#define LEVEL 1\n\n.*outside its diff:\n\nuser\.c:3:.* far\n {4}\| #warning far\n\n$/);
  expect(git(tree, "-c", "alias.info=!git mailinfo -k ../1 ../2 <../reply", "info")).toContain(
    `Subject: Re: [PATCH 1/2] ${SUBJECT}\n`,
  );
  expect(await tree.run("--format=mail", "a.c")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("belongs to"),
  });
});

test("every format names the patch, and merge makes the same from the json", async () => {
  const tree = mailedSeries();
  const names = ["sarif", "gitlab", "github", "junit", "html", "mail", "pretty"];
  const formats = (folder: string) => names.map((name) => `--format=${name}:../${folder}/${name}`);
  await tree.run("review", "--format=json:../report.json", ...formats("direct"), "../mbox");
  expect((await tree.run("merge", ...formats("merged"), "../report.json")).status).toBe(1);
  for (const name of names) {
    expect(read(tree, `../direct/${name}`), name).toContain("mended by patch 2: mend");
    expect(read(tree, `../merged/${name}`), name).toBe(read(tree, `../direct/${name}`));
  }
  expect(read(tree, "../direct/gitlab")).toContain(`brought by patch 1: ${SUBJECT}`);
});

describeWith(["chromium"], "the HTML report of a review", () => {
  test("shows each finding below its line of the diff, and filters them there", async () => {
    const { stdout } = await mailedSeries().run("review", "--format=html", "../mbox");
    const browser = await chromium.launch({ executablePath: findProgram("chromium", process.env.PATH) });
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ offline: true });
    const troubles: string[] = [];
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on("console", (message) => troubles.push(message.text()));
    await page.setContent(stdout);
    expect(await page.locator("#series td").allTextContents()).toEqual([
      "1/2",
      "+2 -0",
      SUBJECT,
      "2/2",
      "+0 -1",
      "mend",
    ]);
    expect(await page.locator(".line:has(+ article) code").textContent()).toBe("+#warning near");
    expect(await page.locator(".diff article .fixed").textContent()).toBe("mended by patch 2: mend");
    expect(await page.locator("#patch-1 > article .here code").textContent()).toBe("#warning far");
    await page.locator("#patch-2 summary", { hasText: "a.c" }).click();
    expect(await page.locator("#patch-2 .removed code").first().textContent()).toBe("-#warning near");
    await page.fill("#search", "far");
    expect([await page.locator("article").count(), await page.locator("img").count(), troubles]).toEqual([1, 0, []]);
  });
});
