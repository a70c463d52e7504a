import { panel, PANEL_MODEL, SIMPLE_MODEL, toCsv } from './support/data.ts'
import { expect, test } from './support/fixture.ts'

test('enumerates few clusters, offers every weight distribution and exports the draws', async ({ wildly, file }) => {
  await wildly.open(file('few.csv', toCsv(panel({ states: 8, treated: 4 }))))
  await wildly.assign(SIMPLE_MODEL)
  await wildly.unfold('Advanced')
  const tests = wildly.card('All tests')
  await expect(tests).toContainText('Webb six-point weights')
  await expect(wildly.testRow(/\(WCR\)/)).toContainText('±')

  await wildly.set('Draws', '999')
  for (const [option, name] of [
    ['Mammen', 'Mammen'],
    ['Normal', 'standard normal'],
    ['Four points', 'four-point'],
  ]) {
    await wildly.choose('Bootstrap weights', option)
    await expect(tests).toContainText(`999 draws with ${name} weights`)
  }
  await wildly.choose('Bootstrap weights', 'Rademacher (two points)')
  await expect(wildly.testRow(/\(WCR\)/)).toContainText(/\d+\/256 to \d+\/256/)

  const distribution = wildly.card('Distribution under the null')
  await distribution.getByLabel('Test shown').selectOption('wcr')
  const draws = await wildly.host.savedBy(() => wildly.menu(wildly.button('Save the plot', distribution), 'All draws'))
  expect(String(draws).trim().split('\n')).toHaveLength(1 + 256)

  await wildly.button(/\(WCR\)/, tests).click()
  await expect(wildly.page.getByRole('dialog')).toContainText(/\(\d{4}\)\./)
  await wildly.page.keyboard.press('Escape')

  await wildly.page.getByLabel('Run the tests that suit the design').uncheck()
  await wildly.page.getByRole('checkbox', { name: 'Andrews end-of-sample' }).check()
  await expect(wildly.testRow('Andrews end-of-sample')).toContainText('Not available.')
  await expect(wildly.testRow(/\(CV1\)/)).not.toContainText('Not available.')
})

test('shows dropped rows, coefficients, diagnostics, cell means and the command', async ({ wildly, file }) => {
  const people = panel()
  await wildly.open(file('wages.csv', toCsv(people)))
  await wildly.assign({ Controls: 'age', Weight: 'weight', ...PANEL_MODEL })
  await wildly.menu(wildly.button('age', wildly.role('Controls')), 'Add its square')
  await wildly.settled()

  for (const title of ['Advanced', 'Coefficients', 'Cluster diagnostics', 'Sample and model', 'Cite and reproduce']) {
    await wildly.unfold(title)
  }
  const results = wildly.card('Results')
  const dropped = people.filter(({ age }) => age === '').length
  await expect(results.getByRole('row', { name: /^Dropped.*age/ })).toContainText(`−${dropped}`)
  await expect(results.getByRole('rowheader', { name: 'age²' })).toBeVisible()
  await expect(results.getByRole('rowheader', { name: /^Region \d+$/ })).toHaveCount(24)
  await expect(results.getByText('For your paper')).toBeVisible()
  await wildly.button('Copy the command').click()
  await expect(wildly.message).toContainText('Copied')
  expect(await wildly.host.clipboard('text/plain')).toMatch(
    /^wildly test .*wage ~ law \+ age \+ I\(age\^2\) \| state \+ year.*--weights weight/s,
  )
  await wildly.expectAccessible()

  await wildly.page.getByLabel('Aggregate to cluster-by-period means').check()
  await expect(wildly.figure('Cell means')).toHaveText('144')
  await expect(wildly.card('Rows beside cell means')).toContainText(String(people.length - dropped))
})

test('tests jointly, as a sum, against any null and with two-way clusters', async ({ wildly, file }) => {
  await wildly.open(file('wages.csv', toCsv(panel())))
  await wildly.assign({ ...SIMPLE_MODEL, 'Effect of': ['law', 'age'] })
  await expect(wildly.verdict).toContainText('Joint effect on wage')
  await expect(wildly.testRow(/\(CV1\)/)).toContainText('2, 23')

  await wildly.choose('Test the coefficients', 'As a weighted sum')
  await wildly.set('Multipliers', '1, -2')
  await expect(wildly.verdict.getByRole('heading')).toHaveText(/law - 2\s?\*\s?age/)

  await wildly.button('Remove age').click()
  await expect(wildly.verdict).toContainText('Effect of law on wage')
  await wildly.button('This is intended').click()
  await wildly.unfold('Advanced')
  await wildly.set('Null value', '25')
  await wildly.set('Confidence, %', '90')
  await expect(wildly.verdict).toContainText('The test rejects at the 10% level that law = 25.')

  await wildly.assign({ 'Cluster by': 'year' })
  await expect(wildly.figure('Clusters')).toHaveText('6 and 24')
})

test('builds a treatment for one state, recommends Ferman-Pinto and reads an event study', async ({ wildly, file }) => {
  const people = panel({ states: 30, treated: 1 }).map(({ law: _, ...person }) => person)
  await wildly.open(file('one.csv', toCsv(people)))
  await wildly.assign({ Outcome: 'wage' })
  await wildly.button('Build a treatment…').click()
  await wildly.dialog.getByRole('checkbox', { name: 'Region 01' }).check()
  await wildly.button('Add treatment').click()
  await expect(wildly.dialog.getByRole('alert')).toContainText('first treated period')
  await wildly.choose('Start of Region 01', '2004')
  await wildly.expectAccessible()
  await wildly.submit('Add treatment')

  await expect(wildly.role('Fixed effects')).toContainText(/state\s+year/)
  await expect(wildly.verdict).toContainText('Only 1 of 30 clusters is treated')
  await expect(wildly.button('Ferman-Pinto', wildly.verdict)).toBeVisible()
  await wildly.page.getByRole('tab', { name: 'Treatment' }).click()
  for (const plot of ['Who is treated when', /means over time/, /^Group contrasts/]) {
    await expect(wildly.card(plot).getByRole('img')).toBeVisible()
  }

  await wildly.page.getByRole('switch', { name: 'Event study' }).click()
  await expect(wildly.card('Each period')).toContainText('No test for any one effect')
  await wildly.page.getByRole('switch', { name: 'Event study' }).click()

  await wildly.assign({ 'Effect of': 'age' })
  await wildly.choose('Test the coefficients', 'One by one (event study)')
  await expect(wildly.card('Coefficients one by one').getByRole('rowheader')).toContainText(['Treated', 'age'], {
    ignoreCase: true,
  })
  await wildly.choose('Show the tests and plots below for', 'age')
  await expect(wildly.page.getByRole('table', { name: 'Tests of age' })).toBeVisible()
})
