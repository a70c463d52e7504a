import { app, clipboard, ClipboardItem, ipcMain, type BrowserWindow, type IpcMainInvokeEvent } from 'electron'
import { existsSync } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { parse } from 'node:path'
import { z } from 'zod'
import type { DesktopCalls } from '../../src-core/port/desktop-bridge.ts'
import { UserError } from '../../src-core/contract/errors.ts'
import { replyOf, valueOfReply } from '../../src-core/port/wire.ts'
import { onFile } from '../engine/project/storage-errors.ts'
import { CHANNELS } from './channels.ts'
import { installCommand } from './command-line.ts'
import { askForProjectFolder, askToOpen, askToSave } from './dialogs.ts'
import type { EngineKeeper } from './engine-keeper.ts'
import { isOwnUrl } from './lockdown.ts'
import { StartFolders } from './start-folders.ts'
import { printToPdf } from './windows.ts'

const kindSchema = z.enum(['data', 'project', 'any'])
const fileSchema = z.object({ name: z.string(), bytes: z.instanceof(Uint8Array) })
const contentSchema = z.object({ text: z.string(), html: z.string().optional() })

type Handlers = {
  [Name in keyof DesktopCalls]: (
    input: unknown,
  ) => ReturnType<DesktopCalls[Name]> | Promise<ReturnType<DesktopCalls[Name]>>
}

function handlersFor(window: BrowserWindow, engine: EngineKeeper, connect: () => void): Handlers {
  const folders = new StartFolders(app.getPath('documents'), () => engine.projectPath)
  const placeProject = async (handle: unknown, folder?: string) =>
    valueOfReply(await engine.control.placeProject(z.string().parse(handle), folder))

  async function save(name: string, content: () => Uint8Array | Promise<Uint8Array>): Promise<boolean> {
    const path = await askToSave(window, name, folders.toSave())
    if (!path) return false
    const bytes = await content()
    await onFile(path, () => writeFile(path, bytes))
    folders.noteSaved(path)
    return true
  }

  return {
    connect,
    async chooseFile(kind) {
      const path = await askToOpen(window, kindSchema.parse(kind), folders.toOpen())
      if (!path) return undefined
      folders.noteOpened(path)
      return valueOfReply(await engine.control.choose(path))
    },
    projectPlace: (handle) => placeProject(handle),
    async chooseProjectFolder(handle) {
      const { folder } = await placeProject(handle)
      const chosen = await askForProjectFolder(window, existsSync(folder) ? folder : app.getPath('home'))
      return chosen ? placeProject(handle, chosen) : undefined
    },
    installCommand: () => installCommand(window),
    saveFile(file) {
      const { name, bytes } = fileSchema.parse(file)
      return save(name, () => bytes)
    },
    savePdf(file) {
      const { name, bytes } = fileSchema.parse(file)
      return save(`${parse(name).name}.pdf`, () => printToPdf(bytes))
    },
    async saveProjectAs() {
      const current = engine.projectPath
      const path = current && (await askToSave(window, `${parse(current).name}.wildly`, folders.toSave()))
      if (path) valueOfReply(await engine.control.saveAs(path))
      return Boolean(path)
    },
    copy(content) {
      const { text, html } = contentSchema.parse(content)
      return clipboard.write([new ClipboardItem({ 'text/plain': text, ...(html && { 'text/html': html }) })])
    },
  }
}

/** Answers the preload of this window's own page, and nothing else. */
export function answerPage(window: BrowserWindow, engine: EngineKeeper, connect: () => void): void {
  const handlers = new Map<unknown, (input: unknown) => unknown>(Object.entries(handlersFor(window, engine, connect)))
  const answer = ({ senderFrame }: IpcMainInvokeEvent, work: () => unknown) =>
    replyOf(() => {
      if (senderFrame !== window.webContents.mainFrame || !isOwnUrl(senderFrame.url)) {
        throw new Error('a call came from outside the page.')
      }
      return work()
    })

  ipcMain.handle(CHANNELS.call, (event, name: unknown, input: unknown) =>
    answer(event, () => {
      const handler = handlers.get(name)
      if (!handler) throw new Error('the page made an unknown call.')
      return handler(input)
    }),
  )
  ipcMain.handle(CHANNELS.drop, (event, path: unknown) =>
    answer(event, async () => {
      if (typeof path === 'string' && path) return valueOfReply(await engine.control.choose(path))
      throw new UserError('What was dropped is not a file on the disk.', 'Save it as a file, then drop that.')
    }),
  )
}
