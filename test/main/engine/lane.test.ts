import { once } from 'node:events'
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { analysisSpecSchema } from '../../../src-core/spec/specs.ts'
import { OpenProject } from '../../../src-main/engine/open-project.ts'
import { openProjectFile } from '../../../src-main/engine/project/project-file.ts'
import { copyOfFixture, MODEL } from './support.ts'

async function openWithLog() {
  const project = new OpenProject(openProjectFile(await copyOfFixture()))
  onTestFinished(() => project.close())
  const loaded = []
  const loadColumn = (position) => {
    loaded.push(project.data.columns[position].name)
    return project.storage.loadColumn(position)
  }
  const options = { storage: { loadColumn } }
  const test = (changes) =>
    project.analyses.run(
      'analysis.test',
      [project.reference(), analysisSpecSchema.parse({ ...MODEL, ...changes })],
      options,
    )
  return { project, loaded, test, options }
}

afterEach(() => vi.unstubAllGlobals())

describe('a lane', () => {
  it('loads each column of the model and of its review once, and a thread that dies costs one job', async () => {
    const { loaded, test } = await openWithLog()
    const started = once(process, 'worker')
    const first = await test({})
    await test({ level: 0.9 })
    expect(loaded.toSorted()).toEqual(['note', 'state', 'treated', 'x', 'y', 'year'])

    const [thread] = await started
    const doomed = test({ methods: ['wr'], draws: 10_000_000 })
    const next = test({})
    setImmediate(() => thread.terminate())
    await expect(doomed).rejects.toThrow(/stopped before it had finished/)
    expect(await next).toEqual(first)
  })

  it('runs its jobs in line where there is no shared memory', async () => {
    const { project, options } = await openWithLog()
    vi.stubGlobal('SharedArrayBuffer', undefined)
    const threads = vi.fn()
    process.once('worker', threads)
    expect(await project.views.run('data.summary', [project.reference(), 'year'], options)).toMatchObject({
      distinct: 8,
    })
    expect(threads).not.toHaveBeenCalled()
  })
})
