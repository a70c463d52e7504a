import { differenceInMeans, panel, shown, SIMPLE_MODEL, toCsv } from './support/data.ts'
import { expect, test } from './support/fixture.ts'

test('goes from a file to an exported table, and finds it all again after a restart', async ({ wildly, file }) => {
  const people = panel()
  const estimate = differenceInMeans(people)
  await expect(wildly.page.getByRole('heading', { name: 'Drop a data file here' })).toBeVisible()
  await wildly.expectAccessible()

  await wildly.host.chooseFile(file('wages.csv', toCsv(people)), () => wildly.button('Open a file…').click())
  await expect(wildly.dialog).toContainText(`${people.length} rows and 6 columns`)
  await wildly.submit('Import')
  await expect(wildly.card('Results')).toContainText('Three choices give a result')

  await wildly.role('Outcome').getByRole('combobox').click()
  await wildly.page.getByRole('option', { name: 'wage' }).click()
  await wildly.button('law', wildly.page.getByRole('toolbar')).dragTo(wildly.role('Effect of'))
  await wildly.button('Use state', wildly.role('Cluster by')).click()

  await expect(wildly.figure('Estimate')).toHaveText(shown(estimate))
  await expect(wildly.figure('Clusters')).toHaveText('24')
  await expect(wildly.figure('Treated clusters')).toHaveText('10')
  await expect(wildly.verdict).toContainText('Recommended test')
  for (const name of ['Classical t', /HC1/, /\(CV1\)/, /effective clusters/, /\(WCR\)/, /\(WCU\)/]) {
    await expect(wildly.testRow(name)).toContainText(/\[.*\d, .*\d\]/)
  }
  await expect(wildly.card(/^Cluster sizes/).getByRole('listitem')).toHaveText(['Not treated', 'Treated'])
  await expect(wildly.card('Distribution under the null').getByRole('img')).toBeVisible()
  await wildly.expectAccessible()

  await wildly.page.screenshot({ path: test.info().outputPath('analysis.png') })

  const exported = (format: string) => wildly.host.savedBy(() => wildly.menu(wildly.button('Export table'), format))
  const latex = String(await exported('LaTeX'))
  expect(latex).toContain('\\toprule')
  expect(latex).toContain(estimate.toFixed(3))
  const csvRow = String(await exported('CSV'))
    .split(/\r?\n/)
    .find((line) => line.startsWith('cv1,'))
  expect(csvRow?.split(',').map(Number)).toContainEqual(expect.closeTo(estimate, 10))

  const verdict = await wildly.verdict.innerText()
  await wildly.restart()
  await wildly.button(/^wages/, wildly.card('Recent projects')).click()
  await expect(wildly.verdict).toHaveText(verdict, { useInnerText: true })
  await expect(wildly.role('Effect of')).toContainText('law')
})

test('gives the cause and the remedy of each mistake', async ({ wildly, file }) => {
  const alert = wildly.page.getByRole('alert')
  const expectProblem = async (cause: RegExp) => {
    await expect(alert.locator('strong')).toHaveText(cause)
    await expect(alert.locator('p').nth(1)).toHaveText(/\w+ \w+/)
    await expect(alert).not.toContainText(/unexpected fault| --\w/)
  }

  await wildly.preview(file('cut.dta', '<stata_dta><header><release>118</release><byteorder>LSF</byteorder><K>'))
  await expectProblem(/cut|trunc|ends|incomplete|damaged/i)
  await expect(wildly.button('Import')).toBeDisabled()
  await wildly.submit('Cancel')

  const people = panel().map((person) => ({ ...person, nation: 1, debt: -person.weight }))
  await wildly.open(file('wages.csv', toCsv(people)))
  await wildly.assign({ ...SIMPLE_MODEL, Outcome: 'state' })
  await expectProblem(/state.*text|text.*state/)
  await wildly.assign({ Outcome: 'log(salary)' })
  await expectProblem(/no column named "salary"/)
  await wildly.assign({ Outcome: 'wage', Weight: 'debt' })
  await expectProblem(/negative/)
  await wildly.button('Remove debt').click()
  await wildly.assign({ 'Fixed effects': 'law' })
  await expectProblem(/law/)
  await wildly.button('Remove law', wildly.role('Fixed effects')).click()
  await wildly.button('Remove state').click()
  await wildly.assign({ 'Cluster by': 'nation' })
  await expectProblem(/(one|1) cluster/)
  await wildly.button('Remove nation').click()
  await wildly.assign({ 'Cluster by': 'state' })
  await expect(wildly.verdict).toBeVisible()

  await wildly.unfold('Advanced')
  await wildly.set('Keep rows where', 'year > 3000')
  await expectProblem(/no rows/i)
  await expect(wildly.page.getByText('Out of date.')).toBeVisible()
  await expect(wildly.button('Export table')).toBeDisabled()
  await wildly.expectAccessible()

  await wildly.set('Keep rows where', '')
  await expect(alert).toHaveCount(0)
  await wildly.set('Null value', '0,5')
  await expect(alert).toHaveText('Enter a number, with a point for decimals.')
})

test('keeps the old result, marked out of date, when a long run is cancelled', async ({ wildly, file }) => {
  const { page } = wildly
  await wildly.open(file('wages.csv', toCsv(panel({ states: 200, treated: 80 }))))
  await wildly.assign(SIMPLE_MODEL)
  const estimate = await wildly.figure('Estimate').innerText()

  await wildly.unfold('Advanced')
  await page.getByLabel('Run the tests that suit the design').uncheck()
  await page.getByRole('checkbox', { name: 'Ordinary wild (WR)' }).check()
  await wildly.set('Draws', '9,999,999')
  await expect(page.getByRole('progressbar')).toBeVisible()
  await expect(wildly.card('Results so far').getByRole('row', { name: 'Ordinary wild (WR)' })).toContainText('Running')

  await wildly.goTo('Data')
  await expect(page.getByRole('gridcell').first()).toHaveText('Region 01')
  await wildly.goTo('Analysis')
  await wildly.button('Cancel').click()
  await expect(page.getByText('Out of date.', { exact: true })).toBeVisible()
  await expect(wildly.figure('Estimate')).toHaveText(estimate)
  await expect(wildly.button('Run again')).toBeVisible()
  await expect(wildly.button('Export table')).toBeDisabled()

  await wildly.goTo('Report')
  await expect(wildly.card('Results')).toContainText('Out of date')
  await expect(wildly.button('Export')).toBeDisabled()
})
