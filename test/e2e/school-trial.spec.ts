import { strFromU8, unzipSync } from 'fflate'
import { pupils } from '../core/support/trial.ts'
import { shown, toCsv } from './support/data.ts'
import { expect, test } from './support/fixture.ts'

const PUPILS = pupils({ schools: 24 }).map(({ g, school_code: _code, ...rest }) => ({
  school: `School ${g + 1}`,
  ...rest,
}))
type Pupil = (typeof PUPILS)[number]

/** The treated mean less the control mean, worked out without the engine. */
function gap(name: 'base' | 'passed', keep: (pupil: Pupil) => boolean = () => true): number {
  const mean = (arm: number) => {
    const group = PUPILS.filter((pupil) => pupil.treated === arm && keep(pupil))
    return group.reduce((sum, pupil) => sum + pupil[name], 0) / group.length
  }
  return mean(1) - mean(0)
}

test('a school trial goes from its file to tables of balance, effects and subgroups', async ({ wildly, file }) => {
  const { page } = wildly
  const name = page.getByLabel('Name of the analysis')
  const [girls, boys] = [0, 1].map((sex) => gap('passed', ({ boy }) => boy === sex))
  await wildly.open(file('trial.csv', toCsv(PUPILS)))

  await wildly.assign({ Outcome: 'passed', 'Effect of': 'treated', 'Cluster by': 'school', 'Split by': 'boy' })
  await expect(name).toHaveValue('passed on treated, by boy')
  await expect(wildly.verdict).toContainText(`${Number((100 * gap('passed')).toPrecision(3))} percentage points higher`)
  const subgroups = wildly.card('Subgroups').getByRole('row')
  await expect(subgroups).toContainText(['Estimate', shown(girls), shown(boys), shown(boys - girls)])

  await wildly.menu(wildly.button('More for this analysis'), 'Duplicate')
  await expect(name).toHaveValue('passed on treated, by boy (2)')
  await wildly.button('Remove boy').click()
  await wildly.button('Add a condition…').click()
  await wildly.dialog.getByLabel('Keep rows where').selectOption('boy')
  await wildly.dialog.getByRole('checkbox', { name: '1', exact: true }).check()
  await wildly.submit('Add condition')
  await expect(wildly.figure('Estimate')).toHaveText(shown(boys))

  await wildly.menu(wildly.button('More for this analysis'), 'Duplicate')
  await expect(name).toHaveValue('passed on treated, boy = 1 (2)')
  await expect(wildly.role('Sample').getByText('boy = 1')).toBeInViewport()
  await wildly.assign({ Controls: ['base', 'age > 14'], 'Fixed effects': 'pair' })
  await expect(name).toHaveValue(/with base and I\(age > 14\), pair effects$/)

  await wildly.goTo('Summary and balance')
  await wildly.choose('Compare groups of', 'treated')
  for (const column of ['base', 'track']) await page.getByRole('checkbox', { name: column, exact: true }).check()
  const balance = wildly.card('Balance')
  await expect(balance.getByRole('row', { name: /^track: trades/ })).toBeVisible()
  await expect(balance.getByRole('row', { name: /^base/ })).toContainText(gap('base').toFixed(2).replace('-', '−'))
  await expect(balance).toContainText('clustering by school. Inference is by the Wild cluster (WCR-S) bootstrap')

  await wildly.goTo('Report')
  await wildly.button('Labels…').click()
  const labels = { passed: 'Passed the exam', treated: 'Award offered', base: 'Baseline score', 'boy = 1': 'Boys' }
  for (const [labelled, label] of Object.entries(labels)) await wildly.set(labelled, label)
  await wildly.submit('Done')
  const models = wildly.card('Table 3. Regression results')
  await expect(models.getByRole('row', { name: /^Sample/ }).getByRole('cell')).toHaveText(['All', 'Boys', 'Boys'])

  await wildly.restart()
  await wildly.button(/^trial/, wildly.card('Recent projects')).click()
  await expect(wildly.verdict).toBeVisible()
  await wildly.goTo('Report')
  const exported = (item: string) => wildly.host.savedBy(() => wildly.menu(wildly.button('Export'), item))
  const latex = String(await exported('Tables for LaTeX'))
  const word = strFromU8(unzipSync(await exported('Tables for Word'))['word/document.xml'])
  for (const text of ['Balance by Award offered', 'Outcome: Passed the exam', 'Baseline score', 'Subgroups by boy']) {
    expect(latex).toContain(text)
    expect(word).toContain(text)
  }
  expect(word).toContain(shown(boys - girls))
})
