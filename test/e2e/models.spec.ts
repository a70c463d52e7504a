import seedrandom from 'seedrandom'
import { toCsv } from './support/data.ts'
import { expect, test } from './support/fixture.ts'

/** 24 towns of 60 people. Ability raises both schooling and wages; distance moves schooling alone. */
function people() {
  const random = seedrandom('people')
  const noise = () => random() + random() + random() - 1.5
  return Array.from({ length: 24 * 60 }, (_, person) => {
    const [town, ability, distance] = [person % 24, noise(), noise()]
    const [school, offered] = [12 + 2 * ability - 2 * distance + noise(), town % 2]
    const wage = (0.5 * school + 3 * ability + noise()).toFixed(2)
    const works = +(random() < 0.4 + 0.2 * offered)
    return { town, offered, distance: distance.toFixed(2), school: school.toFixed(1), wage, works }
  })
}

const exported = async (wildly) =>
  String(await wildly.host.savedBy(() => wildly.menu(wildly.button('Export table'), 'LaTeX')))

test('instruments a regressor, and exports the tests', async ({ wildly, file }) => {
  await wildly.open(file('people.csv', toCsv(people())))
  await wildly.assign({ Outcome: 'wage', 'Effect of': 'school', 'Cluster by': 'town' })
  await expect(wildly.figure('Estimate')).toHaveText(/^1\.1/)

  await wildly.button('Use an instrument…').click()
  await wildly.assign({ Instrument: 'distance' })
  await expect(wildly.verdict).toContainText('Anderson-Rubin')
  await expect(wildly.figure('Estimate')).toHaveText(/^0\.[345]/)
  await expect(wildly.card('First stage')).toContainText('Effective F')
  await wildly.expectAccessible()
  expect(await exported(wildly)).toContain('Anderson-Rubin')
})

test('fits a logit, leads with its marginal effect, and exports the tests', async ({ wildly, file }) => {
  await wildly.open(file('people.csv', toCsv(people())))
  await wildly.assign({ Outcome: 'works', 'Effect of': 'offered', 'Cluster by': 'town' })
  await expect(wildly.figure('Estimate')).toHaveText(/^0\./)
  await wildly.choose('Estimator', 'Logit')
  await expect(wildly.figure('Average marginal effect')).toHaveText(/^0\./)
  await expect(wildly.figure('Coefficient')).toHaveText(/^[01]\./)
  await wildly.expectAccessible()
  expect(await exported(wildly)).toContain('Logit')
})

test('adds a second outcome, and adjusts the p-values', async ({ wildly, file }) => {
  await wildly.open(file('people.csv', toCsv(people())))
  await wildly.assign({ Outcome: 'works', 'Effect of': 'offered', 'Cluster by': 'town' })
  await wildly.button('Add another…').click()
  await wildly.assign({ 'Another outcome': 'wage' })
  await expect(wildly.card('All outcomes')).toContainText('Romano-Wolf')
})
