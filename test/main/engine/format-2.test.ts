import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { readProject } from '../../../src-main/engine/project/read-project.ts'
import { cellsOf } from '../../core/data/helpers.ts'
import { fileWith, settled, startEngine } from './support.ts'

/** A wide file with another appended and laws joined, steps of most kinds, an analysis, its check and a summary. */
const copyOfFixture = () => fileWith('study.wildly', readFileSync(join(import.meta.dirname, 'format-2.wildly')))

it('a project of format 2 opens with its tables, steps and results, and gives its estimate again', async () => {
  const { engine, open } = startEngine()
  await open(copyOfFixture())
  const { project, runs } = await engine.state()
  expect(project.notice).toBeUndefined()
  expect(project.steps.map(({ type }) => type).join(' ')).toBe(
    'append long join recode mean lag compute treatment filter',
  )
  expect(project.data).toMatchObject({
    rows: 60,
    keptRows: 48,
    added: [{ fileName: 'more.csv' }, { fileName: 'laws.csv' }],
  })
  expect(
    Object.keys(runs)
      .map((id) => id.split(':')[0])
      .sort(),
  ).toEqual(['check', 'describe', 'test'])

  const [{ id, draft }] = project.analyses
  const { estimate } = (await engine.saved(`test:${id}`)).item.result
  await engine.updateAnalysis(id, { ...draft, methods: ['cv3'] })
  await settled(engine)
  expect((await engine.saved(`test:${id}`)).item.result).toMatchObject({
    estimate: expect.closeTo(estimate, 10),
    tests: { cv3: expect.anything() },
  })
})

it('the command line gets its prepared table', () => {
  const { table, close } = readProject(copyOfFixture())
  const column = (name) => cellsOf(table.column(name))
  expect(column('passed').slice(0, 5)).toEqual([0, 0, 0, 1, 1])
  expect(column('before').slice(55)).toEqual([null, ...column('wage').slice(55, 59)])
  expect(column('file').slice(49, 51)).toEqual(['wages.csv', 'more.csv'])
  close()
})
