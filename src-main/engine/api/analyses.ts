import { randomUUID } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import type { EngineApi } from '../../../src-core/port/engine-api.ts'
import { UserError } from '../../../src-core/contract/errors.ts'
import type { Analysis, AnalysisDraft } from '../../../src-core/port/project.ts'
import { parseSpec } from '../../../src-core/contract/spec.ts'
import { isAutomaticName, nameAfterContent } from '../../../src-core/report/names.ts'
import { layoutSchema } from '../project/records.ts'
import type { Session } from '../session.ts'

export function newAnalysis(name: string, draft: AnalysisDraft = {}): Analysis {
  return { id: randomUUID(), name, draft }
}

function freeName(analyses: readonly Analysis[], nameFor: (attempt: number) => string): string {
  for (let attempt = 1; ; attempt++)
    if (!analyses.some(({ name }) => name === nameFor(attempt))) return nameFor(attempt)
}

/** The draft's content as a name, with a number if one of the `others` has the same. */
function contentName(draft: AnalysisDraft, others: readonly Analysis[]): string | undefined {
  const name = nameAfterContent(draft)
  return name && freeName(others, (attempt) => (attempt > 1 ? `${name} (${attempt})` : name))
}

function numberedName(all: readonly Analysis[]): string {
  return freeName(all, (attempt) => `Analysis ${all.length + attempt}`)
}

function nameOfCopy({ name, draft }: Analysis, all: readonly Analysis[]): string {
  const ofContent = isAutomaticName(name, draft) ? contentName(draft, all) : undefined
  return ofContent ?? freeName(all, (attempt) => `${name} (copy${attempt > 1 ? ` ${attempt}` : ''})`)
}

/** A name that the user did not give follows the draft. */
function nameAfterEdit(analysis: Analysis, draft: AnalysisDraft, all: readonly Analysis[]): string {
  const { name } = analysis
  if (!isAutomaticName(name, analysis.draft) || nameAfterContent(analysis.draft) === nameAfterContent(draft))
    return name
  const others = all.filter((other) => other !== analysis)
  return contentName(draft, others) ?? numberedName(others)
}

/** Edits of the analyses and the report's layout, and undo. */
export function analysesApi(session: Session) {
  const all = () => session.requireProject().document.analyses

  const withAnalysis = <Result>(id: string, change: (analysis: Analysis, index: number) => Result) =>
    session.inTurn(() => {
      const analysis = session.requireProject().analysis(id)
      return change(analysis, all().indexOf(analysis))
    })

  const insert = (change: string, index: number, analysis: Analysis) => {
    session.edit(change, { analyses: all().toSpliced(index, 0, analysis) })
    return analysis.id
  }

  const amend = (id: string, verb: string, changesTo: (analysis: Analysis) => Partial<Analysis>) =>
    withAnalysis(id, (analysis, index) => {
      const amended = { ...analysis, ...changesTo(analysis) }
      if (isDeepStrictEqual(amended, analysis)) return
      session.edit(`${verb} "${analysis.name}"`, { analyses: all().with(index, amended) })
    })

  const travel = (direction: 'undo' | 'redo') =>
    session.inTurn(() => {
      const { history, document } = session.requireProject()
      history.step(direction, document, (restored) => session.save(restored))
      session.announce()
    })

  return {
    addAnalysis: (draft, name) =>
      session.inTurn(() => {
        const given = name?.trim() || contentName(draft ?? {}, all()) || numberedName(all())
        return insert(`Add "${given}"`, all().length, newAnalysis(given, draft))
      }),

    duplicateAnalysis: (id) =>
      withAnalysis(id, (original, index) =>
        insert(`Duplicate "${original.name}"`, index + 1, newAnalysis(nameOfCopy(original, all()), original.draft)),
      ),

    updateAnalysis: (id, draft) =>
      amend(id, 'Change', (analysis) => ({ draft, name: nameAfterEdit(analysis, draft, all()) })),

    async renameAnalysis(id, name) {
      if (!name.trim()) throw new UserError('An analysis needs a name.', 'Type one.')
      await amend(id, 'Rename', () => ({ name: name.trim() }))
    },

    moveAnalysis: (id, to) =>
      withAnalysis(id, (analysis, from) => {
        const index = Math.max(0, Math.min(to, all().length - 1))
        if (index === from) return
        session.edit(`Move "${analysis.name}"`, { analyses: all().toSpliced(from, 1).toSpliced(index, 0, analysis) })
      }),

    deleteAnalysis: (id) =>
      withAnalysis(id, ({ name }, index) => session.edit(`Delete "${name}"`, { analyses: all().toSpliced(index, 1) })),

    updateReport: (layout) =>
      session.inTurn(() => {
        const report = parseSpec(layoutSchema, layout)
        if (!isDeepStrictEqual(report, session.requireProject().document.report)) {
          session.edit('Change the report', { report })
        }
      }),

    undo: () => travel('undo'),
    redo: () => travel('redo'),
  } satisfies Partial<EngineApi>
}
