/** Lists the errors that the engine gives on a compile database. Code that compiles should get next to none. */
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { Engine } from "../../checkers/sparse/engine/engine.ts";
import { parseCommandLine } from "../../checkers/sparse/options/command-line.ts";

const USAGE = "usage: engine-errors.ts COMPILE_COMMANDS.json [--every N] [--matching REGEXP]";

interface Command {
  readonly directory: string;
  readonly file: string;
  readonly arguments: readonly string[];
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { every: { type: "string", default: "1" }, matching: { type: "string", default: "" } },
});
if (positionals.length !== 1 || !(Number(values.every) >= 1)) {
  console.error(USAGE);
  process.exit(2);
}
const wanted = new RegExp(values.matching);
const commands = (JSON.parse(readFileSync(positionals[0], "utf8")) as Command[])
  .sort((first, second) => (first.file < second.file ? -1 : 1))
  .filter(({ file }, index) => index % Number(values.every) === 0 && wanted.test(file));

const engine = new Engine();
const start = Date.now();
const counts = { clean: 0, withErrors: 0, unfinished: 0 };
for (const [index, { directory, file, arguments: words }] of commands.entries()) {
  const { options } = parseCommandLine([...words.slice(1), "-Wno-context", "-Wno-one-bit-signed-bitfield"]);
  const { reports, failure } = engine.check({ file, directory, options }, true, start - 1);
  const errors = reports.filter(({ severity }) => severity === "error");
  for (const { place, text } of errors) console.log(`${place.file}:${place.line}:${place.column}: ${text}  [${file}]`);
  if (failure !== undefined && failure.cause !== "abandoned") console.log(failure.stack ?? failure.message);
  counts[failure !== undefined ? "unfinished" : errors.length > 0 ? "withErrors" : "clean"]++;
  if (index % 100 === 99) console.error(`${index + 1} of ${commands.length} files`);
}
console.log(
  `${commands.length} files: ${counts.clean} without errors, ${counts.withErrors} with, ${counts.unfinished} unfinished`,
);
