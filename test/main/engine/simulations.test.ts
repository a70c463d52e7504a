import { describe, expect, it } from 'vitest'
import { simulate } from '../../../src-main/library.ts'
import { fileWith, MODEL, openFixture, panelCsv, settled, startEngine, until } from './support.ts'

const LAB = { design: 'treatment', clusters: 10, methods: ['cv1', 'wcr'], reps: 300, draws: 99 }

describe('simulations', () => {
  it('on the data are saved in the project, and go stale with their analysis without running again', async () => {
    const { engine, open, id, path } = await openFixture()
    await engine.run(`check:${id}`, { reps: 100, draws: 99, methods: ['cv1'] })
    await engine.run(`placebo:${id}`, { reps: 100, treated: [2], methods: ['cv1'] })
    await settled(engine)
    await engine.closeProject()
    await open(path)
    const check = await engine.saved(`check:${id}`)
    const placebo = await engine.saved(`placebo:${id}`)
    expect(Object.keys(check.item.result.runs[0].rates)).toEqual(['cv1'])
    expect(placebo.item.spec).toMatchObject({ realTreatment: 'treated', draws: 399, cluster: ['state'] })

    await engine.updateAnalysis(id, { ...MODEL, where: 'year > 2000' })
    expect((await engine.state()).runs[`check:${id}`]).toMatchObject({ running: false, saved: { stale: true } })
    await engine.undo()
    expect((await engine.state()).runs[`placebo:${id}`].saved.stale).toBe(false)
  })

  it('keep the placebo laws that were done when cancelled, and run them anew when asked again', async () => {
    const { engine, id } = await openFixture()
    const run = `placebo:${id}`
    const options = { reps: 50_000_000, treated: [4], methods: ['cv1'], start: undefined }
    const reported = []
    engine.on('progress', (_id, { partial }) => partial?.runs.length && reported.push(partial))
    await engine.run(run, options)
    await until(() => reported.length > 0)
    await engine.cancel(run)
    const { result } = (await engine.saved(run)).item
    expect(result).toEqual({ ...reported.at(-1), stopped: true })
    await engine.run(run, options)
    expect((await engine.state()).runs[run].running).toBe(true)
  })

  it('verify a verdict in the background, and save it with the answer to a finding', async () => {
    const { engine, open, id, path } = await openFixture()
    const run = `test:${id}`
    await engine.updateAnalysis(id, { ...MODEL, fixedEffects: ['state', 'year'], draws: 59, accept: ['few-draws'] })
    await settled(engine)
    const instant = (await engine.saved(run)).item.result
    await engine.verify(run)
    expect((await engine.state()).runs[run]).toMatchObject({ running: false, verifying: true, saved: { stale: false } })
    await until(async () => !(await engine.state()).runs[run].verifying)
    await engine.closeProject()
    await open(path)
    const { spec, result } = (await engine.saved(run)).item
    expect([spec.verify, spec.accept, (await engine.state()).runs[run].saved.stale]).toEqual([
      true,
      ['few-draws'],
      false,
    ])
    expect(result.tests).toMatchObject(instant.tests)
    expect(result.verdict.verification.reps).toBeGreaterThan(1000)
  })

  it('in the Lab send partial results, can be cancelled, match one thread, and join the next project', async () => {
    const { engine, handleOf } = startEngine()
    const partials = []
    engine.on('progress', (_id, { partial }) => partial && partials.push(partial))
    await engine.run('simulate:lab', { ...LAB, reps: 50_000_000 })
    // Blocks count in order, so a partial result is empty until the first block is in.
    const { runs } = await until(() => partials.find((partial) => partial.runs.length > 0))
    expect(runs[0].reps).toBeLessThan(50_000_000)
    await engine.cancel('simulate:lab')
    expect((await engine.state()).runs).toEqual({})

    await engine.run('simulate:lab', LAB)
    await settled(engine)
    await engine.importData(handleOf(fileWith('panel.csv', panelCsv())), {})
    expect((await engine.saved('simulate:lab')).item.result).toEqual(await simulate(LAB, { threads: 1 }))
  })
})
