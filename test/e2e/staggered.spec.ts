import seedrandom from 'seedrandom'
import { toCsv } from './support/data.ts'
import { expect, test } from './support/fixture.ts'

/** 30 states over ten years. Most pass a law whose effect grows; one is early, and a fifth never do. */
function laws() {
  const random = seedrandom('laws')
  return Array.from({ length: 30 }).flatMap((_, state) => {
    const passed = state === 0 ? 2002 : state % 5 === 4 ? undefined : 2003 + (state % 5)
    return Array.from({ length: 10 }, (_, period) => {
      const year = 2000 + period
      const effect = passed !== undefined && year >= passed ? year - passed + 1 : 0
      return { state, year, passed: passed ?? '', crime: (state + effect + random()).toFixed(3) }
    })
  })
}

test('goes from start dates to an exported event study, by an estimator that suits them', async ({ wildly, file }) => {
  const { page, verdict, dialog } = wildly
  await wildly.open(file('laws.csv', toCsv(laws())))
  const eventStudy = page.getByRole('switch', { name: 'Event study' })
  await expect(eventStudy).toBeHidden()
  await wildly.assign({ Outcome: 'crime' })

  await wildly.button('Build a treatment…').click()
  await wildly.choose('Groups', 'passed')
  await wildly.button('Use it as the start dates', dialog).click()
  await wildly.submit('Add treatment')
  await expect(wildly.figure('Clusters')).toHaveText('30')
  await expect(wildly.figure('Treated clusters')).toHaveText('24')
  const twoWay = await wildly.figure('Estimate').innerText()

  await wildly.unfold('What the two-way estimate compares')
  await expect(wildly.card('The comparisons behind the two-way estimate').getByRole('img')).toBeVisible()
  await wildly.button('Switch to the imputation estimator').click()
  const beside = verdict.getByRole('list', { name: 'Estimates side by side' })
  await expect(beside).toContainText(`Two-way fixed effects ${twoWay}`)
  expect(Number(await wildly.figure('Estimate').innerText())).toBeGreaterThan(Number(twoWay) + 0.5)

  await eventStudy.check()
  await expect(verdict).toContainText('No sign that the groups were already moving apart')
  await expect(verdict).toContainText('Reliable')
  await expect(wildly.card('Each period')).toContainText('No test for period 7')
  await wildly.button('Treated and control means', verdict).click()
  await expect(verdict.getByRole('img', { name: /mean of crime/ })).toBeVisible()
  await wildly.expectAccessible()

  const savePlot = wildly.button('Save the plot', wildly.card('Event study'))
  expect(String(await wildly.host.savedBy(() => wildly.menu(savePlot, 'SVG vector')))).toContain('Few treated clusters')
  const table = await wildly.host.savedBy(() => wildly.menu(wildly.button('Export table'), 'LaTeX'))
  expect(String(table)).toContain('Average after the start')

  await wildly.choose('Estimator', 'Group-time')
  await expect(beside).toContainText('Group-time')
  await wildly.restart()
  await wildly.button(/^laws/, wildly.card('Recent projects')).click()
  await expect(wildly.card('Each period')).toContainText('reference')
})
