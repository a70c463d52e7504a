import { utils, write } from '@e965/xlsx'
import { PANEL as STATE_PANEL, PANEL_NAMES, sumOf, toCsv as rowsToCsv } from '../core/data/writers/tables.ts'
import { differenceInMeans, panel, shown, SIMPLE_MODEL, toCsv } from './support/data.ts'
import { expect, onDesktop, test } from './support/fixture.ts'

test('previews files as people save them, asks where one is ambiguous, and offers a choice of sheet', async ({
  wildly,
  file,
}) => {
  const lines = Array.from({ length: 40 }, (_, row) =>
    [`00${row % 8}`, `${row},5`, `0${1 + (row % 9)}/04/2020`, row === 3 ? 'refused' : row % 5 ? row : -99].join(';'),
  )
  await wildly.preview(
    file('survey.csv', ['\uFEFFHousehold survey', '', 'id;Größe;seen;income', ...lines].join('\r\n')),
  )
  const { dialog } = wildly
  await expect(dialog).toContainText('separated by semicolon')
  await expect(dialog).toContainText('"refused" in row 4')
  await wildly.expectAccessible()

  await wildly.button(/^Day first/, dialog).click()
  await expect(dialog.getByLabel('Kind of seen')).toHaveValue('date')
  await wildly.button(/^Read as numbers/, dialog).click()
  await expect(dialog.getByLabel('Kind of income')).toHaveValue('number')
  await wildly.unfold('How the file is read')
  await wildly.set('Also means missing', '-99')
  await expect(dialog.getByRole('row').nth(1).getByRole('cell')).toHaveText(['000', '0.5', '2020-04-01', 'missing'])
  await wildly.submit('Import')

  await wildly.goTo('Data')
  await wildly.page.getByRole('columnheader', { name: 'income' }).click()
  await expect(wildly.card('Column summary').getByRole('row', { name: 'Missing' })).toContainText('9')

  const book = utils.book_new()
  utils.book_append_sheet(book, utils.json_to_sheet([{ a: 1, b: 2 }]), 'Old')
  utils.book_append_sheet(book, utils.json_to_sheet(panel().slice(0, 30)), 'New')
  await wildly.preview(file('book.xlsx', write(book, { type: 'buffer', bookType: 'xlsx' })))
  await wildly.choose('Sheet', 'New')
  await expect(wildly.dialog).toContainText('30 rows and 6 columns')
  await wildly.submit('Import')
  await expect(wildly.page.getByRole('toolbar').getByRole('button')).toHaveCount(6)
})

test('shows the rows that it leaves out, puts one back, and merges names that look alike', async ({ wildly, file }) => {
  const { dialog, page } = wildly
  const rows = STATE_PANEL.map((row, i) => (i === 1 ? ['ALASKA', ...row.slice(1)] : row))
  const subtotal = (first: number) => ['Subtotal', null, ...sumOf(rows.slice(first, first + 24), 2)]
  const numbering = ['(1)', '(2)', '(3)', '(4)', '(5)']
  const lines = [PANEL_NAMES, numbering, ...rows.slice(0, 24), subtotal(0), ...rows.slice(24), subtotal(24)]
  await wildly.preview(file('states.csv', rowsToCsv(lines)))
  await expect(dialog).toContainText('48 rows and 5 columns')
  await expect(dialog).toContainText('Left out 2 lines of totals')
  await expect(dialog).toContainText('"Alaska" and "ALASKA"')
  await wildly.expectAccessible()

  await wildly.button('Put back line 52', dialog).click()
  await expect(dialog).toContainText('49 rows and 5 columns')
  await wildly.button('Merge them', dialog).click()
  await expect(dialog).toContainText('the spellings of 1 name were merged')
  await wildly.unfold('How the file is read')
  await expect(dialog.getByLabel('Rows to keep')).toHaveValue('52')
  await wildly.submit('Import')

  await wildly.goTo('Data')
  await expect(wildly.card('Column summary').getByRole('row', { name: 'Distinct' })).toContainText('9')
  await expect(page.getByRole('grid')).not.toContainText('ALASKA')
  await expect(page.getByText('49 rows · 5 columns')).toBeVisible()

  await wildly.open(file('unmerged.csv', rowsToCsv([PANEL_NAMES, ...rows])))
  await wildly.goTo('Data')
  await expect(page.getByRole('grid')).toContainText('ALASKA')
  await wildly.button('Merge them', wildly.card('Column summary')).click()
  await expect(wildly.card('Column summary').getByRole('row', { name: 'Distinct' })).toContainText('8')
  await expect(page.getByRole('grid')).not.toContainText('ALASKA')
})

test('takes a dropped file, and scrolls to the last of more rows than a page can be tall', async ({ wildly, file }) => {
  const { page } = wildly
  const lines = Array.from({ length: 1_300_000 }, (_, row) => `${row + 1},${row === 1_200_000 ? 'late' : row % 7}`)
  const csv = `position,score\n${lines.join('\n')}\n`
  const path = file('long.csv', csv)
  // The desktop needs a file that is on the disk, so the drop takes it from a file input.
  await page.evaluate(() =>
    document.body.append(Object.assign(document.createElement('input'), { type: 'file', id: 'carrier' })),
  )
  await page.locator('#carrier').setInputFiles(path)
  const dataTransfer = await page.locator('#carrier').evaluateHandle((carrier: HTMLInputElement) => {
    const transfer = new DataTransfer()
    transfer.items.add(carrier.files![0])
    carrier.remove()
    return transfer
  })
  await page.dispatchEvent('main', 'dragover', { dataTransfer })
  await page.getByText('Drop the file to open it').dispatchEvent('drop', { dataTransfer })
  await wildly.submit('Import')
  // The stray word lies far beyond the preview.
  await expect(wildly.message).toContainText('"late" in row')
  await wildly.goTo('Data')

  const grid = page.getByRole('grid')
  const cell = (text: string) => grid.getByRole('gridcell', { name: text, exact: true })
  await grid.evaluate((element) => element.scrollTo(0, element.scrollHeight))
  await expect(cell('1300000')).toBeInViewport()
  expect(await grid.getByRole('row').count()).toBeLessThan(50)

  await wildly.set('Go to row', '654,321')
  await expect(cell('654321')).toBeInViewport()
  await grid.press('ArrowUp')
  await expect(page.locator('#selected-cell')).toHaveText('654320')
  await grid.press('Control+Home')
  await expect(page.locator('#selected-cell')).toHaveText('1')
})

test('computes, filters and changes kinds, with results following and undo', async ({ wildly, file }) => {
  const { page } = wildly
  const people = panel()
  await wildly.open(file('wages.csv', toCsv(people)))
  await wildly.assign(SIMPLE_MODEL)
  await wildly.goTo('Data')

  await page.getByRole('columnheader', { name: 'weight' }).click()
  await wildly.button('New column').click()
  await page.getByRole('radio', { name: 'Square' }).check()
  await wildly.submit('Add column')
  await expect(wildly.card('Column summary').getByRole('row', { name: 'Maximum' })).toContainText('9')

  await wildly.button('Edit: weight_sq = weight^2').click()
  await wildly.set('Expression', 'weight * height')
  await wildly.button('Save').click()
  await expect(wildly.dialog.getByRole('alert')).toContainText('no column named "height"')
  await wildly.set('Expression', 'weight * 100')
  await wildly.submit('Save')
  await expect(wildly.card('Column summary').getByRole('row', { name: 'Maximum' })).toContainText('300')

  await wildly.button('Change kind…').click()
  await wildly.submit('Change kind')
  await expect(wildly.card('Column summary')).toContainText('Text')

  await wildly.button('Filter rows').click()
  await wildly.choose('Keep rows where', 'year')
  await wildly.choose('Condition', 'is at least')
  await wildly.set('Value', '2003')
  await wildly.submit('Add filter')
  const kept = people.filter(({ year }) => year >= 2003)
  await expect(page.getByText(`${kept.length} of ${people.length} rows kept`)).toBeVisible()
  await wildly.expectAccessible()
  await page.getByLabel('Hide the others').check()
  await expect(page.getByRole('grid').getByRole('rowheader').first()).toHaveText(String(people.indexOf(kept[0]) + 1))

  await wildly.goTo('Analysis')
  await expect(wildly.figure('Estimate')).toHaveText(shown(differenceInMeans(kept)))
  await wildly.button('Undo: Add filter').click()
  await expect(wildly.figure('Estimate')).toHaveText(shown(differenceInMeans(people)))
  await wildly.button('Redo: Add filter').click()
  await expect(wildly.figure('Rows used')).toHaveText(String(kept.length))
})

test('replaces the data and keeps the analysis, in a project that can be saved elsewhere', async ({ wildly, file }) => {
  await wildly.open(file('wages.csv', toCsv(panel())))
  await wildly.assign(SIMPLE_MODEL)
  await expect(wildly.figure('Clusters')).toHaveText('24')

  const newer = panel({ states: 30, seed: 'newer' })
  await wildly.host.chooseFile(file('newer.csv', toCsv(newer)), () => wildly.projectMenu('Replace the data…'))
  await expect(wildly.dialog).toContainText('cannot be undone')
  await wildly.submit('Replace the data')
  await expect(wildly.figure('Estimate')).toHaveText(shown(differenceInMeans(newer)))

  const copy = await wildly.host.savedBy(() => wildly.projectMenu('Save as…'))
  await wildly.projectMenu('Close project')
  await expect(wildly.card('Recent projects').getByRole('listitem')).toHaveCount(onDesktop ? 2 : 1)
  await wildly.preview(file('broken.wildly', copy.subarray(0, 5000)))
  await expect(wildly.page.getByRole('alert')).toContainText(/damaged/)
  await wildly.preview(file('copy.wildly', copy))
  await expect(wildly.figure('Clusters')).toHaveText('30')
})
