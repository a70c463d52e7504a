import { expect, it } from 'vitest'
import { describe as describeTable, readDataFile } from '../../../src-main/library.ts'
import { pupils } from '../../core/support/trial.ts'
import { toCsv } from '../../e2e/support/data.ts'
import { fileWith, wildly, wildlyJson } from './harness.ts'

const FILE = fileWith('trial.csv', toCsv(pupils()))
const BALANCE = ['describe', FILE, '--columns', 'base,age', '--by', 'treated', '--cluster', 'g', '--draws', '99']
const SPLIT = ['test', FILE, '--model', 'score ~ treated', '--param', 'treated', '--cluster', 'g', '--split-by', 'boy']

it("describe gives the library's balance, and still lists the columns", async () => {
  const { rows, columns, balance } = await wildlyJson(...BALANCE)
  const { table } = await readDataFile(FILE)
  const spec = { columns: ['base', 'age'], by: 'treated', cluster: ['g'], draws: 99 }
  expect(balance).toEqual(describeTable(table, spec).balance)
  expect(rows).toBe(table.rows)
  expect(columns).toMatchObject(spec.columns.map((name) => ({ name, kind: 'number', missing: 0 })))
})

it('a balance table is one rectangle in CSV, and names the command that makes it in HTML', async () => {
  const csv = (await wildly(...BALANCE, '--format', 'csv')).stdout.trim().split('\r\n')
  expect(csv.map((line) => line.split(',')[0])).toEqual(['name', 'base', 'age'])
  const html = (await wildly(...BALANCE, '--format', 'html')).stdout.replace(/ \\\n +/g, ' ')
  expect(html).toContain('--columns base,age --by treated --cluster g --draws 99')
})

it('a confidential description has no least or greatest value', async () => {
  expect(JSON.stringify(await wildlyJson('describe', FILE, '--confidential'))).not.toMatch(/"(min|max|fewest)"/)
})

it('test splits by a column, and prints the labels that it is given', async () => {
  const { groups, difference } = await wildlyJson(...SPLIT, '--methods', 'cv1')
  expect(groups.map(({ value }) => value)).toEqual([0, 1])
  expect(difference.estimate).toBeCloseTo(groups[1].estimate - groups[0].estimate, 10)
  const labels = ['--label', 'score=Score (mean = 0)', '--label', 'boy:0=Girls', '--label', 'boy:1=Boys']
  const { stdout } = await wildly(...SPLIT, '--methods', 'cv1', ...labels)
  expect(stdout).toMatch(/Outcome: Score \(mean = 0\) +All +Girls +Boys +Difference/)
  expect(await wildly(...SPLIT, '--label', 'score')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--label'),
  })
})
