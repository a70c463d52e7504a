import { isDeepStrictEqual } from 'node:util'
import { FailureError, type EngineApi } from '../../../src-core/port/engine-api.ts'
import { UserError } from '../../../src-core/contract/errors.ts'
import { describeStep, type Step } from '../../../src-core/data/steps.ts'
import type { Session } from '../session.ts'

async function setSteps(session: Session, steps: readonly Step[], change: string): Promise<string[]> {
  const project = session.requireProject()
  project.requireWritable()
  const { document, storage } = project
  if (isDeepStrictEqual(steps, document.steps)) return []
  const isNew = (step: Step) => !document.steps.some((old) => isDeepStrictEqual(old, step))
  const fresh = [...steps.keys()].filter((index) => isNew(steps[index]))
  const { prepared, notes } = await project.views.run('data.prepare', [project.reference(steps), fresh], { storage })
  if (prepared.brokenStep) {
    const { index, failure } = prepared.brokenStep
    if (fresh.includes(index)) throw new FailureError(failure)
    // Steps that newer data broke may be mended one at a time.
    if (!document.prepared.brokenStep) {
      throw new UserError(
        `The step "${describeStep(steps[index])}" would no longer work: ${failure.problem}`,
        'Change or remove that step first.',
      )
    }
  }
  session.edit(change, { steps, prepared })
  return notes
}

/** Looking at the data, and preparing them. */
export function dataApi(session: Session) {
  const open = () => {
    const project = session.requireProject()
    return { views: project.views, data: project.reference(), options: { storage: project.storage } }
  }

  return {
    async rows(request) {
      const { views, data, options } = open()
      return views.run('data.rows', [data, request], options)
    },
    async summary(column) {
      const { views, data, options } = open()
      return views.run('data.summary', [data, column], options)
    },
    async distinctValues(column, search) {
      const { views, data, options } = open()
      return views.run('data.distinct', [data, column, search], options)
    },
    async suggestRoles() {
      const { views, data, options } = open()
      return views.run('data.roles', [data], options)
    },
    async columnsBefore(index) {
      const project = session.requireProject()
      const data = project.reference(project.reference().steps.slice(0, index))
      const { prepared } = await project.views.run('data.prepare', [data, []], { storage: project.storage })
      return prepared.columns
    },
    async previewStep(step, index) {
      const project = session.requireProject()
      const data = project.reference([...project.document.steps.slice(0, index), step])
      return project.views.run('data.preview', [data], { storage: project.storage })
    },
    setSteps: (steps, change) => session.inTurn(() => setSteps(session, steps, change)),
  } satisfies Partial<EngineApi>
}
