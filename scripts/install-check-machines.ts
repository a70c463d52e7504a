// The machines that the install check stands in for, as environments for its commands.
import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'

export type Machine = NodeJS.ProcessEnv

/** Released together. This npm ignores `allowScripts`, and this Node is older than the bundler's binary allows. */
const OLD_TOOLS = { node: '20.11.1', npm: '10.2.4' }
/** All else that an install may count on: no Python, make or compiler. */
const SYSTEM_TOOLS = ['sh', 'git', 'basename', 'sed', 'uname']

export async function run(machine: Machine, cwd: string, command: string, ...args: string[]): Promise<string> {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env: machine, maxBuffer: 2 ** 26 })
  return stdout.trim()
}

/** This machine as a user's shell has it, without what `npm run` adds and without a display. */
export function thisMachine(home: string): Machine {
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => !/node_modules[\\/]\.bin$/.test(folder))
  const added =
    /^(npm_(package|lifecycle|execpath|node_execpath|config_(local_prefix|node_gyp|loglevel))|(WAYLAND_)?DISPLAY$)/
  const inherited = Object.entries(process.env).filter(([name]) => !added.test(name))
  return { ...Object.fromEntries(inherited), PATH: folders.join(delimiter), WILDLY_HOME: home }
}

/** An old Node and npm from the registry, and nothing to compile with. */
export async function bareMachine(host: Machine, folder: string): Promise<Machine> {
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies: OLD_TOOLS, allowScripts: { node: true } }))
  await run(host, folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund')
  const bin = join(folder, 'bin')
  mkdirSync(bin)
  for (const tool of Object.keys(OLD_TOOLS)) symlinkSync(join(folder, 'node_modules/.bin', tool), join(bin, tool))
  for (const tool of SYSTEM_TOOLS) {
    const found = (host.PATH ?? '').split(delimiter).find((place) => existsSync(join(place, tool)))
    if (!found) throw new Error(`The install check needs ${tool}.`)
    symlinkSync(join(found, tool), join(bin, tool))
  }
  const withoutPython = Object.entries(host).filter(([name]) => !/python/i.test(name))
  return { ...Object.fromEntries(withoutPython), PATH: bin }
}
