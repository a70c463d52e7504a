import { panel, PANEL_MODEL, toCsv } from './support/data.ts'
import { expect, test } from './support/fixture.ts'

test('checks the design in one click, then traces power and tries placebo laws', async ({ wildly, file }) => {
  const { page } = wildly
  await wildly.open(file('one.csv', toCsv(panel({ treated: 1 }))))
  await wildly.assign(PANEL_MODEL)
  await wildly.button('Run a design check').click()
  await expect(wildly.card('Rejection rates')).toBeVisible()
  // With one treated cluster, the usual test finds an effect most of the time.
  await expect(wildly.card('Summary')).toContainText(/Usual test\s*[4-9]\d\.\d%/)
  await expect(wildly.card('Summary')).toContainText(/Your test .*: Ferman-Pinto found .* of 2,000 samples/)
  await wildly.expectAccessible()

  await page.getByLabel('Also trace power').check()
  await wildly.set('Replications', '200')
  await expect(page.getByText('Out of date.')).toBeVisible()
  await wildly.button('Run the check').click()
  await expect(wildly.card(/^Power/).getByRole('img')).toBeVisible()
  await expect(wildly.card('Rejection rates')).toContainText('Detectable')

  await page.getByRole('radio', { name: 'Placebo laws' }).check()
  await expect(page.getByRole('textbox', { name: 'Clusters to treat' })).toHaveValue('1')
  await wildly.set('Clusters to treat', '1, 8')
  await wildly.set('Replications', '200')
  await wildly.button('Run the placebo laws').click()
  await expect(wildly.card('Rejection rates').getByRole('columnheader')).toContainText(['1 treated', '8 treated'])
  await expect(wildly.button('Export table')).toBeEnabled()
  const rates = await wildly.card('Rejection rates').innerText()

  await wildly.restart()
  await wildly.button(/^one/, wildly.card('Recent projects')).click()
  await expect(wildly.verdict).toBeVisible()
  await wildly.goTo('Reliability')
  await wildly.page.getByRole('radio', { name: 'Placebo laws' }).check()
  await expect(wildly.card('Rejection rates')).toHaveText(rates, { useInnerText: true })
  await wildly.goTo('Report')
  await expect(wildly.card(/rejection rates$/)).toHaveCount(2)
})

test('runs the Lab with no data: printed figures beside ours, and a chart that fills in', async ({ wildly }) => {
  const { page } = wildly
  await wildly.goTo('Lab')
  await wildly.set('Replications', '20')
  await wildly.button(/^Run Table 1 of MacKinnon/).click()
  await expect(wildly.card('Our figures beside the printed ones')).toContainText(/printed/i)
  await expect(wildly.card('Our figures beside the printed ones').getByRole('cell').first()).toBeVisible()

  await page.getByRole('radio', { name: 'Your own' }).check()
  await wildly.choose('Design', 'Difference in differences')
  await wildly.set('Treated clusters', '2, 10')
  await wildly.set('Replications', '50,000,000')
  await wildly.button('Run the experiment').click()
  await expect(wildly.card('Summary')).toContainText('So far')
  await expect(wildly.card('Results').getByRole('img').first()).toBeVisible()
  await wildly.button('Cancel').click()
  await expect(page.getByText('Design an experiment')).toBeVisible()

  await wildly.set('Replications', '100')
  await wildly.button('Run the experiment').click()
  await expect(wildly.card('Rejection rates').getByRole('columnheader')).toContainText(['2 treated', '10 treated'])
  await wildly.expectAccessible()
})
