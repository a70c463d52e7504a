import seedrandom from 'seedrandom'
import { shown, stateName, toCsv } from './support/data.ts'
import { expect, test } from './support/fixture.ts'

const STATES = Array.from({ length: 20 }, (_, state) => state)
const YEARS = [2001, 2002, 2003, 2004, 2005, 2006]
const isTreated = (state: number) => state < 8
const law = (state: number, year: number) => Number(isTreated(state) && year >= 2004)
const wage = (state: number, year: number) =>
  Number((10 + state / 10 + law(state, year) / 2 + seedrandom(`${state} ${year}`)()).toFixed(3))

/** In a balanced panel with one start, two-way fixed effects give this. */
function differenceInDifferences(states: readonly number[]): number {
  const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length
  const level = (state: number, years: number[]) => mean(years.map((year) => wage(state, year)))
  const change = (state: number) => level(state, YEARS.slice(3)) - level(state, YEARS.slice(0, 3))
  return mean(states.filter(isTreated).map(change)) - mean(states.filter((state) => !isTreated(state)).map(change))
}

test('takes a state panel from a wide file and a file of laws to the exported table', async ({ wildly, file }) => {
  const { dialog, page } = wildly
  const preview = wildly.card('Preview')
  const wide = STATES.map((state) => ({
    state: stateName(state),
    ...Object.fromEntries(YEARS.map((year) => [`wage${year}`, wage(state, year)])),
  }))
  await wildly.preview(file('wages.csv', toCsv(wide)))
  await wildly.button('Import and reshape…').click()
  await expect(preview).toContainText('20 rows into 120 rows')
  await wildly.submit('Reshape')
  await expect(page.getByText('120 rows · 3 columns')).toBeVisible()

  // The last state is absent from the laws, and the first is written in capitals.
  const covered = STATES.slice(0, -1)
  const spelling = (state: number) => (state === 0 ? stateName(state).toUpperCase() : stateName(state))
  const laws = covered.flatMap((state) =>
    YEARS.map((year) => ({ State: spelling(state), year, law: law(state, year) })),
  )
  await wildly.host.chooseFile(file('laws.csv', toCsv(laws)), () => wildly.button('Join a file…').click())
  await wildly.button('Next').click()
  await expect(preview).toContainText('108 of 120 rows match')
  await wildly.expectAccessible()
  await wildly.button('Remove key 2').click()
  await expect(dialog.getByRole('alert')).toContainText('State = "Region 02" (6 rows)')
  await wildly.button('Add a key').click()
  await wildly.choose('And your column', 'year')
  await page.getByLabel(/Match names that look alike/).check()
  await expect(preview).toContainText('114 of 120 rows match')
  await expect(preview.getByRole('listitem')).toHaveText(/state = "Region 20"\s*6 rows/)
  await wildly.submit('Join')
  await expect(page.getByRole('list', { name: 'Steps' })).toContainText('Matched 114 of 120 rows')

  await wildly.button('Undo: Add join').click()
  await expect(page.getByText('120 rows · 3 columns')).toBeVisible()
  await wildly.button('Redo: Add join').click()
  await wildly.button('Lag…').click()
  await wildly.choose('Value of', 'law')
  await expect(page.getByLabel('Time', { exact: true }).locator(':checked')).toHaveText('year')
  await wildly.submit('Add column')
  await expect(wildly.message).toContainText('"law_lag1" is missing in 25 rows')

  await wildly.goTo('Analysis')
  await wildly.assign({
    'Fixed effects': ['state', 'year'],
    Outcome: 'wage',
    'Effect of': 'law',
    'Cluster by': 'state',
  })
  const estimate = shown(differenceInDifferences(covered))
  await expect(wildly.verdict).toContainText(estimate)
  await wildly.settled()
  await wildly.goTo('Report')
  const latex = await wildly.host.savedBy(() => wildly.menu(wildly.button('Export'), 'Tables for LaTeX'))
  expect(String(latex)).toContain(estimate)
  expect(String(latex)).toMatch(/Observations.*114/)
})
