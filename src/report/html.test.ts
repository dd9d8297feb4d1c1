import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { findProgram } from "../../checkers/support/files.ts";
import { describeWith } from "../testing/real-tools.ts";
import { HOSTILE, MIXED, sampleDocument, sampleFinding } from "../testing/sample-report.ts";
import type { ReportDocument } from "./document.ts";
import { renderHtml } from "./html.ts";

describeWith(["chromium"], "the HTML report", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findProgram("chromium", process.env.PATH) });
  });
  afterAll(() => browser.close());

  async function open(document: ReportDocument): Promise<{ page: Page; troubles: string[] }> {
    const page = await browser.newPage({ offline: true });
    const troubles: string[] = [];
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on("console", (message) => troubles.push(message.text()));
    page.on("request", (request) => troubles.push(request.url()));
    await page.setContent(renderHtml(document));
    return { page, troubles };
  }

  test("shows users' text as text, loads nothing, and tells of failures", async () => {
    const { page, troubles } = await open(MIXED);
    expect(await page.locator("article").count()).toBe(4);
    expect(await page.locator("article.error code").textContent()).toBe(HOSTILE);
    expect(await page.locator("article.error .place").textContent()).toBe(`odd/${HOSTILE}.c:3:16`);
    expect(await page.locator("article mark").first().textContent()).toBe("user");
    expect(await page.locator("#failures li").textContent()).toBe("net/b.c: coccicheck: rule MINMAX timed out");
    expect([await page.title(), await page.locator("img").count(), troubles]).toEqual(["runchecks report", 0, []]);
  });

  test("filters, charts and pages 50,000 findings", async () => {
    const findings = Array.from({ length: 50_000 }, (_, index) =>
      sampleFinding({ file: `dir${index % 500}/a.c`, type: `TYPE${index % 4}`, message: `number ${index}.` }),
    );
    const { page, troubles } = await open(sampleDocument(findings));
    const count = () => page.locator("#count").textContent();
    expect([await count(), await page.locator("article").count()]).toEqual(["1 to 100 of 50,000 findings", 100]);
    await page.click("#next");
    expect(await count()).toBe("101 to 200 of 50,000 findings");
    await page.locator("#tag-chart button", { hasText: "TYPE1" }).click();
    expect(await count()).toBe("1 to 100 of 12,500 findings");
    await page.selectOption("#folder", "dir1");
    expect(await count()).toBe("100 findings");
    await page.fill("#search", "49501.");
    expect(await count()).toBe("1 finding");
    await page.click("#clear");
    expect([await count(), troubles]).toEqual(["1 to 100 of 50,000 findings", []]);
  });
});
