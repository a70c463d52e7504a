import { basename } from 'node:path'
import type { EngineApi } from '../../../src-core/port/engine-api.ts'
import { UserError } from '../../../src-core/contract/errors.ts'
import { worded } from '../../../src-core/contract/message.ts'
import type { RunId, RunKind, SavedRun } from '../../../src-core/port/project.ts'
import { parseSpec } from '../../../src-core/contract/spec.ts'
import { disclose } from '../../../src-core/report/disclosure/disclose.ts'
import type { CoreItem } from '../../../src-core/report/model.ts'
import { isAutomaticName } from '../../../src-core/report/names.ts'
import { EXPORT_FORMATS, reportSpecSchema } from '../../../src-core/report/spec.ts'
import { safeName } from '../places.ts'
import { withNameParts } from '../project/format-1-results.ts'
import { partsOf } from '../project/records.ts'
import type { Options } from '../runs/plan.ts'
import type { Session } from '../session.ts'
import { runAlone } from '../threads/lane.ts'

function savedRun(session: Session, id: RunId): { options: Options; core: CoreItem } | undefined {
  const run = session.runs.results().get(id)
  if (!run) return undefined
  const { options, inputs: _inputs, ...request } = run
  if (request.kind === 'simulate') return { options, core: { ...request, name: 'Lab' } }
  if (request.kind === 'experiment') {
    return { options, core: { ...request, name: `${request.result.paper}, ${request.result.exhibit}` } }
  }
  const project = session.requireProject()
  const filters = project.document.steps.flatMap((step) => (step.type === 'filter' ? [step.expression] : []))
  const added = [...project.tablesOf().values()].map(({ fileName, checksum }) => ({ file: fileName, checksum }))
  const data = { file: basename(project.path), checksum: project.data.checksum, added, filters }
  if (request.kind === 'describe') return { options, core: { ...request, data, name: 'Summary and balance' } }
  const { name, draft } = project.analysis(partsOf(id).owner)
  const saved = request.kind === 'test' ? { ...request, result: withNameParts(request.result) } : request
  return { options, core: { ...saved, data, name, hasAutomaticName: isAutomaticName(name, draft) } }
}

/** A number that no longer follows from the data and the model must not reach a paper. */
function currentItem(session: Session, id: RunId): CoreItem {
  const item = savedRun(session, id)?.core
  if (!item) throw new UserError('There is no result to export yet.', 'Run it first.')
  if (!session.runs.stateOf(id).saved?.stale) return item
  throw new UserError(
    `A result of "${item.name}" is out of date: its data, its model or the version of Wildly has changed.`,
    'Run it again, or leave it out of the report.',
  )
}

/** Placebo laws leave the really treated rows out, unless told otherwise. */
async function withRealTreatment(session: Session, id: RunId, options: Options): Promise<Options> {
  const { kind, owner } = partsOf(id)
  if (kind !== 'placebo' || options.realTreatment !== undefined) return options
  const test: RunId = `test:${owner}`
  await session.runs.start(test, {})
  const run = session.runs.results().get(test)
  if (run?.kind !== 'test' || session.runs.stateOf(test).saved?.stale) {
    throw new UserError('Placebo laws need a finished analysis.', 'Make the analysis run, then try again.')
  }
  const isTreatment = run.result.diagnostics.treatedClusters !== undefined
  return isTreatment ? { ...options, realTreatment: run.spec.param[0] } : options
}

/** A design check is of the test on the verdict's card, which the verification may have replaced. */
function withVerifiedTest(session: Session, id: RunId, options: Options): Options {
  const { kind, owner } = partsOf(id)
  const run = session.runs.results().get(`test:${owner}`)
  const isReplaced = run?.kind === 'test' && run.result.verdict.verification?.replaced !== undefined
  return kind === 'check' && isReplaced ? { ...options, verify: true } : options
}

/** Running, reading and exporting results. */
export function resultsApi(session: Session) {
  return {
    async run(id, options) {
      await session.inTurn(() => {})
      void session.runs.start(id, await withRealTreatment(session, id, withVerifiedTest(session, id, options)))
      session.announce()
    },

    verify(id) {
      session.runs.verify(id)
      session.announce()
      return Promise.resolve()
    },

    cancel(id) {
      session.runs.stop(id)
      session.announce()
      return Promise.resolve()
    },

    saved<Kind extends RunKind>(id: RunId<Kind>) {
      const saved = savedRun(session, id)
      return Promise.resolve((saved && { ...saved, item: worded(saved.core) }) as SavedRun<Kind> | undefined)
    },

    async exportRuns(ids, layout, format) {
      const spec = parseSpec(reportSpecSchema, layout)
      const disclosure = disclose(
        ids.map((id) => currentItem(session, id)),
        spec,
      )
      const { items } = disclosure
      if (items.length === 0) throw new UserError('There is nothing to export.', 'Put a finished result in the report.')
      const title =
        spec.title || (items.length === 1 ? items[0].name || 'Report' : (session.state().project?.name ?? 'Lab'))
      const bytes = await session.errands.run('report.report', [disclosure, format])
      return { name: `${safeName(title)}.${EXPORT_FORMATS[format].extension}`, bytes }
    },

    async exportDraws(id, method) {
      const item = currentItem(session, id)
      if (item.kind !== 'test') throw new UserError('Only an analysis has draws to export.', 'Choose one of its tests.')
      const project = session.requireProject()
      const { spec } = project.document.report
      const { exposure } = item.result
      const options = { storage: project.storage, signal: session.closing.signal }
      const bytes = await runAlone(
        'analysis.draws',
        [project.reference(), item.spec, method, { exposure }, spec],
        options,
      )
      const [{ name }] = disclose([item], spec).items
      return { name: `${safeName(name || 'Analysis')} ${safeName(method)} draws.csv`, bytes }
    },

    async methodsParagraph(id) {
      const item = currentItem(session, id)
      const spec = session.state().project?.report.spec ?? reportSpecSchema.parse({})
      return session.errands.run('report.paragraph', [disclose([item], spec).items[0]])
    },
  } satisfies Partial<EngineApi>
}
