/** A kernel under git, and a series of ten patches to one of its folders. */
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { execa } from "execa";

const SETTINGS = ["user.name=Bench", "user.email=bench@example.invalid", "gc.auto=0", "core.trustctime=false"];

export async function git(source: string, ...words: string[]): Promise<string> {
  return (await execa("git", [...SETTINGS.flatMap((setting) => ["-c", setting]), ...words], { cwd: source })).stdout;
}

/** Links a kernel's files into `folder`/linux, commits them under the tag `base`, and prepares `folder`/build. */
export async function putUnderGit(original: string, folder: string): Promise<void> {
  const source = join(folder, "linux");
  if (existsSync(join(folder, "build/include/generated/autoconf.h"))) return;
  mkdirSync(folder, { recursive: true });
  await execa("sh", ["-c", 'cp -alT "$0" "$1" || cp -afT "$0" "$1"', original, source]);
  await git(source, "init", "-q");
  await git(source, "-c", "core.compression=0", "-c", "core.bigFileThreshold=1", "add", "-f", "-A");
  await git(source, "commit", "-qm", "Linux");
  await git(source, "tag", "base");
  await execa("make", ["-s", "O=../build", "defconfig", "prepare"], { cwd: source });
}

type Edit = (text: string) => string;

const adding =
  (head: string, statement: string, comment = ""): Edit =>
  (text) =>
    `${text}\n${comment}static __maybe_unused ${head}\n{\n\t${statement}\n}\n`;

const UNDESCRIBED = "/**\n * added_twice() - doubles a number\n *\n * Return: the result.\n */\n";
/** The first function that takes a struct, whose definition and callers are then at odds with the header. */
const markingUser: Edit = (text) => text.replace(/^((?:extern )?(?:int|void)\s+\w+\(struct \w+ )\*/m, "$1__user *");

/** The subject, the index of the source to edit or none for the header, and the edit. */
const PATCHES: [string, number | undefined, Edit][] = [
  ["add a helper", 0, adding("int added_one(void)", "return 1;")],
  ["return no pointer", 1, adding("void *added_null(void)", "return 0;")],
  ["read a word from the disk", 2, adding("u32 added_word(__le32 word)", "return word;")],
  ["describe a helper", 3, adding("int added_twice(int number)", "return 2 * number;", UNDESCRIBED)],
  ["read a number from user space", 4, adding("int added_peek(int __user *from)", "return *from;")],
  ["take a pointer from user space", undefined, markingUser],
  ["refuse an operation", 5, adding("int added_refusal(void)", "return -ENOTSUPP ;")],
  ["convert the word", 2, (text) => text.replace(/return word;\n}\n$/, "return le32_to_cpu(word);\n}\n")],
  ["add a helper without a sign-off", 6, adding("int added_two(void)", "return 2;")],
  ["add a last helper", 7, adding("int added_three(void)", "return 3;")],
];

/** The file may be a hard link into another tree, so it is replaced and not written to. */
export function edit(path: string, change: Edit): void {
  const text = readFileSync(path, "latin1");
  rmSync(path);
  writeFileSync(path, change(text), "latin1");
}

/** Makes the branch `series` from `base`, and gives its commits. */
export async function commitSeries(source: string, files: readonly string[], header: string): Promise<string[]> {
  await git(source, "checkout", "-qfB", "series", "base");
  for (const [subject, index, change] of PATCHES) {
    const file = index === undefined ? header : files[index % files.length];
    edit(join(source, file), change);
    const signing = subject.includes("sign-off") ? [] : ["-s"];
    await git(
      source,
      "commit",
      "-q",
      ...signing,
      "-m",
      `${basename(header, ".h")}: ${subject}`,
      "-m",
      "A reason.",
      file,
    );
  }
  return (await git(source, "rev-list", "--reverse", "base..")).split("\n");
}
