import { existsSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { captureIo } from "../base/io.ts";
import { runDriver } from "../cli/main.ts";
import { git } from "../testing/git.ts";
import type { Scratch } from "../testing/scratch.ts";
import { based, commit, mailed, review } from "../testing/series.ts";
import { cFunction, wordTree } from "../testing/word-checker.ts";

const OLD = cFunction("old", "bad(1);", "fine(1);", "fine(2);");
const LONG = "größer: a subject that is long enough to be folded over more than one line of the mail's header";
const FOUND = ["1 a.c:7 BAD", "2 dos.c:2 UGLY", "2 z ä.c:8 UGLY"];

/** A cover letter and two patches, with a rename, a binary file and a file whose lines end in CRLF. */
function series(): { tree: Scratch; mails: string[] } {
  const tree = based(wordTree({ "a.c": OLD, "dos.c": "int a;\r\n", "logo.png": new Uint8Array([0, 1]) }));
  commit(tree, `${LONG}\n\nFrom here on a = b.`, { "a.c": `${OLD}bad = 1;\n` });
  commit(tree, "second", {
    "a.c": null,
    "z ä.c": `${OLD}bad = 1;\nugly\n`,
    "dos.c": "int a;\r\nugly\r\n",
    "logo.png": new Uint8Array([0, 2, 3]),
  });
  return { tree, mails: mailed(tree, "--cover-letter", "--base=base", "-v2").split(/^(?=From \w{40} )/m) };
}

function encoded(mail: string, encoding: string, encode: (body: string) => string): string {
  const end = mail.indexOf("\n\n");
  const headers = mail.slice(0, end).replace(/\n(Content-|MIME-).*/g, "");
  const type = "MIME-Version: 1.0\nContent-Type: text/plain; charset=UTF-8";
  return `${headers}\n${type}\nContent-Transfer-Encoding: ${encoding}\n\n${encode(mail.slice(end + 2))}\n`;
}

const crlf = (text: string) => text.replaceAll("\n", "\r\n");
const base64 = (body: string) => Buffer.from(body).toString("base64").replace(/.{76}/g, "$&\n");
const quotedPrintable = (body: string) =>
  Buffer.from(body)
    .toString("latin1")
    .replace(/[^\n!-<>-~]/g, (byte) => `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`)
    .replace(/(?:=\w\w|[^=\n]){24}/g, "$&=\n");
const reply = (mail: string) => mail.replace("Subject: ", "Subject: Re: ");

const FORMS: Record<string, (mails: string[]) => string[]> = {
  "out of order and twice": ([cover, first, second]) => [second, first, cover, second],
  base64: (mails) => mails.map((mail) => encoded(mail, "base64", base64)),
  "quoted-printable": (mails) => mails.map((mail) => encoded(mail, "quoted-printable", quotedPrintable)),
  CRLF: (mails) => mails.map(crlf),
  "CRLF within base64": (mails) => mails.map((mail) => encoded(mail, "base64", (body) => base64(crlf(body)))),
  "a thread with replies and an older version": (mails) =>
    [mails[2].replace(" v2 2/2", " 1/1"), ...mails, reply(mails[1])].map((mail) =>
      mail.replace(/\nFrom here/, "\n>From here").replace(/^From \w+/, "From mboxrd@z"),
    ),
};

test("mail is read in every form", async () => {
  const { tree, mails } = series();
  for (const [form, transform] of Object.entries(FORMS)) {
    tree.write({ "../mbox": transform(mails).join("") });
    const { found, report, stderr } = await review(tree, "../mbox");
    expect(found, `${form}: ${stderr}`).toEqual(FOUND);
    expect(
      report.patches?.map(({ subject }) => subject),
      form,
    ).toEqual([LONG, "second"]);
    expect(report.patches?.[0].text, form).toContain("\n\nFrom here on a = b.\n---\n");
    expect(report.findings[0].commit).toBeUndefined();
  }
});

test("patches come as files, in a folder or on standard input, and apply to --base, else base-commit, else HEAD", async () => {
  const { tree, mails } = series();
  tree.write({
    "../out/c.patch": mails[0],
    "../out/b.patch": mails[1],
    "../out/a.patch": mails[2],
    "../out/notes": "",
  });
  commit(tree, "meanwhile", { "a.c": "other\n" });
  expect((await review(tree, "../out")).found).toEqual(FOUND);
  expect((await review(tree, "--base", "base", "../out/a.patch", "../out/b.patch")).found).toEqual(FOUND);
  tree.write({ "../t.mbox.gz": gzipSync(mails.join("")) });
  expect((await review(tree, "../t.mbox.gz")).found).toEqual(FOUND);
  expect((await review(tree, "--base", "HEAD", "../out")).status).toBe(2);

  const stdin = mails.join("").replace(/base-commit: \w+/, `base-commit: ${"1".repeat(40)}`);
  const io = captureIo({ cwd: tree.root, environment: tree.environment, stdin });
  expect(await runDriver(["review", "-"], io)).toBe(2);
  expect(io.captured.stderr).toMatch(/is not known here, so HEAD is used\n.*does not apply to HEAD\n/);
  expect(io.captured.stderr).toMatch(/in a\.c:\n {4}@@ -4,3 \+4,4 @@.*\n( {5}.*\n){3} {4}\+bad = 1;\n$/);
});

test("a plain diff is named after its file, with or without prefixes, and one that is there already is told so", async () => {
  const tree = based(wordTree({ "sub/a.c": OLD }));
  commit(tree, "x", { "sub/a.c": `${OLD}ugly\n` });
  const bare = git(tree, "diff", "--no-prefix", "base");
  tree.write({
    "../1.diff": git(tree, "diff", "base"),
    "../2.diff": bare,
    "../3.diff": bare.slice(bare.indexOf("--- ")),
  });
  for (const name of ["1.diff", "2.diff", "3.diff"]) {
    const { report } = await review(tree, "--base=base", `../${name}`);
    expect(report.findings).toMatchObject([{ subject: name, file: "sub/a.c", line: 7 }]);
  }
  tree.write({ "../1.diff": git(tree, "diff", "base") });
  expect((await review(tree, "../1.diff")).stderr).toContain("it seems to be there already");
});

test("a patch that has lost its diff is an error, and a missing one a warning", async () => {
  const { tree, mails } = series();
  tree.write({ "../cut": mails[1] + mails[2].slice(0, mails[2].indexOf("diff --git")), "../part": mails[1] });
  expect(await review(tree, "../cut")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("2/2] second' holds no diff"),
  });
  expect((await review(tree, "../part")).stderr).toContain("the series has 2 patches, and 1 of them is not here");
});

test("a patch cannot write outside the tree or into .git, nor show a file through a link", async () => {
  const tree = based(wordTree({ "../secret": "bad\n" }));
  const adding = (name: string, mode = "100644", text = "x\n") =>
    `diff --git a/${name} b/${name}\nnew file mode ${mode}\n--- /dev/null\n+++ b/${name}\n@@ -0,0 +1 @@\n+${text}`;
  const link = (name: string, target: string) => adding(name, "120000", `${target}\n\\ No newline at end of file\n`);
  for (const diff of [adding("../out.c"), adding(".git/out.c"), link("up", "..") + adding("up/out.c")]) {
    tree.write({ "../evil.diff": diff });
    expect(await review(tree, "../evil.diff")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("does not apply"),
    });
  }
  expect(["../out.c", ".git/out.c"].filter((name) => existsSync(join(tree.root, name)))).toEqual([]);
  tree.write({ "../evil.diff": link("x.c", "../secret") });
  expect(await review(tree, "../evil.diff")).toMatchObject({
    found: [],
    stderr: expect.stringContaining("not checked: x.c"),
  });
});
