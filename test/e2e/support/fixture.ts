import { test as base, expect, type BrowserContext, type Page } from '@playwright/test'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { findBrowser } from '../../../scripts/find-browser.ts'
import { launchInBrowser, launchOnDesktop, VIEWPORT } from './hosts.ts'
import { Wildly } from './wildly.ts'

export const onDesktop = process.env.WILDLY_E2E_HOST === 'electron'

interface Fixtures {
  folder: string
  /** Writes a data file and returns its path. */
  file: (name: string, contents: string | Uint8Array) => string
  wildly: Wildly
}

const shared = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  folder: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'wildly-e2e-'))
    await use(folder)
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  },
  file: ({ folder }, use) =>
    use((name, contents) => {
      writeFileSync(join(folder, name), contents)
      return join(folder, name)
    }),
})

/** Every test also asserts that the page raised no error and requested nothing beyond the app itself. */
async function drive(
  launch: (watch: (page: Page) => void) => Promise<Wildly['host']>,
  use: (wildly: Wildly) => Promise<void>,
) {
  const faults: string[] = []
  const watch = (page: Page) => {
    const check = (address: string) => {
      const { protocol, host } = new URL(address)
      const own = page.url() === 'about:blank' ? /^127\.0\.0\.1:/.test(host) : host === new URL(page.url()).host
      if (!own && protocol !== 'data:' && protocol !== 'blob:') faults.push(`Foreign request: ${address}`)
    }
    page.on('request', (request) => check(request.url()))
    page.on('websocket', (socket) => check(socket.url()))
    page.on('pageerror', (error) => faults.push(error.stack ?? error.message))
    // A request that the content security policy stops shows only here.
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()))
  }
  const wildly = new Wildly(await launch(watch), () => launch(watch))
  await use(wildly)
  const info = base.info()
  try {
    if (info.status !== 'passed') await wildly.page.screenshot({ path: info.outputPath('failure.png') })
  } finally {
    await wildly.host.close()
  }
  expect(faults).toEqual([])
}

export const test = onDesktop
  ? shared.extend({ wildly: ({ folder }, use) => drive((watch) => launchOnDesktop(folder, watch), use) })
  : shared.extend<object, { tabs: BrowserContext }>({
      launchOptions: [
        {
          executablePath: process.env.WILDLY_CHROMIUM ?? findBrowser(),
          args: ['--disable-gpu', '--disable-quic'],
        },
        { scope: 'worker' },
      ],
      // One window for a worker's tests, as each costs seconds. Every server has its own port, and so its own storage.
      tabs: [
        async ({ browser }, use) => {
          const permissions = ['clipboard-read', 'clipboard-write']
          const context = await browser.newContext({ viewport: VIEWPORT, permissions, reducedMotion: 'reduce' })
          await context.newPage()
          await use(context)
          await context.close()
        },
        { scope: 'worker' },
      ],
      wildly: ({ tabs, folder }, use) => drive((watch) => launchInBrowser(tabs, folder, watch), use),
    })

export { expect }
