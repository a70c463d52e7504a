import { spawn } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

export function hasDisplay(): boolean {
  const { platform, env } = process
  return platform === 'win32' || platform === 'darwin' || Boolean(env.DISPLAY || env.WAYLAND_DISPLAY)
}

/**
 * Every user of a machine can read a command line, so the browser is given a private file that leads to the address.
 * Returns the function that removes that file. The address is printed too, so a failure here needs no message.
 */
export function openBrowser(url: string, home: string): () => void {
  const file = join(home, `open-${new URL(url).port}.html`)
  const remove = () => rmSync(file, { force: true })
  if (!hasDisplay()) return () => {}
  try {
    mkdirSync(home, { recursive: true, mode: 0o700 })
    remove()
    writeFileSync(file, `<!doctype html><meta http-equiv="refresh" content="0; url=${url}">`, { mode: 0o600 })
  } catch {
    return () => {}
  }
  const opener = process.platform === 'win32' ? 'explorer' : process.platform === 'darwin' ? 'open' : 'xdg-open'
  spawn(opener, [file], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref()
  return remove
}
