import { chromium } from '@playwright/test'
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'microsoft-edge']
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
]

function installedBrowser(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter)
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)))
  return [chromium.executablePath(), ...onPath, ...USUAL_PLACES].find((path) => existsSync(path))
}

/** In the order to try them. Debian's own package is preferred, as it comes with the libraries that it needs. */
function installCommands(): string[] {
  const isRoot = process.getuid?.() === 0
  const isDebian = existsSync('/etc/os-release') && /^ID=debian$/m.test(readFileSync('/etc/os-release', 'utf8'))
  const fromDebian = 'apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium fonts-liberation'
  return [...(isRoot && isDebian ? [fromDebian] : []), `playwright install ${isRoot ? '--with-deps ' : ''}chromium`]
}

/** The path of a Chromium-based browser, installing one if there is none. */
export function findBrowser(): string | undefined {
  let browser = process.env.WILDLY_CHROMIUM || installedBrowser()
  for (const command of installCommands()) {
    if (browser) break
    console.error(`The window's tests need a browser. Running: ${command}`)
    spawnSync(command, { shell: true, stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } })
    browser = installedBrowser()
  }
  return browser
}
