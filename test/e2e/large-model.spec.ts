import { matched, writeCsv } from '../bench/data.ts'
import { expect, test } from './support/fixture.ts'

test('recommends the quick test on a large model, and shows it while the bootstrap runs', async ({ wildly, file }) => {
  const path = file('workers.csv', '')
  writeCsv(path, matched(32_000))
  await wildly.open(path)
  const model = { Outcome: 'y', Controls: 'x2', 'Fixed effects': ['worker', 'firm', 'year'], 'Effect of': 'x1' }
  await wildly.assign({ ...model, 'Cluster by': 'firm' })
  await expect(wildly.verdict).toContainText(/takes about (a minute|\d+ minutes) here/)
  await expect(wildly.verdict).toContainText('Reliable')
  const p = await wildly.figure('p-value').innerText()

  await wildly.button('Run the bootstrap too').click()
  const soFar = wildly.card('Results so far')
  const rowOf = (name: string) => soFar.getByRole('row').filter({ hasText: name })
  await expect(rowOf('WCR')).toContainText('Running…')
  await expect(rowOf('Recommended')).toContainText('Clustered t (CV1)')
  await expect(rowOf('Recommended')).toContainText(p)
  await expect(wildly.page.getByText(/solving for each cluster, \d+%/)).toBeVisible()

  await wildly.button('Cancel').click()
  await expect(soFar).toBeHidden()
  await expect(wildly.verdict).toContainText(p)
})
