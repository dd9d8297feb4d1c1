import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RUNCHECKS, start } from "../testing/built.ts";
import { describeWith, kernel } from "../testing/real-tools.ts";
import { scratchTree } from "../testing/scratch.ts";

const MANUAL = readFileSync(new URL("../../Documentation/editors.md", import.meta.url), "utf8");
/** The set-up for the versions that Debian has. */
const SET_UP = /```lua\n(vim\.api\.nvim_create_autocmd[^`]*)```/.exec(MANUAL)?.[1] ?? "";

// The kernel is only read: the fault is typed into the buffer, which is saved elsewhere.
const USER = `
vim.cmd("edit " .. vim.env.SOURCE)
local function seen()
  return vim.tbl_filter(function(each) return each.code == "NON_POINTER_NULL" end, vim.diagnostic.get(0))
end
vim.bo.readonly = false
vim.cmd([[0/return NULL;/s/return NULL;/return \\/* é😀 *\\/ 0;/]])
assert(vim.wait(50000, function() return #seen() > 0 end), "no finding came")
local found = seen()[1]
io.stdout:write(found.message, ": ", vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col), "\\n")

vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
vim.ui.select = function(actions, _, choose) choose(actions[1]) end
vim.lsp.buf.code_action()
assert(vim.wait(20000, function() return #seen() == 0 end), "the finding stayed")
vim.cmd("write " .. vim.env.SAVED)
`;

describeWith(["nvim", "kernel"], "Neovim", () => {
  test("opens a kernel file, sees a finding as it is typed, and applies its fix", async () => {
    const command = [RUNCHECKS, "lsp", "-f", "--run:sparse", "--kbuild", kernel.build].map((word) =>
      JSON.stringify(word),
    );
    const tree = scratchTree({ "init.lua": SET_UP.replace('"runchecks", "lsp"', command.join()), "user.lua": USER });
    const [source, saved] = [join(kernel.source, "drivers/connector/cn_queue.c"), join(tree.root, "saved.c")];
    const words = ["nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile user.lua", "-c", "qall!"];
    const environment = { SOURCE: source, SAVED: saved, HOME: tree.root };
    const { stdout, stderr } = await start(tree, words, { environment, input: "" });
    expect(stdout, stderr).toBe("Using plain integer as NULL pointer: 0\n");
    expect(readFileSync(saved, "utf8")).toBe(
      readFileSync(source, "utf8").replace("return NULL;", "return /* é😀 */ NULL;"),
    );
  }, 90_000);
});
