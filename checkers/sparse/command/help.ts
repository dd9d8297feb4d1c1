import { isOnByDefault, WARNING_FLAGS } from "../options/warning-flags.ts";

function flagList(flags: readonly string[]): string {
  return flags.join(" ").replace(/(.{1,98})(?: |$)/g, "  $1\n");
}

export function helpText(): string {
  return `Usage: runchecks-sparse [options] file.c...

Checks C files as sparse does. "-" is standard input. Flags that only a compiler knows are ignored.

Warnings
  -WNAME, -Wno-NAME         turn one warning on or off
  -Wsparse-all              turn on all of sparse's that are not turned off by name
  -Wsparse-error            make warnings errors, and exit with 1 after any error
  -Wcontext=precise|sparse  how lock contexts are checked
  -flock=ROLE,FUNCTION,...  describe a lock function to -Wcontext=precise
  -fmax-warnings=N, -fmax-errors=N, -fmemcpy-max-count=N   a number, or "unlimited"
  -fdiagnostic-prefix[=P], -ftabstop=N, -fmacro-backtrace, -fwarn-after-errors

Input
  -D, -U, -I, -include, -iquote, -isystem, -idirafter, -nostdinc, -std=, -ansi, -ffreestanding
  -gcc-base-dir DIR, -multiarch-dir DIR, --sysroot=DIR
  --no-cache                reuse nothing between files

Target
  --arch=NAME, --os=NAME, -m32, -m64, -mx32, -mbig-endian, -mlittle-endian
  -f[un]signed-char, -f[un]signed-bitfields, -fshort-wchar, -fshort-enums, -fpack-struct[=N]

Output
  -E [-dM|-dD]              preprocessed text; the macros instead, or too
  --emit=ir, --emit=xml     the intermediate representation; the declarations
  --emit=llvm               LLVM IR for x86-64; -flinearize=last leaves it unoptimised
  -vdata, -ventry, -vcompound, -vgraph
  -o FILE                   where -E, --emit and --compile write

Compiling, through Clang 19 or later
  --compile [-c]            make a program, or with -c objects, as sparsec does
  --run [-- ARGUMENT...]    make a program and run it, as sparsei does
  --clang=PROGRAM           the Clang to use

Warnings that are on by default
${flagList(WARNING_FLAGS.filter(isOnByDefault))}
Other warnings
${flagList(WARNING_FLAGS.filter((flag) => !isOnByDefault(flag)))}`;
}
