import { _electron, expect, type BrowserContext, type Page } from '@playwright/test'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { createInterface } from 'node:readline'

const ROOT = resolve(import.meta.dirname, '../../..')
export const VIEWPORT = { width: 1280, height: 800 }

/** A running Wildly, with the few things that a test does differently in a browser and on the desktop. */
export interface Launched {
  readonly page: Page
  /** Answers the file dialog that `action` opens. */
  chooseFile(path: string, action: () => Promise<unknown>): Promise<void>
  /** The contents of the file that `action` saves. */
  savedBy(action: () => Promise<unknown>): Promise<Buffer>
  clipboard(type: 'text/plain' | 'text/html'): Promise<string>
  close(): Promise<void>
}

/** `watch` is given the page before it loads anything, where the host allows that. */
export async function launchInBrowser(
  context: BrowserContext,
  home: string,
  watch: (page: Page) => void,
): Promise<Launched> {
  const server = spawn(process.execPath, [join(ROOT, 'bin/wildly.js'), 'serve', '--port', '0'], {
    env: { ...process.env, WILDLY_HOME: home },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const exited = once(server, 'exit')
  const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), exited])
  const address = /http:\/\/\S+/.exec(String(line))?.[0]
  if (!address) throw new Error('wildly serve did not start. Has the app been built?')

  const page = await context.newPage()
  // Listening starts the interception of file dialogs, which a key press could otherwise outrun.
  page.on('filechooser', () => {})
  watch(page)
  await page.goto(address)
  return {
    page,
    async chooseFile(path, action) {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), action()])
      await chooser.setFiles(path)
    },
    async savedBy(action) {
      const [download] = await Promise.all([page.waitForEvent('download'), action()])
      return readFileSync(await download.path())
    },
    clipboard: (type) =>
      page.evaluate(async (wanted) => (await (await navigator.clipboard.read())[0].getType(wanted)).text(), type),
    async close() {
      await page.close()
      server.kill()
      await exited
    },
  }
}

export async function launchOnDesktop(home: string, watch: (page: Page) => void): Promise<Launched> {
  const app = await _electron.launch({
    args: [join(ROOT, 'out/main/electron-main.js'), `--user-data-dir=${join(home, 'profile')}`],
    env: { ...process.env, WILDLY_HOME: home },
  })
  const page = await app.firstWindow()
  watch(page)
  await page.setViewportSize(VIEWPORT)
  await page.emulateMedia({ reducedMotion: 'reduce' })
  return {
    page,
    async chooseFile(path, action) {
      await app.evaluate(({ dialog }, chosen) => {
        dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [chosen] })
      }, path)
      await action()
    },
    async savedBy(action) {
      const folder = mkdtempSync(join(home, 'saved-'))
      await app.evaluate(
        ({ dialog }, prefix) => {
          dialog.showSaveDialog = async (...args: unknown[]) => {
            const { defaultPath } = args[1] as { defaultPath: string }
            return { canceled: false, filePath: prefix + defaultPath.slice(defaultPath.lastIndexOf('.')) }
          }
        },
        join(folder, 'file'),
      )
      await action()
      const saved = () =>
        readdirSync(folder)
          .filter((name) => /^file\.\w+$/.test(name))
          .map((name) => readFileSync(join(folder, name)))
      await expect.poll(() => saved().at(0)?.length).toBeGreaterThan(0)
      return saved()[0]
    },
    clipboard: (type) =>
      app.evaluate(async ({ clipboard }, wanted) => {
        const [item] = await clipboard.read()
        return ((await item.getType(wanted)) as Blob).text()
      }, type),
    close: () => app.close(),
  }
}
