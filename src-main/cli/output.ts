import { accessSync, constants, existsSync, statSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { dirname, extname, resolve } from 'node:path'
import { z } from 'zod'
import { UserError } from '../../src-core/contract/errors.ts'
import { PROJECT_EXTENSION } from '../../src-core/port/host.ts'
import { splitList } from '../../src-core/model/formula.ts'
import {
  EXPORT_FORMATS,
  reportSpecSchema,
  TABLE_KINDS,
  usualTablesBut,
  type ExportFormat,
  type ReportSpec,
  type TableKind,
} from '../../src-core/report/spec.ts'
import { isWritable } from '../engine/disk.ts'
import { furtherFiles } from './assembly-flags.ts'
import { readOptions, type Options } from './options.ts'
import type { Terminal } from './terminal.ts'

const FORMATS = ['text', 'json', 'csv', 'latex', 'html', 'docx'] as const satisfies (ExportFormat | 'json')[]
type Format = (typeof FORMATS)[number]

const PRINTED_TABLES = usualTablesBut('models')
/** In CSV the table of tests already holds the one-by-one and the aggregated results. */
const USUAL_TABLES: Partial<Record<Format, readonly TableKind[]>> = {
  html: TABLE_KINDS,
  csv: usualTablesBut('models', 'each', 'aggregate'),
}

const path = z.string().min(1).optional()
const outputFlags = z.object({
  format: z.enum(FORMATS).optional(),
  output: path,
  exportPlots: path,
  exportDraws: path,
  drawsOf: z.string().optional(),
  coefficients: z.string().optional(),
  threads: z.int().min(1).max(256).optional(),
  timings: z.boolean().default(false),
})

export interface Output extends Omit<z.output<typeof outputFlags>, 'coefficients'> {
  readonly format: Format
  readonly report: ReportSpec
}

export interface Seconds {
  readonly read: number
  readonly compute: number
}

/** Where and how to write. It is checked first, so that no long run ends with nowhere to put its result. */
export function outputFrom(options: Options, dataFile: string): Output {
  const { coefficients, ...flags } = readOptions(outputFlags, options)
  const format = flags.format ?? formatOfFile(flags.output)
  if (format === 'docx' && !flags.output)
    throw new UserError('A Word document needs a file.', 'Add --output table.docx.')
  if (flags.drawsOf && !flags.exportDraws)
    throw new UserError('--draws-of needs a file.', 'Add --export-draws draws.csv.')
  if (flags.output && flags.exportDraws && resolve(flags.output) === resolve(flags.exportDraws)) {
    throw new UserError('--output and --export-draws name the same file.', 'Give each its own.')
  }
  if (options.minClusterSize !== undefined && !options.confidential) {
    throw new UserError('--min-cluster-size hides nothing on its own.', 'Add --confidential.')
  }
  for (const target of [flags.output, flags.exportDraws]) {
    if (target) for (const file of [dataFile, ...furtherFiles(options)]) checkTarget(target, file)
  }
  const report = readOptions(reportSpecSchema, {
    ...options,
    tables: options.tables ?? USUAL_TABLES[format] ?? PRINTED_TABLES,
    coefficients: coefficients === undefined ? undefined : splitList(coefficients),
    methods: options.tableMethods,
    labels: options.label,
  })
  return { ...flags, format, report }
}

function formatOfFile(file = ''): Format {
  const extension = extname(file).slice(1).toLowerCase()
  if (extension === 'pdf') {
    throw new UserError(
      'The command line does not write PDF.',
      'Write an .html file and print it from a browser, or use the window.',
    )
  }
  return (
    FORMATS.find((format) => extension === (format === 'json' ? format : EXPORT_FORMATS[format].extension)) ?? 'text'
  )
}

function checkTarget(target: string, dataFile: string): void {
  try {
    const [existing, data] = [target, dataFile].map((file) =>
      existsSync(file) ? statSync(file, { bigint: true }) : undefined,
    )
    const isData = existing && data && existing.ino === data.ino && existing.dev === data.dev
    if (isData || target.toLowerCase().endsWith(`.${PROJECT_EXTENSION}`)) {
      throw new UserError(`Writing to "${target}" would replace data or a project.`, 'Choose another name.')
    }
    if (existing?.isDirectory()) throw new UserError(`"${target}" is a folder.`, 'Name a file in it.')
    const place = existing ? target : dirname(target)
    accessSync(place, constants.W_OK)
    // A pipe or a device is not opened to try it: its reader would take that for the end.
    if ((!existing || existing.isFile()) && !isWritable(place)) throw cannotWrite(target, 'EACCES')
  } catch (error) {
    throw explain(error, target)
  }
}

function explain(error: unknown, target: string): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException
  if (!syscall) return error
  if (code === 'ENOENT' || code === 'ENOTDIR')
    return new UserError(`There is no folder "${dirname(target)}".`, 'Create it, or choose another.')
  if (code === 'ENOSPC')
    return new UserError(`The disk has no room for "${target}".`, 'Free some space, or choose another disk.')
  return cannotWrite(target, code)
}

function cannotWrite(target: string, code: string | undefined): UserError {
  return new UserError(
    `"${target}" cannot be written (${code}).`,
    'Close it in other programs, or choose a place where you may write.',
  )
}

export async function save(
  file: string,
  content: string | Uint8Array | Iterable<string>,
  makeFolder = false,
): Promise<void> {
  try {
    if (makeFolder) await mkdir(dirname(file), { recursive: true })
    await writeFile(file, content)
  } catch (error) {
    throw explain(error, file)
  }
}

export interface Renderings {
  readonly json: object
  render(format: ExportFormat): Promise<Uint8Array>
}

export async function deliver(result: Renderings, seconds: Seconds, output: Output, terminal: Terminal): Promise<void> {
  const { format, timings } = output
  const content =
    format === 'json'
      ? `${JSON.stringify({ ...result.json, seconds: timings ? seconds : undefined }, undefined, 2)}\n`
      : await result.render(format)
  if (output.output) await save(output.output, content)
  else terminal.print(content)
  if (timings && format !== 'json') {
    terminal.tell(`Seconds: read ${seconds.read.toFixed(3)}, compute ${seconds.compute.toFixed(3)}`)
  }
}

/** The value, and the seconds that it took. */
export async function timed<Value>(work: () => Value | Promise<Value>): Promise<[Value, number]> {
  const start = performance.now()
  const value = await work()
  return [value, Math.round((performance.now() - start) * 10) / 10_000]
}
