import type { Command } from '../../src-core/port/host.ts'
import { addAnalysis, redo, undo } from '../state/analyses.ts'
import { app } from '../state/app.svelte.ts'
import { engine, host } from '../state/connection.ts'
import { copy } from '../state/exports.ts'
import { files } from '../state/files.svelte.ts'
import { attempt } from '../state/toasts.svelte.ts'
import { PLACES } from './places.ts'

const withProject = (action: () => unknown) => () => app.project && action()

export const COMMANDS: Readonly<Record<Command, () => unknown>> = {
  open: () => files.choose(),
  'replace-data': withProject(() => files.chooseReplacement()),
  'save-as': withProject(() => files.saveAs()),
  'close-project': withProject(() => attempt(() => engine.closeProject())),
  'new-analysis': withProject(addAnalysis),
  undo,
  redo,
  'copy-diagnostics': () =>
    attempt(async () => copy('diagnostics, which hold none of your data', { text: await engine.diagnostics() })),
}

const inDialog = () => document.querySelector('dialog[open]') !== null

/** In a field that holds text, undo belongs to the text. */
function isTyping(): boolean {
  const field = document.activeElement
  const isText = field instanceof HTMLTextAreaElement || (field instanceof HTMLInputElement && field.type === 'text')
  return isText && field.value !== ''
}

export function runMenuCommand(command: Command): void {
  if ((command === 'undo' || command === 'redo') && (isTyping() || inDialog())) document.execCommand(command)
  else if (!inDialog()) COMMANDS[command]()
}

function commandOf({ key, shiftKey }: KeyboardEvent): Command | undefined {
  const letter = key.toLowerCase()
  if (letter === 'o') return 'open'
  if (letter === 's' && shiftKey) return 'save-as'
  if (isTyping()) return undefined
  if (letter === 'z') return shiftKey ? 'redo' : 'undo'
  return letter === 'y' ? 'redo' : undefined
}

export function handleShortcut(event: KeyboardEvent): void {
  if (inDialog()) return
  const place = PLACES.find((_, index) => event.code === `Digit${index + 1}`)
  // Option with a digit types a character on a Mac.
  if (place && event.altKey && !event.ctrlKey && !(isTyping() && !/^\d$/.test(event.key))) {
    event.preventDefault()
    app.place = place.id
  }
  // On the desktop these keys belong to the menu, which sends the same commands.
  const command = host.kind === 'browser' && (event.ctrlKey || event.metaKey) && !event.altKey && commandOf(event)
  if (command) {
    event.preventDefault()
    COMMANDS[command]()
  }
}
