import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, vi } from 'vitest'
import { CHANNELS } from '../../../src-main/electron/channels.ts'
import { copyOfFixture, fileWith, MODEL, panelCsv, settled, startEngine, until } from '../engine/support.ts'
import { launchShell, loadPage } from './launch-shell.ts'
import { isPrevented } from './stand-in.ts'

const FOREIGN = 'https://elsewhere.invalid/'
const nextEvent = (source, name) => new Promise((resolve) => source.on(name, resolve))
const given = (spy) => spy.mock.calls[0][0]

describe('the desktop shell', () => {
  it('opens a file, analyses it, and exports through its dialogs', async () => {
    const shell = await launchShell()
    const { dialog, clipboard } = shell.electron
    const { engine, host } = await loadPage(shell)
    const saveTo = (name) => dialog.showSaveDialog.mockResolvedValue({ filePath: join(shell.home, name) })
    expect(shell.seen.menu.getMenuItemById('save-as').enabled).toBe(false)

    dialog.showOpenDialog.mockResolvedValueOnce({ canceled: true, filePaths: [] })
    expect(await host.chooseFile('any')).toBeUndefined()
    const csv = fileWith('panel.csv', panelCsv())
    dialog.showOpenDialog.mockResolvedValueOnce({ filePaths: [csv] })
    const chosen = await host.chooseFile('data')
    expect(chosen).toEqual({ handle: expect.any(String), name: 'panel.csv', kind: 'data' })
    expect(await host.acceptDrop({ pathOnDisk: csv })).toMatchObject({ name: 'panel.csv' })
    await expect(host.acceptDrop({ name: csv })).rejects.toThrow(/not a file on the disk/)

    await engine.importData(chosen.handle, {})
    const test = `test:${await engine.addAnalysis(MODEL)}`
    await settled(engine)
    saveTo('table')
    expect(await host.saveFile(await engine.exportRuns([test], {}, 'latex'))).toBe(true)
    expect(readFileSync(join(shell.home, 'table.tex'), 'utf8')).toContain('\\toprule')
    await expect(host.saveFile({ name: '../a.tex', bytes: Uint8Array.of(1) })).rejects.toThrow(/already a file/)
    expect(dialog.showSaveDialog.mock.lastCall[1].defaultPath).toBe(join(shell.home, 'a.tex'))

    saveTo('report.pdf')
    await host.savePdf(await engine.exportRuns([test], {}, 'html'))
    expect(readFileSync(join(shell.home, 'report.pdf'), 'utf8')).toMatch(/^%PDF <!doctype html>/i)
    expect(shell.seen.windows[1]).toMatchObject({ destroyed: true, options: { webPreferences: { javascript: false } } })

    saveTo('moved.wildly')
    await host.saveProjectAs()
    expect((await engine.state()).project.name).toBe('moved')
    await host.copy({ text: 'a\tb', html: '<table></table>' })
    expect(given(clipboard.write)).toMatchObject([{ items: { 'text/plain': 'a\tb', 'text/html': '<table></table>' } }])

    const command = nextEvent(host, 'command')
    const item = shell.seen.menu.getMenuItemById('save-as')
    item.click()
    expect([item.enabled, await command]).toEqual([true, 'save-as'])
  })

  it('survives an engine crash and a reload, takes files from a second instance, and quits during a job', async () => {
    const path = await copyOfFixture()
    const shell = await launchShell({ file: path })
    const first = await loadPage(shell)
    await first.engine.openProject((await nextEvent(first.host, 'open')).handle)
    await first.engine.addAnalysis({}, 'Before the crash')

    const connection = vi.fn()
    first.host.on('connection', connection)
    const interrupted = first.engine.suggestRoles()
    shell.seen.utilities[0].child.kill('SIGKILL')
    await expect(interrupted).rejects.toThrow(/engine stopped/)
    expect((await first.engine.state()).project.analyses[1].name).toBe('Before the crash')
    expect(connection.mock.calls.flat()).toEqual(['reconnecting', 'connected'])

    const { engine, host } = await loadPage(shell)
    expect((await engine.state()).project.location).toBe(path)
    const offered = nextEvent(host, 'open')
    const second = await launchShell({ first: shell, home: shell.home, file: fileWith('more.csv', 'a\n1') })
    expect(await offered).toMatchObject({ name: 'more.csv' })
    expect([second.seen.windows.length, second.electron.app.exit.mock.calls.length]).toEqual([0, 1])
    expect(shell.seen.windows[0].focus).toHaveBeenCalled()

    const running = nextEvent(engine, 'progress')
    await engine.run('simulate:lab', { design: 'continuous', clusters: 20, reps: 50_000_000 })
    await running
    shell.seen.windows[0].emit('closed')
    await until(() => shell.electron.app.exit.mock.calls.length > 0)
    expect([existsSync(`${path}-lock`), shell.seen.utilities.length]).toEqual([false, 2])
    const next = startEngine()
    await next.open(path)
    expect((await next.engine.state()).project.notice).toBeUndefined()
  })

  it('gives up on an engine that keeps crashing, and tells the page', async () => {
    const shell = await launchShell()
    const { engine, host } = await loadPage(shell)
    const connection = vi.fn()
    host.on('connection', connection)
    for (let crash = 0; crash < 4; crash++) (await until(() => shell.seen.utilities[crash])).child.kill('SIGKILL')
    await until(() => connection.mock.lastCall?.[0] === 'lost')
    await expect(engine.state()).rejects.toThrow(/Start Wildly again/)
  })

  it('refuses everything foreign', async () => {
    const { electron, seen } = await launchShell()
    const [{ webContents, options, response }] = seen.windows
    const session = electron.session.defaultSession
    expect(options.webPreferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false })
    expect(response.headers.get('content-security-policy')).toContain("default-src 'none'")

    const ask = (handler, ...args) => new Promise((answer) => given(handler)(...args, answer))
    for (const url of [FOREIGN, 'file:///data.csv', 'wildly://app.invalid/', 'ws://elsewhere.invalid/']) {
      expect(await ask(session.webRequest.onBeforeRequest, { url })).toEqual({ cancel: true })
      expect(isPrevented(webContents, 'will-frame-navigate', { url })).toBe(true)
    }
    expect(await ask(session.webRequest.onBeforeRequest, { url: 'wildly://app/assets/a.js' })).toEqual({
      cancel: false,
    })
    expect(await ask(session.setPermissionRequestHandler, webContents, 'media')).toBe(false)
    expect(given(session.setPermissionCheckHandler)()).toBe(false)
    expect(given(webContents.setWindowOpenHandler)({ url: FOREIGN })).toEqual({ action: 'deny' })
    expect([given(session.setSpellCheckerEnabled), given(session.setSpellCheckerLanguages)]).toEqual([false, []])
    expect((await seen.pages({ url: 'wildly://app/..%2Fmain%2Fcli.js' })).status).toBe(404)

    const reply = await seen.handlers.get(CHANNELS.call)({ senderFrame: { url: FOREIGN } }, 'chooseFile', 'any')
    expect(reply.failure.problem).toMatch(/outside the page/)
    expect(electron.dialog.showOpenDialog).not.toHaveBeenCalled()
  })
})
