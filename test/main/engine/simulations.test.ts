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
