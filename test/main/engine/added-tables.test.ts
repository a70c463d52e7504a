import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { readProject } from '../../../src-main/engine/project/read-project.ts'
import { stepsBehind } from '../../../src-main/engine/runs/inputs.ts'
import { filesHolding, fileWith, MODEL, openFixture, panelCsv, settled, temporaryFolder } from './support.ts'

const ON = [{ column: 'state', other: 'state' }]

/** A row for each of the first `count` states. `secret` marks the file's bytes. */
function statesCsv({ count = 12, scale = 1, secret = 'Ouagadougou' } = {}) {
  const rows = Array.from({ length: count }, (_, state) => `s${state},${scale * (state % 5)},${secret}${state}\n`)
  return fileWith('states.csv', `state,tax,capital\n${rows.join('')}`)
}

async function withJoin() {
  const opened = await openFixture()
  const { engine, handleOf } = opened
  const { steps } = (await engine.state()).project
  const joinOf = async (path) => {
    const { id, fileName } = await engine.addTable(handleOf(path), {})
    return { type: 'join', table: id, file: fileName, on: ON }
  }
  const step = await joinOf(statesCsv())
  await engine.setSteps([...steps, step], 'Add join')
  return { ...opened, steps, step, joinOf }
}

it('a join is previewed, run, rerun with a newer file, and undone', async () => {
  const { engine, id, test, steps, joinOf } = await withJoin()
  await engine.updateAnalysis(id, { ...MODEL, regressors: ['tax'], param: ['tax'], methods: ['cv1'] })
  const estimate = async () => (await settled(engine)) && (await engine.saved(test)).item.result.estimate
  const first = await estimate()

  const partial = await joinOf(statesCsv({ count: 11 }))
  const { join: report } = await engine.previewStep(partial, 1)
  expect(report).toMatchObject({ rows: 192, matched: 176, unmatched: { listed: [{ key: 'state = "s11"', rows: 16 }] } })
  expect((await engine.columnsBefore(1)).at(-1).name).toBe('big')

  await engine.setSteps([...steps, await joinOf(statesCsv({ scale: 2 }))], 'Edit join')
  expect(await estimate()).toBeCloseTo(first / 2, 12)
  await engine.dropUnusedTables()
  await engine.undo()
  expect(await estimate()).toBe(first)
  expect((await engine.summary('tax')).numbers.max).toBe(4)
  await expect(engine.previewStep(partial, 1)).rejects.toThrow(/no longer holds the data/)
})

it('added tables go with Save As and Replace data, and are erased once nothing can bring them back', async () => {
  const { engine, service, handleOf, path, steps, joinOf } = await withJoin()
  await joinOf(statesCsv({ secret: 'Timbuktu' }))
  const copy = join(temporaryFolder(), 'copy.wildly')
  await service.saveAs(copy)
  expect([path, copy].map((file) => readFileSync(file).includes('Timbuktu'))).toEqual([false, false])

  await engine.replaceData(handleOf(fileWith('newer.csv', panelCsv({ perCell: 3 }).replaceAll('s11,', 's12,'))), {})
  const { data } = (await settled(engine)).project
  expect(data.stepNotes[1].join(' ')).toMatch(/Matched 264 of 288 rows.*state = "s12"/)
  const read = readProject(copy)
  expect([read.table.column('tax').values[4], read.notes, read.added[0].file]).toEqual([
    4,
    data.stepNotes[1],
    'states.csv',
  ])
  read.close()

  await engine.setSteps(steps, 'Remove join')
  expect(filesHolding(dirname(copy), 'Ouagadougou')).toEqual([copy])
  await engine.closeProject()
  expect(filesHolding(dirname(copy), 'Ouagadougou')).toEqual([])
})

it('the grid and the count of rows follow an append and a reshape', async () => {
  const { engine, handleOf } = await openFixture()
  const { id } = await engine.addTable(handleOf(fileWith('more.csv', 'state,v1,v2\ns99,5,7\n')), {})
  const steps = [
    { type: 'append', table: id, file: 'more.csv' },
    { type: 'long', stubs: ['v'], name: 'wave' },
  ]
  await engine.setSteps(steps, 'Add')
  const { data } = (await engine.state()).project
  expect([data.rows, data.keptRows, data.columns.at(-1).name]).toEqual([386, 386, 'v'])
  const { columns } = await engine.rows({ start: 383, count: 5, columns: ['state', 'v'] })
  expect(columns.map(({ cells }) => cells)).toEqual([
    ['s11', 's99', 's99'],
    [null, '5', '7'],
  ])
})

it('a result depends on all that comes before a reshape, and on a new grouping that the review would read', () => {
  const steps = [
    { type: 'kind', column: 'wage2001', kind: 'number' },
    { type: 'long', stubs: ['wage'], name: 'year' },
    { type: 'compute', name: 'double', expression: '2 * wage' },
    { type: 'compute', name: 'region', expression: 'floor(fips / 10)' },
  ]
  expect(stepsBehind({ outcome: 'wage' }, steps)).toEqual(steps.toSpliced(2, 1))
})
