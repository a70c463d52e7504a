import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { ANALYSIS, fileWith, FOLDER, MODEL, PANEL_CSV, PANEL_FILE, wildly } from './harness.ts'

/** Exit code 2, nothing on stdout, and one line that gives a cause and then a remedy. */
async function expectRefusal(args: string[], cause: RegExp) {
  const { code, stdout, stderr } = await wildly(...args)
  expect({ code, stdout }, stderr).toEqual({ code: 2, stdout: '' })
  const message = stderr.trimEnd().split('\n').at(-1)
  expect(message).toMatch(/^Error: .+\. [A-Z].+[.?]$/)
  expect(message).toMatch(cause)
}

describe('a mistake in the model or the data', () => {
  it.each([
    ['an unknown column', ['--model', 'y ~ law + wage'], /no column named "wage"/],
    ['an unknown cluster', ['--cluster', 'county'], /no column named "county"/],
    ['text as the outcome', ['--model', 'state ~ law'], /"state" holds text/],
    ['one cluster', ['--where', 'code == 7123'], /one cluster|1 cluster/i],
    ['an unidentified regressor', ['--model', 'y ~ code | state', '--param', 'code'], /code.*(identified|collinear)/],
    ['negative weights', ['--weights', 'x'], /negative/],
    ['an empty sample', ['--where', 'year > 3000'], /no rows?|empty/i],
    ['an unknown method', ['--methods', 'cv9'], /cv9/],
    ['a broken formula', ['--model', 'y ~ log(law'], /bracket/],
  ])('%s', (_, flags, cause) => expectRefusal(['test', ...ANALYSIS, ...flags], cause))

  it.each([
    ['a truncated CSV file', fileWith('cut.csv', PANEL_CSV.slice(0, PANEL_CSV.lastIndexOf(',2005,'))), /line|row/i],
    [
      'a truncated Stata file',
      fileWith('cut.dta', '<stata_dta><header><release>118</release><byteorder>LSF</by'),
      /cut|truncated|ends/i,
    ],
    ['a file that is not there', join(FOLDER, 'absent.csv'), /no file/],
    ['a project that is not one', fileWith('fake.wildly', PANEL_CSV), /project/],
  ])('%s', (_, file, cause) => expectRefusal(['test', file, ...MODEL, '--param', 'law'], cause))
})

describe('a mistake in the flags', () => {
  it.each([
    ['--draws', 'many'],
    ['--draws', ''],
    ['--draws', '0'],
    ['--draws', '9.5'],
    ['--draws', '9,999'],
    ['--draws', '1e12'],
    ['--null', '0x10'],
    ['--null', '1e999'],
    ['--null', '1,'],
    ['--level', '95'],
    ['--seed', '1.5'],
    ['--threads', '0'],
    ['--rho', '-0.1'],
    ['--digits', '99'],
    ['--header-row', '-1'],
    ['--format', 'xml'],
    ['--wild-weights', 'uniform'],
    ['--tables', 'tests,nope'],
    ['--cluster', 'a,b,c'],
    ['--kind', 'x=float'],
    ['--coefficients', 'wage'],
    ['--table-methods', 'cv9'],
    ['--min-cluster-size', '5'],
  ])('%s "%s" is refused by name', (flag, value) =>
    expectRefusal(['test', ...ANALYSIS, flag, value], new RegExp(`^Error: ${flag} `)),
  )

  it.each([
    [['test', PANEL_FILE, ...MODEL], /--param is missing/],
    [['test', PANEL_FILE, '--cluster', 'state', '--param', 'law'], /--model is missing/],
    [['test', ...ANALYSIS, '--drawz', '9'], /Did you mean --draws\?/],
    [['test', ...ANALYSIS, '--null'], /--null/],
    [['test', PANEL_FILE, '--model', 'y', '~', 'law'], /quotes around a formula/],
    [['test', ...ANALYSIS, '--lincom', 'law - x'], /more than one kind of hypothesis/],
    [['test', ...ANALYSIS, '--format', 'docx'], /--output/],
    [['test', ...ANALYSIS, '--output', join(FOLDER, 'absent', 'a.tex')], /no folder/],
    [['placebo', PANEL_FILE, ...MODEL, '--start', '1:2:3'], /--start/],
    [['simulate', '--clusters', '10'], /--design is missing/],
    [['simulate', '--design', 'did', '--clusters', '10', '--treated', '5:1'], /--treated/],
    [['simulate', '--preset', 'any', '--clusters', '10'], /cannot take --clusters/],
    [['serve', '--port', '70000'], /--port/],
    [['tset', PANEL_FILE, ...MODEL], /no command or file named "tset"/],
    [[PANEL_FILE, ...MODEL], /"--model" needs a command/],
  ])('case %#', expectRefusal)

  it('never replaces the data with results', async () => {
    await expectRefusal(['test', ...ANALYSIS, '--output', `${FOLDER}/./panel.csv`], /would replace data/)
    expect(readFileSync(PANEL_FILE, 'utf8')).toBe(PANEL_CSV)
  })
})
