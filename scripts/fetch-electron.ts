// The electron package comes without its binary. If that cannot be had, the launcher says so and uses a browser.
import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { hasDisplay } from '../src-main/browser/open-browser.ts'

const DOWNLOAD_LIMIT_MS = 10 * 60_000
const inPackage = (name: string) => fileURLToPath(new URL(`../node_modules/electron/${name}`, import.meta.url))

if (hasDisplay() && !existsSync(inPackage('path.txt'))) {
  console.error('Downloading Electron (about 100 MB, once).')
  spawnSync(process.execPath, [inPackage('install.js')], { stdio: 'ignore', timeout: DOWNLOAD_LIMIT_MS })
}
