import { statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { taskContext } from 'kindling-rdd';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { withContext } from '../support/contexts.js';
import { scratchFolder } from '../support/scratch.js';
import { findProgram } from './programs.js';

const executablePath = findProgram('chromium', 'chromium-browser', 'google-chrome');
const MARKUP = '</title></svg><img src=x onerror=alert(1)>"&amp;';

async function runJobs(sc) {
  const skewed = sc.range(0, 30_000, 1, 2).keyBy((n) => (n % 9 > 0 ? MARKUP : n));
  await skewed.setName(MARKUP).groupByKey(4).count();
  await sc.range(0, 5000, 1, 5000).foreach((n) => {
    if (n === 4321 && taskContext().attempt === 0) throw new Error(MARKUP);
  });
  const kept = sc.range(0, 2).setName(MARKUP).cache();
  for (let i = 0; i < 5; i++) await kept.collect();
  await expect(kept.foreach(() => Promise.reject(MARKUP))).rejects.toThrow();
}

test.skipIf(executablePath === undefined)(
  'Chromium shows the report, with users’ text as text',
  { timeout: 180_000 },
  async () => {
    const file = join(scratchFolder(), 'job.html');
    await withContext({ parallelism: 2, maxAttempts: 2 }, async (sc) => {
      await runJobs(sc);
      await sc.writeReport(pathToFileURL(file));
    });
    expect(statSync(file).size).toBeLessThan(500_000);

    const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 1100, height: 800 } });
    const [requests, problems] = [[], []];
    page.on('request', (request) => requests.push(request.url()));
    for (const event of ['console', 'pageerror', 'dialog']) page.on(event, (problem) => problems.push(String(problem)));
    await page.goto(pathToFileURL(file).href);

    expect(await page.locator('img, script').count()).toBe(0);
    expect(await page.locator('[data-kind=skew]', { hasText: 'hot key' }).innerText()).toContain(MARKUP);
    expect(await page.locator('#stage-1').textContent()).toContain(MARKUP);
    expect(await page.locator('#job-8 > pre.failed').innerText()).toContain(MARKUP);
    expect(await page.locator('#job-1 .node').count()).toBe(2);
    expect(await page.locator('#job-1 .edge').count()).toBe(1);
    expect(await page.locator('#stage-2 .size').count()).toBe(4);

    const large = page.locator('#job-2');
    expect(await large.locator('.failure').innerText()).toBe(`Stage 3, partition 4321, attempt 0: Error: ${MARKUP}`);
    expect(await large.locator('.task.failed').isVisible()).toBe(true);
    const titles = await large.locator('.task.succeeded title').allTextContents();
    expect(titles.reduce((sum, title) => sum + Number(/(\d+) short/.exec(title)?.[1] ?? 1), 0)).toBe(5000);
    await large.locator('summary').click();
    expect(await large.locator('.timeline').isVisible()).toBe(false);

    for (const width of [1100, 400]) {
      await page.setViewportSize({ width, height: 800 });
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    }
    expect({ requests, problems }).toEqual({ requests: [pathToFileURL(file).href], problems: [] });
  },
);
