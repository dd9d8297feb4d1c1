import { expect, test } from "vitest";
import { captureIo } from "../base/io.ts";
import { Transcript } from "./transcript.ts";

test.each([
  ["nothing was printed", "", ["a\n", "b\n"], "a\nb\n"],
  ["the same output, cut elsewhere", "a\nb", ["a", "\nbc\n", "d\n"], "a\nbc\nd\n"],
  ["output that differs within a line", "a\nbb\n", ["a\nb", "c\n", "bb\n"], "a\nbb\nbc\nbb\n"],
])("resumes after %s", (_title, before, after, whole) => {
  const io = captureIo({ cwd: "/" });
  const transcript = new Transcript(io.stderr);
  transcript.write(Buffer.from(before));
  const resumed = transcript.resume();
  for (const piece of after) resumed.write(piece);
  expect(io.captured.stderr).toBe(whole);
});
