import type { Files } from "./scratch.ts";

/** Enough of kbuild for `--kbuild .`: each folder's Makefile sets `obj-y`, `ccflags-y` and `CFLAGS_name.o`. */
export const TOY_KBUILD: Files = {
  "include/config/auto.conf": "",
  "scripts/Kbuild.include": "",
  Makefile: "all: $(dir $(wildcard */Makefile))\n%/: FORCE\n\t$(MAKE) -f scripts/Makefile.build obj=$*\nFORCE:\n",
  "scripts/Makefile.build": `include $(obj)/Makefile
all: $(addprefix $(obj)/,$(obj-y))
$(obj)/%.o: $(obj)/%.c
\t$(CHECK) -Iinclude $(ccflags-y) $(CFLAGS_$*.o) $<
`,
};
