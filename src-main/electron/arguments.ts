import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

export type Request = { readonly command: string[] } | { readonly file: string | undefined }

const COMMAND_SWITCHES = new Set(['--help', '-h', '--version', '-V'])
const isSwitch = (argument: string) => argument.startsWith('-') && !COMMAND_SWITCHES.has(argument)

/**
 * What the app was started for. A file manager always gives a path, so a bare word such as "test" goes to the command
 * line, which knows its commands. Switches ahead of it are Chromium's.
 */
export function requestIn(argv: readonly string[], isPackaged: boolean): Request {
  // The program comes first and then, unpackaged, the app's script.
  const last = isPackaged ? 0 : argv.findIndex((argument, index) => index > 0 && !isSwitch(argument))
  const start = argv.findIndex((argument, index) => index > last && !isSwitch(argument))
  if (start < 0) return { file: undefined }
  const first = argv[start]
  if (!/[./\\]/.test(first)) return { command: argv.slice(start) }
  // Some Linux file managers pass an address.
  return { file: first.startsWith('file://') ? fileURLToPath(first) : resolve(first) }
}
