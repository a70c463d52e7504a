import { dialog, type BrowserWindow } from 'electron'
import { existsSync } from 'node:fs'
import { basename, extname, join } from 'node:path'
import { UserError } from '../../src-core/contract/errors.ts'
import { PROJECT_EXTENSION, type ChosenFile } from '../../src-core/port/host.ts'
import { DATA_EXTENSIONS } from '../../src-core/data/import/options.ts'

const FILTERS = {
  data: { name: 'Data files', extensions: DATA_EXTENSIONS },
  project: { name: 'Wildly projects', extensions: [PROJECT_EXTENSION] },
  any: { name: 'Data files and projects', extensions: [...DATA_EXTENSIONS, PROJECT_EXTENSION] },
}

export async function askToOpen(
  window: BrowserWindow,
  kind: ChosenFile['kind'] | 'any',
  defaultPath: string,
): Promise<string | undefined> {
  const filters = [FILTERS[kind], { name: 'All files', extensions: ['*'] }]
  const { canceled, filePaths } = await dialog.showOpenDialog(window, {
    properties: ['openFile'],
    filters,
    defaultPath,
  })
  return canceled ? undefined : filePaths[0]
}

export async function askForProjectFolder(window: BrowserWindow, defaultPath: string): Promise<string | undefined> {
  const { canceled, filePaths } = await dialog.showOpenDialog(window, {
    title: 'Choose a folder for the project',
    buttonLabel: 'Keep the Project Here',
    properties: ['openDirectory', 'createDirectory'],
    defaultPath,
  })
  return canceled ? undefined : filePaths[0]
}

/** The page's `suggested` is only ever a name in the dialog. The answer has its extension. */
export async function askToSave(window: BrowserWindow, suggested: string, folder: string): Promise<string | undefined> {
  const name = basename(suggested)
  const extension = extname(name)
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: join(folder, name),
    filters: [{ name: `${extension} files`, extensions: [extension.slice(1)] }],
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  })
  if (canceled) return undefined
  if (filePath.toLowerCase().endsWith(extension.toLowerCase())) return filePath
  // Linux adds no extension, so its dialog has not asked about replacing this file.
  if (!existsSync(filePath + extension)) return filePath + extension
  throw new UserError(
    `There is already a file named "${basename(filePath)}${extension}".`,
    'Choose another name, or pick that file in the dialog to replace it.',
  )
}
