import { strFromU8, unzipSync } from 'fflate'
import { panel, SIMPLE_MODEL, toCsv } from './support/data.ts'
import { expect, onDesktop, test } from './support/fixture.ts'

const ODD_NAME = '=cap_% & <b>#1'

test('puts models side by side and exports them in every format, with names as text', async ({ wildly, file }) => {
  const { page } = wildly
  const people = panel().map(({ law, wage, ...rest }) => ({ ...rest, [ODD_NAME]: law, Größe: wage }))
  await wildly.open(file('odd.csv', toCsv(people)))
  await wildly.assign({ Outcome: 'grosse', 'Effect of': 'cap', 'Cluster by': 'state' })
  await expect(wildly.verdict.getByRole('heading')).toContainText(ODD_NAME)
  await wildly.menu(wildly.button('More for this analysis'), 'Duplicate')
  await expect(page.getByLabel('Name of the analysis')).toHaveValue(/^Größe on .* \(2\)$/)
  await wildly.assign({ Controls: 'age', 'Fixed effects': ['state', 'year'] })
  await wildly.settled()

  await wildly.goTo('Report')
  const models = wildly.card(/^Table 1\./).getByRole('table')
  await expect(models.getByRole('columnheader')).toContainText(['(1)', '(2)'])
  await expect(models).toContainText(ODD_NAME)
  await page.getByLabel('Significance stars').check()
  await wildly.choose('Decimals', '5')
  await expect(models).toContainText(/\d\.\d{5}\*/)
  await wildly.unfold('Coefficients and p-values')
  await page.getByRole('checkbox', { name: 'age', exact: true }).check()
  await page.getByRole('checkbox', { name: /CV3/ }).check()
  await expect(models.getByRole('rowheader', { name: 'age', exact: true })).toBeVisible()
  await expect(models).toContainText('CV3')
  await wildly.expectAccessible()

  const exported = (item: string) => wildly.host.savedBy(() => wildly.menu(wildly.button('Export'), item))
  expect(String(await exported('Tables for LaTeX'))).toMatch(/cap\\_\\% \\& .*\\#1/)
  const csv = String(await exported('Tables for CSV'))
  expect(csv).toContain(ODD_NAME)
  expect(csv).not.toMatch(/(^|,)"?=cap/m)
  const word = strFromU8(unzipSync(await exported('Tables for Word'))['word/document.xml'])
  expect(word).toContain('cap_% &amp; &lt;b&gt;#1')
  const html = String(await exported('Full report as HTML'))
  expect(html).toContain('<svg')
  expect(html).toContain('Größe')
  expect(html).not.toContain('<b>#1')

  await wildly.button('Copy tables').click()
  await expect(wildly.message).toContainText('Copied')
  expect(await wildly.host.clipboard('text/html')).toContain('<table')
  expect(await wildly.host.clipboard('text/plain')).toContain('\t(1)\t(2)')

  if (onDesktop) expect(String(await exported('Full report as PDF'))).toMatch(/^%PDF/)
  else {
    await wildly.menu(wildly.button('Export'), 'Full report as PDF')
    await expect(page.frameLocator('iframe[data-print]').locator('body')).toContainText('Größe')
  }
})

test('saves plots, and hides clusters everywhere with one switch', async ({ wildly, file }) => {
  const { page } = wildly
  await wildly.open(file('wages.csv', toCsv(panel())))
  await wildly.assign(SIMPLE_MODEL)
  const savePlot = (format: string) =>
    wildly.host.savedBy(() => wildly.menu(wildly.button('Save the plot', wildly.card('Cluster sizes')), format))
  expect(String(await savePlot('SVG vector'))).toContain('Region')
  const png = await savePlot('PNG image')
  expect(png.subarray(1, 4).toString()).toBe('PNG')
  expect(png.readUInt32BE(16)).toBeGreaterThan(1500)

  await wildly.goTo('Report')
  await page.getByLabel('Cluster diagnostics').check()
  const clusters = wildly.card(/^Table 3\./)
  await expect(clusters.getByRole('rowheader', { name: /^Region/ })).toHaveCount(24)
  await page.getByRole('switch').check()
  await expect(wildly.card('Results')).not.toContainText('Region')
  // Three are below the minimum. One of them is treated, and takes the next treated one with it.
  await expect(clusters).toContainText('4 small clusters are not shown')

  await page.getByRole('radio', { name: 'Full report' }).check()
  const preview = page.frameLocator('iframe[title="Full report"]').locator('body')
  await expect(preview).toContainText('wildly test')
  await expect(preview).not.toContainText('Region')
  const html = await wildly.host.savedBy(() => wildly.menu(wildly.button('Export'), 'Full report as HTML'))
  expect(String(html)).not.toContain('Region')

  await wildly.goTo('Analysis')
  expect(String(await savePlot('SVG vector'))).not.toContain('Region')
})

test('hides a cluster that the tested term names in a saved p-value curve', async ({ wildly, file }) => {
  await wildly.open(file('wages.csv', toCsv(panel())))
  await wildly.assign({ ...SIMPLE_MODEL, 'Effect of': 'I(state == "Region 02")' })
  const saveCurve = async () => {
    await wildly.page.getByRole('tab', { name: 'p-value curve' }).click()
    const save = wildly.button('Save the plot', wildly.card('p-value against the null value'))
    return String(await wildly.host.savedBy(() => wildly.menu(save, 'SVG vector')))
  }
  expect(await saveCurve()).toContain('Region')
  await wildly.goTo('Report')
  await wildly.page.getByRole('switch').check()
  await wildly.goTo('Analysis')
  expect(await saveCurve()).not.toContain('Region')
})
