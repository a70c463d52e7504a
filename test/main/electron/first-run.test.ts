import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join, resolve } from 'node:path'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { requestIn } from '../../../src-main/electron/arguments.ts'
import { batchScript, shellScript } from '../../../src-main/electron/command-script.ts'
import { windowSize } from '../../../src-main/electron/window-size.ts'
import { builtFile } from '../../../src-main/engine/installation.ts'
import { copyOfFixture, fileWith, panelCsv, temporaryFolder, until } from '../engine/support.ts'
import { launchShell, loadPage } from './launch-shell.ts'

const TEST = ['--model', 'y ~ treated | year', '--cluster', 'state', '--param', 'treated', '--methods', 'cv1']
const optionsOf = (dialog) => dialog.mock.lastCall[1]
const onWindows = process.platform === 'win32'

afterEach(() => vi.unstubAllEnvs())

describe('the window', () => {
  it('fits a 1080p laptop at 150%, and any smaller screen', async () => {
    const { seen } = await launchShell()
    expect(seen.windows[0].options).toMatchObject({ width: 1280, height: 672, minWidth: 1024, minHeight: 560 })
    expect(windowSize({ width: 960, height: 492 })).toEqual({ width: 960, height: 492, minWidth: 960, minHeight: 492 })
    expect(windowSize({ width: 2560, height: 1400 })).toMatchObject({ width: 1360, height: 880 })
  })

  it.each([
    [[], 1],
    [['--no-sandbox'], 0],
  ])('with switches %j enforces the sandbox %i times', async (switches, times) => {
    const { electron } = await launchShell({ switches })
    expect(electron.app.enableSandbox).toHaveBeenCalledTimes(times)
  })
})

describe('the dialogs', () => {
  it('start in Documents, then where the user works, also after a restart', async () => {
    const shell = await launchShell()
    const { dialog, app } = shell.electron
    const { engine, host } = await loadPage(shell)
    const table = { name: 'a.tex', bytes: Uint8Array.of(1) }
    const project = await copyOfFixture()
    dialog.showOpenDialog.mockResolvedValue({ filePaths: [project] })
    dialog.showSaveDialog.mockResolvedValue({ canceled: true })
    await host.saveFile(table)
    expect(optionsOf(dialog.showSaveDialog).defaultPath).toBe(join(app.getPath('documents'), 'a.tex'))
    await engine.openProject((await host.chooseFile('any')).handle)
    expect(optionsOf(dialog.showOpenDialog).defaultPath).toBe(app.getPath('documents'))
    await host.chooseFile('any')
    expect(optionsOf(dialog.showOpenDialog).defaultPath).toBe(dirname(project))

    const paper = temporaryFolder()
    dialog.showSaveDialog.mockResolvedValue({ filePath: join(paper, 'a.tex') })
    await host.saveFile(table)
    expect(optionsOf(dialog.showSaveDialog).defaultPath).toBe(join(dirname(project), 'a.tex'))
    await host.saveFile(table)
    expect(optionsOf(dialog.showSaveDialog).defaultPath).toBe(join(paper, 'a.tex'))

    const next = await launchShell({ home: shell.home })
    next.electron.dialog.showOpenDialog.mockResolvedValue({ canceled: true })
    await (await loadPage(next)).host.chooseFile('data')
    expect(optionsOf(next.electron.dialog.showOpenDialog).defaultPath).toBe(dirname(project))
  })

  it('let the user choose the folder of a new project', async () => {
    const shell = await launchShell()
    const { showOpenDialog } = shell.electron.dialog
    const { engine, host } = await loadPage(shell)
    const { handle } = await host.acceptDrop({ pathOnDisk: fileWith('panel.csv', panelCsv()) })
    expect(await host.projectPlace(handle)).toEqual({ folder: shell.home, reason: 'temporary' })
    showOpenDialog.mockResolvedValueOnce({ canceled: true })
    expect(await host.chooseProjectFolder(handle)).toBeUndefined()
    const folder = temporaryFolder()
    showOpenDialog.mockResolvedValueOnce({ filePaths: [folder] })
    expect(await host.chooseProjectFolder(handle)).toEqual({ folder, reason: 'chosen' })
    expect(optionsOf(showOpenDialog).properties).toContain('openDirectory')
    await engine.importData(handle, {})
    expect((await engine.state()).project.location).toBe(join(folder, 'panel.wildly'))
  })
})

describe('the app’s command line', () => {
  it('tells a command from a file', () => {
    const installed = (...args) => requestIn(['/opt/Wildly/wildly', ...args], true)
    expect(installed('--no-sandbox', 'test', 'a.csv', '--seed', '1')).toEqual({
      command: ['test', 'a.csv', '--seed', '1'],
    })
    expect(installed('--version')).toEqual({ command: ['--version'] })
    expect(installed('./test')).toEqual({ file: resolve('test') })
    expect(installed('--a-switch', 'a.csv')).toEqual({ file: resolve('a.csv') })
    expect(installed('-psn_0_1')).toEqual({ file: undefined })
    expect(requestIn(['electron', '--inspect=0', 'main.js'], false)).toEqual({ file: undefined })
  })

  it('runs `wildly test` with no window, and gives its exit code', async () => {
    const out = join(temporaryFolder(), 'result.json')
    const data = fileWith('panel.csv', panelCsv())
    const ran = await launchShell({ command: ['test', data, ...TEST, '--format', 'json', '--output', out, '--quiet'] })
    expect([ran.electron.app.exit.mock.calls, ran.seen.windows, existsSync(out)]).toEqual([[[0]], [], true])
    const mistyped = await launchShell({ command: ['tset', data] })
    expect([mistyped.electron.app.exit.mock.calls, mistyped.seen.windows]).toEqual([[[2]], []])
  })

  it('is a script that passes on a formula and the exit code', () => {
    const script = (onWindows ? batchScript : shellScript)(process.execPath, builtFile('main', 'cli.js'))
    const folder = dirname(fileWith('panel.csv', panelCsv()))
    writeFileSync(join(folder, onWindows ? 'wildly.cmd' : 'wildly'), script, { mode: 0o755 })
    vi.stubEnv('PATH', folder + delimiter + process.env.PATH)
    const run = (line) => spawnSync(line, { shell: true, cwd: folder, encoding: 'utf8' })
    const { stdout } = run(`wildly test panel.csv ${TEST.map((part) => `"${part}"`).join(' ')} --format json`)
    expect(JSON.parse(stdout).estimate).toBeCloseTo(1, 0)
    expect(run('wildly test absent.csv').status).toBe(2)
  })

  it('is not shut off by the installer’s fuses', () => {
    expect(readFileSync(builtFile('..', 'electron-builder.yml'), 'utf8')).toMatch(/^ {2}runAsNode: true$/m)
  })

  it('quotes the app’s path for each system', () => {
    expect(shellScript("/O'Neil $x/app", '/cli.js')).toContain(`exec '/O'\\''Neil $x/app' '/cli.js' "$@"`)
    expect(batchScript('C:\\100% R&D\\app.exe', 'C:\\cli.js')).toContain(
      '\r\n"C:\\100%% R&D\\app.exe" "C:\\cli.js" %*\r\n',
    )
  })

  // On macOS this would ask for a password and write outside the test's folder.
  it.skipIf(process.platform === 'darwin')('is installed from the menu, never over another program', async () => {
    const shell = await launchShell()
    vi.stubEnv('LOCALAPPDATA', shell.home)
    const path = join(shell.home, onWindows ? 'Microsoft/WindowsApps/wildly.cmd' : '.local/bin/wildly')
    const { showMessageBox } = shell.electron.dialog
    shell.seen.menu.getMenuItemById('install-command').click()
    expect((await until(() => showMessageBox.mock.lastCall))[1].detail).toContain(path)
    expect(spawnSync(`"${path}" --version`, { shell: true, encoding: 'utf8' }).stdout).toMatch(/^\d+\.\d+\.\d+/)

    const { host } = await loadPage(shell)
    await host.installCommand()
    expect(optionsOf(showMessageBox).message).toMatch(/is installed/)
    writeFileSync(path, 'another program')
    await host.installCommand()
    expect(optionsOf(showMessageBox)).toMatchObject({
      type: 'error',
      message: expect.stringMatching(/already another/),
    })
  })
})
