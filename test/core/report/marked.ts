import { strFromU8, unzipSync } from 'fflate'
import { analyse } from '../../../src-core/analysis/analyse.ts'
import { describeData } from '../../../src-core/analysis/description.ts'
import { descriptionSpecSchema } from '../../../src-core/spec/description.ts'
import { analysisSpecSchema, checkSpecSchema, placeboSpecSchema } from '../../../src-core/spec/specs.ts'
import { tableOf } from '../../../src-core/data/table.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { commandFor } from '../../../src-core/report/command.ts'
import { disclose } from '../../../src-core/report/disclosure/disclose.ts'
import { exportReport } from '../../../src-core/report/export.ts'
import { methodsParagraph } from '../../../src-core/report/methods-paragraph.ts'
import { reportPlots } from '../../../src-core/report/plots/index.ts'
import { reportSpecSchema, TABLE_KINDS } from '../../../src-core/report/spec.ts'
import { reportTables } from '../../../src-core/report/tables/index.ts'
import { toClipboard } from '../../../src-core/report/writers/clipboard.ts'
import { plotToSvg } from '../../../src-core/report/writers/svg.ts'
import { checkDesign } from '../../../src-core/simulation/design-check.ts'
import { placeboLaws } from '../../../src-core/simulation/placebo.ts'
import { inline, tableFrom, upTo } from '../support/samples.ts'

/** Both ends of every planted name, and every planted code. */
export const MARK = /qzx|jvw|(?<![\d.])86753\d\d/i

export const codeOf = (state) => 8_675_300 + state
export const nameOf = (state, middle = '') => `Qzx${String.fromCharCode(97 + state)}${middle}jvw`

export const OPEN = reportSpecSchema.parse({ tables: TABLE_KINDS })
export const CLOSED = { ...OPEN, confidential: true }

/**
 * A panel whose states can be told by `state` (text), `sid` (a code), `coded` (value labels), `county`, `wave` (a
 * period of their own) and a dummy named after one. `rowsOf` gives a state's rows in each of four years.
 */
export function markedTable({ states = 12, treated = 1, middle = '', label = '', rowsOf = (state) => 3 + state } = {}) {
  const random = new Random('marked', states)
  const rows = upTo(states).flatMap((state) =>
    [2001, 2002, 2003, 2004].flatMap((year) => {
      const shock = random.normal()
      return upTo(rowsOf(state, year)).map((row) => ({
        state: nameOf(state, middle),
        sid: codeOf(state),
        coded: state + 1,
        county: `${nameOf(state, middle)} ${row % 2}`,
        neighbour: nameOf((state + row) % states, middle),
        [`in_${nameOf(2, middle)}`]: +(state === 2),
        year,
        wave: codeOf(year - 1950),
        law: +(state >= states - treated && year > 2002),
        group: ['low', 'high'][row % 2],
        age: 20 + random.below(5),
        x: random.normal(),
        y: shock + random.normal(),
      }))
    }),
  )
  const plain = tableFrom(rows)
  const valueLabels = Object.fromEntries(upTo(states).map((state) => [state + 1, nameOf(state, middle)]))
  const labelled = { coded: { valueLabels }, x: { label } }
  return tableOf(plain.names.map((name) => ({ ...plain.column(name), ...labelled[name] })))
}

const MODEL = { outcome: 'y', regressors: ['law', 'x'], fixedEffects: ['state', 'year'], cluster: ['state'] }
const data = { file: 'panel.csv' }

export function markedAnalysis(table, changes = {}) {
  const spec = analysisSpecSchema.parse({ ...MODEL, time: 'year', param: ['law'], draws: 39, ...changes })
  return { kind: 'test', name: '', data, spec, result: analyse(table, spec) }
}

export function markedDescription(table, changes = {}) {
  const spec = descriptionSpecSchema.parse({ columns: ['x'], by: 'group', draws: 19, ...changes })
  return { kind: 'describe', name: '', data, spec, result: describeData(table, spec) }
}

export async function markedCheck(table, analysis) {
  const spec = checkSpecSchema.parse({ analysis: { ...analysis, methods: ['cv1', 'cv3'] }, reps: 5, draws: 9 })
  return { kind: 'check', name: '', data, spec, result: await checkDesign(table, spec, inline) }
}

export async function markedPlacebo(table, analysis, changes = {}) {
  const shared = Object.entries(analysis).filter(([key]) => key in placeboSpecSchema.shape)
  const settings = { methods: ['cv1', 'cv3'], treated: [1, 3], reps: 8, draws: 9, ...changes }
  const spec = placeboSpecSchema.parse({ ...Object.fromEntries(shared), ...settings })
  return { kind: 'placebo', name: '', data, spec, result: await placeboLaws(table, spec, inline) }
}

/** Everything that can be written or copied of the items, by name. */
export async function exportsOf(items, spec, formats = ['text', 'csv', 'latex', 'html']) {
  const report = disclose(items, spec)
  const files = {
    json: JSON.stringify(report.items.map(({ result }) => result)),
    clipboard: JSON.stringify(toClipboard(reportTables(report))),
    plots: report.items
      .flatMap(reportPlots)
      .map((plot) => JSON.stringify(plot) + plotToSvg(plot))
      .join(),
    paragraphs: report.items.map((item) => methodsParagraph(item).text).join(),
    commands: report.items.map((item) => commandFor(item)).join(),
  }
  for (const format of formats) {
    const bytes = await exportReport(report, format, '1')
    files[format] = strFromU8(format === 'docx' ? unzipSync(bytes)['word/document.xml'] : bytes)
  }
  return files
}

/** The exports that hold a mark, each with the words around it. */
export function leaksIn(files) {
  return Object.entries(files).flatMap(([name, text]) => {
    const at = text.search(MARK)
    return at < 0 ? [] : [`${name}: ${text.slice(Math.max(0, at - 60), at + 40)}`]
  })
}
