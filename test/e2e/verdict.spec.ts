import { panel, toCsv } from './support/data.ts'
import { expect, test } from './support/fixture.ts'

test('makes three mistakes, takes two fixes, accepts one finding, and sees the test measured', async ({
  wildly,
  file,
}) => {
  const people = panel().map((person, person_id) => ({ ...person, person_id }))
  await wildly.open(file('people.csv', toCsv(people)))
  await wildly.assign({ Outcome: 'wage', 'Effect of': 'law', 'Cluster by': 'person_id' })
  await expect(wildly.findings).toContainText([/"law" is set by "state"/, /follow "state" over "year"/])
  await expect(wildly.verdict).toContainText('Unreliable')
  await expect(wildly.verdict).toContainText('Draw no conclusion')
  await wildly.expectAccessible()

  await wildly.button('Cluster by state').click()
  await expect(wildly.findings).toHaveCount(1)
  await wildly.button('Add fixed effects for state and year').click()
  await expect(wildly.findings).toHaveCount(0)
  await expect(wildly.role('Fixed effects')).toContainText('year')
  await expect(wildly.verdict).toContainText(
    /On your design this test found \d\.\d% false effects; the usual one, \d+\.\d%/,
  )
  await expect(wildly.verdict).toContainText('Reliable')

  await wildly.unfold('Advanced')
  await wildly.set('Draws', '59')
  await expect(wildly.findings).toContainText('With only 59 draws')
  await wildly.button('This is intended').click()
  await expect(wildly.verdict).toContainText('Marked as intended')
  await expect(wildly.verdict).toContainText('On your design this test found')

  await wildly.restart()
  await wildly.button(/^people/, wildly.card('Recent projects')).click()
  await expect(wildly.verdict).toContainText('Marked as intended')
  await wildly.goTo('Report')
  await expect(wildly.page.getByText('The p-values rest on few draws.').first()).toBeVisible()
  await expect(wildly.page.getByRole('checkbox', { name: 'First stage' })).toHaveCount(0)
})
