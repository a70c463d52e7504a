import { createBirpc } from 'birpc'
import { z } from 'zod'
import { failureOf, type EngineApi, type EngineEvents } from '../../src-core/port/engine-api.ts'
import { parseSpec } from '../../src-core/contract/spec.ts'
import { decode, encode, type Reply } from '../../src-core/port/wire.ts'
import { importOptionsSchema } from '../../src-core/data/import/options.ts'
import { stepSchema } from '../../src-core/data/steps.ts'
import { EXPORT_FORMATS, reportSpecSchema } from '../../src-core/report/spec.ts'
import { draftSchema, layoutSchema, runIdSchema } from './project/records.ts'
import type { Service } from './service.ts'

const text = z.string()
const name = text.max(200)
const index = z.int().min(0)
const none = z.tuple([])
const handleAndOptions = z.tuple([text, importOptionsSchema])
const grid = z.object({
  start: index,
  count: index.max(1000),
  columns: z.array(text),
  keptOnly: z.boolean().optional(),
})

/** Nothing from the page reaches the engine unchecked. */
const ARGUMENTS: Record<keyof EngineApi, z.ZodType<unknown[]>> = {
  state: none,
  catalogue: none,
  diagnostics: none,
  recentProjects: none,
  forgetProject: z.tuple([text]),
  openProject: z.tuple([text]),
  openExample: z.tuple([text]),
  closeProject: none,
  previewImport: handleAndOptions,
  importData: handleAndOptions,
  replaceData: handleAndOptions,
  addTable: handleAndOptions,
  dropUnusedTables: none,
  cancelImport: z.tuple([text]),
  rows: z.tuple([grid]),
  summary: z.tuple([text]),
  distinctValues: z.tuple([text, z.object({ search: text.optional(), limit: index.optional() }).optional()]),
  suggestRoles: none,
  columnsBefore: z.tuple([index]),
  previewStep: z.tuple([stepSchema, index]),
  setSteps: z.tuple([z.array(stepSchema), text]),
  addAnalysis: z.tuple([draftSchema.optional(), name.optional()]),
  duplicateAnalysis: z.tuple([text]),
  updateAnalysis: z.tuple([text, draftSchema]),
  renameAnalysis: z.tuple([text, name]),
  moveAnalysis: z.tuple([text, z.int()]),
  deleteAnalysis: z.tuple([text]),
  updateReport: z.tuple([layoutSchema]),
  undo: none,
  redo: none,
  run: z.tuple([runIdSchema, z.record(text, z.unknown())]),
  cancel: z.tuple([runIdSchema]),
  saved: z.tuple([runIdSchema]),
  exportRuns: z.tuple([z.array(runIdSchema), reportSpecSchema, z.enum(Object.keys(EXPORT_FORMATS))]),
  verify: z.tuple([runIdSchema]),
  exportDraws: z.tuple([runIdSchema, text]),
  methodsParagraph: z.tuple([runIdSchema]),
}

/** The page only ever calls; the engine's events want no answer. */
const requestSchema = z.object({
  t: z.literal('q'),
  i: text,
  m: z.enum(Object.keys(ARGUMENTS)),
  a: z.array(z.unknown()),
})

export interface Channel {
  send(message: Uint8Array): void
  onMessage(listener: (message: Uint8Array) => void): void
  /** Called on a message that is no call of the engine. */
  refuse(): void
}

async function answer(service: Service, method: keyof EngineApi, args: unknown[]): Promise<Reply> {
  try {
    const api = service.api as unknown as Record<typeof method, (...args: unknown[]) => Promise<unknown>>
    return { value: await api[method](...parseSpec(ARGUMENTS[method], args)) }
  } catch (error) {
    service.noteFault(error)
    return { failure: failureOf(error) }
  }
}

/** Serves one page over a socket or a message port. Returns the function to call when that closes. */
export function attachPort(service: Service, channel: Channel): () => void {
  const methods = Object.keys(ARGUMENTS) as (keyof EngineApi)[]
  const calls = methods.map((method) => [method, (...args: unknown[]) => answer(service, method, args)] as const)
  const page = createBirpc<EngineEvents>(Object.fromEntries(calls), {
    post: (message: Uint8Array) => channel.send(message),
    on: (listener) => channel.onMessage(listener),
    serialize: encode,
    deserialize: (message: Uint8Array) => requestSchema.parse(decode(message)),
    onGeneralError() {
      channel.refuse()
      return true
    },
  })
  return service.subscribe((event, ...args) => {
    page.$callEvent(event, ...args).catch((error: unknown) => service.noteFault(error))
  })
}
