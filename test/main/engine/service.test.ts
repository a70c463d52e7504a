import { readFileSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { analyse, readDataFile } from '../../../src-main/library.ts'
import { folderForProject } from '../../../src-main/engine/places.ts'
import { stepsBehind } from '../../../src-main/engine/runs/inputs.ts'
import { fileWith, MODEL, openFixture, panelCsv, settled, startEngine, temporaryFolder } from './support.ts'

const namesOf = async (engine) => (await engine.state()).project.analyses.map(({ name }) => name)

describe('from a file to a table', () => {
  it("gives the library's numbers, exports them, and brings everything back on reopening", async () => {
    const { engine, handleOf, home, service } = startEngine()
    const csv = fileWith('panel.csv', panelCsv())
    const handle = handleOf(csv)
    expect(await engine.previewImport(handle, {})).toMatchObject({ preview: { rows: 192 }, folder: home })
    await engine.importData(handle, {})
    const [{ id }] = (await engine.state()).project.analyses
    await engine.updateAnalysis(id, { outcome: 'y', cluster: [] })
    expect((await engine.state()).runs).toEqual({})

    await engine.updateAnalysis(id, MODEL)
    const before = await settled(engine)
    const { item } = await engine.saved(`test:${id}`)
    expect(item.result).toEqual(analyse((await readDataFile(csv)).table, MODEL))
    const latex = await engine.exportRuns([`test:${id}`], { digits: 3 }, 'latex')
    expect(latex.name).toMatch(/^y on treated.*\.tex$/)
    expect(new TextDecoder().decode(latex.bytes)).toContain(item.result.estimate.toFixed(3))
    const draws = await engine.exportDraws(`test:${id}`, 'wcr')
    expect(new TextDecoder().decode(draws.bytes).trim().split('\n')).toHaveLength(item.result.tests.wcr.draws + 1)
    expect(await engine.diagnostics()).not.toMatch(/panel|Zanzibar|treated|state|wildly-test/)
    service.close()

    const next = startEngine(home).engine
    const [recent] = await next.recentProjects()
    expect(recent).toMatchObject({ name: 'panel', location: join(home, 'panel.wildly'), missing: false })
    await next.openProject(recent.handle)
    const after = await next.state()
    expect(after.runs).toEqual(before.runs)
    expect(after.project).toEqual({ ...before.project, id: after.project.id, undo: undefined })
    expect((await next.saved(`test:${id}`)).item).toEqual(item)

    await next.closeProject()
    rmSync(recent.location)
    expect(await next.recentProjects()).toMatchObject([{ missing: true }])
    await expect(next.openProject(recent.handle)).rejects.toThrow(/cannot be found/)
    await next.forgetProject(recent.handle)
    expect(await next.recentProjects()).toEqual([])
  })

  it('opens an example to a finished analysis of data marked as simulated', async () => {
    const { engine } = startEngine()
    const { examples } = await engine.catalogue()
    await engine.openExample(examples[0].id)
    const { project, runs } = await engine.state()
    expect([project.data.simulated, project.analyses[0].name]).toEqual([true, examples[0].title])
    expect(Object.values(runs)).toMatchObject([{ running: false, saved: { stale: false } }])
  })

  it('keeps a project beside its data, unless they are an upload or in the temporary folder', () => {
    const path = fileWith('a.csv', '')
    expect(folderForProject({ path, uploaded: false }, 'home')).toBe('home')
    const elsewhere = temporaryFolder()
    for (const variable of ['TMPDIR', 'TEMP']) vi.stubEnv(variable, elsewhere)
    onTestFinished(() => void vi.unstubAllEnvs())
    expect(folderForProject({ path, uploaded: false }, 'home')).toBe(dirname(path))
    expect(folderForProject({ path, uploaded: true }, 'home')).toBe('home')
  })
})

describe('the grid', () => {
  it('shows the right cells across the edge of a chunk, with and without a filter', async () => {
    const { engine, handleOf } = startEngine()
    const edge = 2 ** 18
    const lines = Array.from({ length: edge + 5 }, (_, row) => `${row},g${row % 3}`)
    await engine.importData(handleOf(fileWith('long.csv', ['row,group', ...lines].join('\n'))), {})
    const steps = [
      { type: 'compute', name: 'next', expression: 'row + 1' },
      { type: 'filter', expression: 'group == "g0"' },
    ]
    await engine.setSteps(steps, 'Prepare')
    const shown = async (request) =>
      (await engine.rows({ count: 2, columns: ['row', 'group', 'next'], ...request })).columns.map(({ cells }) => cells)
    const expected = (rows) => [rows.map(String), rows.map((row) => `g${row % 3}`), rows.map((row) => `${row + 1}`)]
    expect(await shown({ start: edge - 1 })).toEqual(expected([edge - 1, edge]))
    expect(await shown({ start: (edge - 1) / 3, keptOnly: true })).toEqual(expected([edge - 1, edge + 2]))
    expect(await shown({ start: edge + 4 })).toEqual(expected([edge + 4]))
    expect(await shown({ start: edge + 9 })).toEqual(expected([]))
  })
})

describe('analyses', () => {
  it('are named, duplicated, moved and deleted, and each step is undone and redone', async () => {
    const { engine, id, test } = await openFixture()
    await engine.run(test, {})
    await settled(engine)
    const states = [await namesOf(engine)]
    const edits = [
      () => engine.duplicateAnalysis(id),
      () => engine.addAnalysis(),
      () => engine.renameAnalysis(id, ' =cap_% & <b>#1 '),
      () => engine.moveAnalysis(id, 99),
      () => engine.deleteAnalysis(id),
    ]
    for (const edit of edits) states.push(await edit().then(() => namesOf(engine)))
    expect(states.slice(-2)).toEqual([
      ['Main model (copy)', 'Analysis 3', '=cap_% & <b>#1'],
      ['Main model (copy)', 'Analysis 3'],
    ])
    const { project, runs } = await engine.state()
    expect(project.undo).toBe('Delete "=cap_% & <b>#1"')
    expect(runs).toEqual({ [`test:${project.analyses[0].id}`]: { running: false, saved: expect.anything() } })

    for (const names of states.toReversed().slice(1))
      expect(await engine.undo().then(() => namesOf(engine))).toEqual(names)
    expect((await engine.state()).runs).toMatchObject({ [test]: { running: false, saved: { stale: false } } })
    for (const names of states.slice(1)) expect(await engine.redo().then(() => namesOf(engine))).toEqual(names)
  })

  it('name no cluster in the methods paragraph under the confidentiality switch', async () => {
    const { engine, id, test } = await openFixture()
    const term = 'I(state == "s3")'
    await engine.updateAnalysis(id, { ...MODEL, regressors: [term, 'x'], param: [term] })
    await settled(engine)
    expect((await engine.methodsParagraph(test)).text).toContain('s3')
    await engine.updateReport({ spec: { confidential: true }, omitted: [] })
    expect((await engine.methodsParagraph(test)).text).not.toContain('s3')
  })

  it('follow the steps that they use and no others, and a stale result is never exported', async () => {
    const { engine, id, test } = await openFixture()
    await engine.run(test, {})
    const { project, runs } = await settled(engine)
    const steps = [...project.steps, { type: 'compute', name: 'unused', expression: 'log(x)' }]
    expect(await engine.setSteps(steps, 'Add column')).toEqual(['"unused" is missing in 2 rows.'])
    expect((await engine.state()).runs).toEqual(runs)

    await engine.setSteps([...steps, { type: 'filter', expression: 'year > 2000' }], 'Add filter')
    expect((await engine.state()).runs[test]).toMatchObject({ running: true, saved: { stale: true } })
    await expect(engine.exportRuns([test], {}, 'csv')).rejects.toThrow(/out of date/)
    expect((await settled(engine)).project.data.keptRows).toBe(168)
    expect((await engine.saved(test)).item.result.n).toBe(168)
    const grid = await engine.rows({ start: 0, count: 2, columns: ['year'], keptOnly: true })
    expect(grid).toMatchObject({ total: 168, rows: [12, 13] })

    await engine.undo()
    expect((await engine.state()).runs).toEqual(runs)
    expect(await engine.summary('year')).toMatchObject({ rows: 192, distinct: 8 })

    await engine.updateAnalysis(id, { ...MODEL, outcome: 'note' })
    expect((await settled(engine)).runs[test]).toMatchObject({ failure: { kind: 'user' }, saved: { stale: true } })
    await engine.undo()
    expect((await engine.state()).runs).toEqual(runs)
  })

  it('keep their old result when cancelled, and the last of quick edits wins', async () => {
    const { engine, id, test } = await openFixture()
    const old = await engine.saved(test)
    await engine.updateAnalysis(id, { ...MODEL, methods: ['wr'], draws: 10_000_000 })
    expect(await engine.distinctValues('state', { limit: 1 })).toMatchObject({ total: 12 })
    await engine.cancel(test)
    expect((await engine.state()).runs[test]).toMatchObject({ running: false, saved: { stale: true } })
    expect(await engine.saved(test)).toEqual(old)

    await Promise.all([1, 2, 3].map((value) => engine.updateAnalysis(id, { ...MODEL, null: value })))
    expect((await settled(engine)).runs[test].saved.stale).toBe(false)
    expect((await engine.saved(test)).item.result.null).toBe(3)
  })
})

describe('a request that is refused changes nothing', () => {
  it('be it a faulty step, a bad setting or a path in place of a handle', async () => {
    const { engine, id, path } = await openFixture()
    const before = await engine.state()
    const bytes = readFileSync(path)
    const uses = { type: 'filter', expression: 'big > 0' }
    await expect(engine.setSteps([uses], 'Add')).rejects.toThrow(/no column named "big"/)
    await expect(engine.updateAnalysis(id, { ...MODEL, level: 95 })).rejects.toThrow(/"level" is not valid/)
    await expect(engine.renameAnalysis(id, ' ')).rejects.toThrow(/needs a name/)
    await expect(engine.rows({ start: 0, count: 1e6, columns: [] })).rejects.toThrow(/"count" is not valid/)
    await expect(engine.openProject(path)).rejects.toThrow(/Choose it again/)
    await expect(engine.previewImport(fileWith('a.csv', 'a\n1'), {})).rejects.toThrow(/Choose it again/)
    expect(await engine.state()).toEqual(before)
    expect(readFileSync(path).equals(bytes)).toBe(true)

    await engine.setSteps([...before.project.steps, uses], 'Add')
    await expect(engine.setSteps([uses], 'Remove')).rejects.toThrow(/"Keep rows where big > 0" would no longer work/)
  })
})

describe('Save As', () => {
  it('carries on in the new file, with undo, and leaves the old one free and unchanged', async () => {
    const { engine, service, path } = await openFixture()
    await engine.addAnalysis({}, 'Before')
    const bytes = readFileSync(path)
    await service.saveAs(join(temporaryFolder(), 'second.wildly'))
    await engine.undo()
    expect([(await engine.state()).project.name, await namesOf(engine)]).toEqual(['second', ['Main model']])
    expect(readFileSync(path).equals(bytes)).toBe(true)
    await expect(startEngine().open(path)).resolves.toBeUndefined()
  })
})

describe('the steps behind a result', () => {
  const compute = (name, expression) => ({ type: 'compute', name, expression })

  it('are followed through other steps, filters, changes of kind, event indicators and backticks', () => {
    const steps = [
      { type: 'kind', column: 'raw', kind: 'number' },
      compute('odd`name', 'raw + 1'),
      compute('other', 'raw + 2'),
      compute('adult', 'age > 17'),
      { type: 'filter', expression: 'adult' },
      { type: 'treatment', name: 'law', group: 'g', time: 't', starts: [], events: { before: 2, after: 1 } },
      compute('later', 'law + 1'),
    ]
    const found = stepsBehind({ outcome: 'log(`odd``name`)', regressors: ['law_lag1'] }, steps)
    expect(found.map((step) => steps.indexOf(step))).toEqual([0, 1, 3, 4, 5])
  })
})

it('names an analysis after its content until the user names it', async () => {
  const { engine, handleOf } = startEngine()
  await engine.importData(handleOf(fileWith('panel.csv', panelCsv())), {})
  const [{ id }] = (await engine.state()).project.analyses
  const draft = { outcome: 'y', param: ['treated'], regressors: ['treated'] }
  await engine.updateAnalysis(id, draft)
  const copy = await engine.duplicateAnalysis(id)
  expect(await namesOf(engine)).toEqual(['y on treated', 'y on treated (2)'])
  await engine.renameAnalysis(id, 'Main')
  for (const edited of [id, copy]) await engine.updateAnalysis(edited, { ...draft, where: 'y > 0' })
  expect(await namesOf(engine)).toEqual(['Main', 'y on treated, y > 0'])
})
