import { defineConfig } from "vitest/config";

const INSTALL_TESTS = "src/bin/install.test.ts";

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === "install" ? [INSTALL_TESTS] : ["{src,checkers,scripts}/**/*.test.ts", `!${INSTALL_TESTS}`],
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: "100%",
    // Many tests run real programs, on machines that may be busy.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
