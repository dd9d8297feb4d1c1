import { defineConfig } from "vitest/config";

export default defineConfig({
  // Many tests run real programs, on machines that may be busy.
  test: { testTimeout: 120_000, hookTimeout: 120_000 },
});
