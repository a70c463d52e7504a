import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { analysed } from '../../core/report/fixtures.ts'
import { HOSTILE } from '../../core/report/tables.ts'
import { ANALYSIS, fileWith, FOLDER, MODEL, PANEL_CSV, PANEL_FILE, wildly, wildlyJson } from './harness.ts'

describe('describe', () => {
  const file = fileWith('small.csv', 'id;day;v\na;2020-01-31;1,5\nb;2020-02-01;NA\n;2020-02-02;-99\n')

  it('gives the kind, the missing count and the sum of each column', async () => {
    const { rows, columns } = await wildlyJson('describe', file)
    expect(rows).toBe(3)
    expect(columns.map(({ name, kind, missing, sum }) => [name, kind, missing, sum])).toEqual([
      ['id', 'text', 1, undefined],
      ['day', 'date', 0, undefined],
      ['v', 'number', 1, -97.5],
    ])
  })

  it('takes import flags, definitions and filters', async () => {
    const { rows, columns } = await wildlyJson(
      'describe',
      file,
      '--missing',
      '-99',
      '--define',
      'twice = 2 * v',
      '--where',
      'v < 5',
    )
    expect([rows, columns.at(-1).sum]).toEqual([1, 3])
  })

  it.each(['text', 'csv', 'latex', 'html'])('writes %s', async (format) => {
    expect(await wildly('describe', file, '--format', format)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('2020-01-31'),
    })
  })
})

describe('test', () => {
  it('gives as JSON exactly what the engine computes, with timings only on request', async () => {
    const expected = JSON.parse(JSON.stringify(analysed().result))
    expect(await wildlyJson('test', ...ANALYSIS, '--time', 'year')).toEqual(expected)
    expect((await wildlyJson('test', ...ANALYSIS, '--timings')).seconds).toEqual({
      read: expect.any(Number),
      compute: expect.any(Number),
    })
  })

  it('prints the same bytes each time, with timings on stderr, and other draws for another seed', async () => {
    const [plain, timed, reseeded] = [
      await wildly('test', ...ANALYSIS),
      await wildly('test', ...ANALYSIS, '--timings'),
      await wildly('test', ...ANALYSIS, '--seed', '-7'),
    ]
    expect(plain.stdout).toMatch(/^Effect of law: .*Recommended test.*state \(24 clusters\).*p-value/s)
    expect(timed.stdout).toBe(plain.stdout)
    expect(timed.stderr).toMatch(/Seconds: read [\d.]+, compute [\d.]+/)
    expect([reseeded.code, reseeded.stdout === plain.stdout]).toEqual([0, false])
  })

  it('takes negative numbers as values', async () => {
    expect((await wildlyJson('test', ...ANALYSIS, '--null', '-5e-1')).null).toBe(-0.5)
    expect((await wildlyJson('test', ...ANALYSIS, '--param', 'law,x', '--null', '-1,-2')).null).toEqual([-1, -2])
  })

  it('tests a linear combination, however it is written', async () => {
    const sum = await wildlyJson('test', PANEL_FILE, ...MODEL, '--lincom', '-law + 2*x', '--methods', 'cv1')
    const estimateOf = (term) => sum.coefficients.find(({ name }) => name === term).estimate
    expect(sum.estimate).toBeCloseTo(2 * estimateOf('x') - estimateOf('law'), 10)
    expect(
      await wildlyJson('test', PANEL_FILE, ...MODEL, '--param', 'law,x', '--combination', '-1,2', '--methods', 'cv1'),
    ).toEqual(sum)
  })

  it('takes an odd name bare or in backticks', async () => {
    const run = (param) =>
      wildlyJson(
        'test',
        PANEL_FILE,
        '--model',
        `y ~ \`${HOSTILE}\``,
        '--cluster',
        '`state`',
        '--param',
        param,
        '--methods',
        'cv1',
      )
    const bare = await run(HOSTILE)
    expect(bare.param).toBe(HOSTILE)
    expect(await run(`\`${HOSTILE}\``)).toEqual(bare)
  })

  it('applies every --where', async () => {
    expect((await wildlyJson('test', ...ANALYSIS, '--where', 'year != 2000', '--where', 'year != 2001')).n).toBe(1200)
  })

  it("chooses the format by the file's extension, and then prints nothing", async () => {
    const starts = { tex: '% Tables', csv: '\ufeffmethod,', docx: 'PK', json: '{', html: '<!doctype' }
    for (const [extension, start] of Object.entries(starts)) {
      const file = join(FOLDER, `out.${extension}`)
      expect(await wildly('test', ...ANALYSIS, '--output', file)).toMatchObject({ code: 0, stdout: '' })
      expect(readFileSync(file, 'utf8').slice(0, start.length)).toBe(start)
    }
    expect(readFileSync(join(FOLDER, 'out.html'), 'utf8')).toContain(
      createHash('sha256').update(PANEL_CSV).digest('hex'),
    )
  })

  it('exports plots, and the draws that gave the p-value', async () => {
    const [draws, plots] = [join(FOLDER, 'draws.csv'), join(FOLDER, 'new', 'plots')]
    const { tests } = await wildlyJson(
      'test',
      ...ANALYSIS,
      '--methods',
      'cv1,wcu',
      '--export-draws',
      draws,
      '--export-plots',
      plots,
    )
    const statistics = readFileSync(draws, 'utf8')
      .trimEnd()
      .split('\r\n')
      .slice(1)
      .map((line) => Number(line.split(',')[1]))
    expect(statistics).toHaveLength(199)
    expect(statistics.filter((t) => Math.abs(t) >= Math.abs(tests.wcu.statistic)).length / 199).toBeCloseTo(
      tests.wcu.p,
      12,
    )
    expect(readdirSync(plots)).toEqual(expect.arrayContaining(['intervals.svg', 'bootstrap.svg', 'cluster-sizes.svg']))
  })

  it('hides names in JSON and in warnings too', async () => {
    const { code, stdout, stderr } = await wildly('test', ...ANALYSIS, '--confidential', '--format', 'json')
    expect(code).toBe(0)
    expect(stdout + stderr).not.toContain('Zork')
  })
})

it('a simulation prints the same bytes on one thread and on two', async () => {
  const args =
    'simulate --design did --clusters 10 --treated 1:2 --reps 300 --draws 19 --methods cv1,wcr --format json'.split(' ')
  const [one, two] = [await wildly(...args, '--threads', '1'), await wildly(...args, '--threads', '2')]
  expect(JSON.parse(one.stdout).runs.map(({ treated, reps }) => [treated, reps])).toEqual([
    [1, 300],
    [2, 300],
  ])
  expect(two.stdout).toBe(one.stdout)
})

it('lists the methods, the presets and the flags', async () => {
  expect((await wildly('methods')).stdout).toMatch(/^wcr-s +\S/m)
  expect((await wildly('presets')).stdout).toContain('Table 1')
  expect(await wildly('placebo', '--help')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('--common-start'),
  })
})

it('as a process, exits 0 with results on stdout and 2 with the message on stderr', () => {
  const run = (...args) => spawnSync(process.execPath, ['src-main/cli/main.ts', ...args], { encoding: 'utf8' })
  expect(run('describe', PANEL_FILE)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('1,800 rows'),
    stderr: '',
  })
  expect(run('describe')).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/^Error: .*file.*\n$/) })
})
