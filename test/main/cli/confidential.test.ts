import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { SECRET, STATES } from '../../core/report/fixtures.ts'
import { fileWith, FOLDER, PANEL_CSV, PANEL_FILE, wildly } from './harness.ts'

const DUMMIES = [PANEL_FILE, '--model', 'y ~ x + state', '--cluster', 'code', '--methods', 'cv1,cv3']

/** The command names a state without the switch, and none with it. */
async function confidentialRun(...args: string[]) {
  const open = await wildly(...args)
  const closed = await wildly(...args, '--confidential')
  expect(open.stdout + open.stderr).toContain(SECRET)
  expect(closed.stdout + closed.stderr).not.toContain(SECRET)
  expect(closed.code).toBe(open.code)
  return closed
}

it.each(['text', 'json', 'html'])('a tested level of another column is not named in %s', async (format) => {
  const { code } = await confidentialRun('test', ...DUMMIES, '--param', `state${STATES[5]}`, '--format', format)
  expect(code).toBe(0)
})

it('an error keeps the sentence that quotes no data', async () => {
  const { stderr } = await confidentialRun('test', ...DUMMIES, '--param', 'z')
  expect(stderr).toMatch(/"z" is not among the coefficients.* without --confidential/)
  const byCode = [PANEL_FILE, '--model', 'y ~ factor(code)', '--cluster', 'state', '--param', 'z', '--confidential']
  expect((await wildly('test', ...byCode)).stderr).not.toContain('7101')
})

it('an error that quotes no data is left whole', async () => {
  const args = ['test', PANEL_FILE, '--model', 'y ~ code | state', '--cluster', 'state', '--param', 'code']
  expect(await wildly(...args, '--confidential')).toEqual(await wildly(...args))
})

it('what reading the file has to say is withheld', async () => {
  const model = ['--model', 'y ~ x', '--cluster', 'state', '--param', 'x', '--methods', 'cv1']
  const withWord = fileWith('word.csv', `${PANEL_CSV}"${STATES[0]}",7100,2000,0,${SECRET},1,1,1\n`)
  expect((await confidentialRun('test', withWord, ...model)).stderr).toContain('wildly describe')
  const broken = fileWith('broken.csv', `${PANEL_CSV}"${STATES[0]}",1,2,3,4,5,6,7,8,9\n${PANEL_CSV}`)
  const { code, stderr } = await wildly('test', broken, ...model, '--confidential')
  expect([code, stderr]).toEqual([2, expect.stringContaining('may quote its cells')])
})

it('draws are sorted, and plots name no one', async () => {
  const draws = join(FOLDER, 'draws.csv')
  const plots = join(FOLDER, 'plots')
  const model = [
    '--model',
    'y ~ only | state + year',
    '--define',
    'only = code == 7123 & year > 2002',
    '--cluster',
    'state',
  ]
  const output = ['--export-draws', draws, '--draws-of', 'conley-taber', '--export-plots', plots, '--format', 'json']
  await confidentialRun('test', PANEL_FILE, ...model, '--param', 'only', '--time', 'year', '--draws', '99', ...output)
  const lines = readFileSync(draws, 'utf8').trim().split('\r\n').slice(1)
  const statistics = lines.map((line) => Number(line.split(',')[1]))
  expect(statistics).toHaveLength(23)
  expect(statistics).toEqual(statistics.toSorted((a, b) => a - b))
  expect(readdirSync(plots)).toContain('cluster-sizes.svg')
  for (const plot of readdirSync(plots)) expect(readFileSync(join(plots, plot), 'utf8')).not.toContain(SECRET)
})
