import { app, dialog, type BrowserWindow } from 'electron'
import { execFile, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { toFailure, UserError } from '../../src-core/contract/errors.ts'
import { builtFile } from '../engine/installation.ts'
import { onFile } from '../engine/project/storage-errors.ts'
import { batchScript, quoteForShell, SCRIPT_MARK, shellScript } from './command-script.ts'

const PROGRAM = builtFile('main', 'cli.js')
const AS_ADMINISTRATOR = ['on run argv', 'do shell script (item 1 of argv) with administrator privileges', 'end run']

/** Runs a command to its end and returns its exit code. Call it before `ready`, so that no window system is needed. */
export function runCommand(args: readonly string[]): number {
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' }
  return spawnSync(process.execPath, [PROGRAM, ...args], { stdio: 'inherit', env }).status ?? 1
}

/** In a folder that the system searches already, so that nobody's PATH is edited. */
function scriptPath(): string {
  if (process.platform === 'darwin') return '/usr/local/bin/wildly'
  if (process.platform !== 'win32') return join(app.getPath('home'), '.local', 'bin', 'wildly')
  const local = process.env.LOCALAPPDATA ?? join(app.getPath('home'), 'AppData', 'Local')
  return join(local, 'Microsoft', 'WindowsApps', 'wildly.cmd')
}

function write(path: string, script: string): void {
  onFile(path, () => {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, script, { mode: 0o755 })
  })
}

/** The system asks for the password itself. */
async function writeOnMac(path: string, script: string): Promise<void> {
  if (app.isPackaged && !app.isInApplicationsFolder()) {
    throw new UserError('Wildly is not in the Applications folder.', 'Drag it there, open it there, and try again.')
  }
  const draft = join(app.getPath('userData'), 'wildly-command')
  write(draft, script)
  const copy = `mkdir -p ${quoteForShell(dirname(path))} && install -m 755 ${quoteForShell(draft)} ${quoteForShell(path)}`
  try {
    await promisify(execFile)('osascript', [...AS_ADMINISTRATOR.flatMap((line) => ['-e', line]), copy])
  } catch {
    throw new UserError(`macOS did not let Wildly write ${path}.`, 'Try again, and give an administrator’s password.')
  } finally {
    rmSync(draft, { force: true })
  }
}

async function install(): Promise<{ message: string; detail: string }> {
  const path = scriptPath()
  if (existsSync(path) && !onFile(path, () => readFileSync(path, 'utf8')).includes(SCRIPT_MARK)) {
    throw new UserError(`There is already another ${path}, perhaps from npm.`, 'Use that, or remove it and try again.')
  }
  const script = (process.platform === 'win32' ? batchScript : shellScript)(process.execPath, PROGRAM)
  if (process.platform === 'darwin') await writeOnMac(path, script)
  else write(path, script)
  // A Mac app does not see the PATH of a terminal, which always has that folder.
  const isSearched = process.platform === 'darwin' || process.env.PATH?.split(delimiter).includes(dirname(path))
  const advice = isSearched ? '' : ` If it is not found, add ${dirname(path)} to your PATH.`
  return {
    message: 'The wildly command is installed.',
    detail: `Open a new terminal and type: wildly --help\n\nIt is the file ${path}.${advice}`,
  }
}

/** Installs the command, and tells the user how that went. */
export async function installCommand(window: BrowserWindow): Promise<void> {
  const outcome = await install().catch((error: unknown) => {
    const { problem, remedy } = toFailure(error)
    return { type: 'error' as const, message: problem, detail: remedy }
  })
  await dialog.showMessageBox(window, outcome)
}
