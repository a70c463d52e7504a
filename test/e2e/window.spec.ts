import { differenceInMeans, panel, shown, SIMPLE_MODEL, toCsv } from './support/data.ts'
import { expect, test } from './support/fixture.ts'

test('opens each example to a finished analysis, labelled as simulated', async ({ wildly }) => {
  for (const title of [/^Unequal states/, /^One treated state/, /^Few clusters/]) {
    await wildly.openExample(title)
    await expect(wildly.verdict).toContainText('Simulated data')
    await expect(wildly.figure('p-value')).toHaveText(/\d/)
    await wildly.projectMenu('Close project')
  }
})

test('names, duplicates, reorders and deletes analyses, with undo', async ({ wildly, file }) => {
  const list = wildly.page.getByRole('list', { name: 'Analyses' })
  const names = list.getByRole('button')
  const act = (item: string) => wildly.menu(wildly.button('More for this analysis'), item)
  await wildly.open(file('wages.csv', toCsv(panel())))
  await wildly.assign(SIMPLE_MODEL)
  await wildly.set('Name of the analysis', 'Main')
  await act('Duplicate')
  await expect(names).toHaveText(['Main', 'Main (copy)'])

  await act('Rename')
  await expect(wildly.page.getByLabel('Name of the analysis')).toBeFocused()
  await wildly.page.keyboard.type('With age\n')
  await wildly.assign({ Controls: 'age' })
  await act('Move up')
  await expect(names).toHaveText(['With age', 'Main'])
  await wildly.button('With age', list).dragTo(wildly.button('Main', list))
  await expect(names).toHaveText(['Main', 'With age'])

  await act('Delete')
  await expect(names).toHaveText(['Main'])
  await expect(wildly.role('Controls')).not.toContainText('age')
  await wildly.button('Undo', wildly.message).click()
  await expect(names).toHaveText(['Main', 'With age'])
  await expect(wildly.role('Controls')).toContainText('age')
  await expect(wildly.verdict).toBeVisible()

  await wildly.button('age', wildly.role('Controls')).dragTo(wildly.role('Weight'))
  await expect(wildly.role('Weight')).toContainText('age')
  await expect(wildly.role('Controls')).not.toContainText('age')
})

test('does the main job by keyboard alone', async ({ wildly, file }) => {
  const { page } = wildly
  const people = panel()
  const tabTo = async (target: ReturnType<typeof wildly.button>) => {
    await expect(target).toBeEnabled()
    for (let presses = 0; presses < 60; presses++) {
      if (await target.evaluate((element) => element === document.activeElement)) return
      await page.keyboard.press('Tab')
    }
    throw new Error(`The Tab key does not reach ${target}`)
  }

  await tabTo(wildly.button('Open a file…'))
  await wildly.host.chooseFile(file('wages.csv', toCsv(people)), () => page.keyboard.press('Enter'))
  await tabTo(wildly.button('Import'))
  await page.keyboard.press('Enter')

  // The first from the list of columns and its menu, the others by searching in their boxes.
  await tabTo(wildly.button('state', page.getByRole('toolbar')))
  for (const key of ['ArrowRight', 'ArrowRight', 'Enter']) await page.keyboard.press(key)
  await expect(page.getByRole('menuitem', { name: 'Outcome' })).toBeFocused()
  await page.keyboard.press('Enter')
  await tabTo(wildly.role('Effect of').getByRole('combobox'))
  await page.keyboard.type('ag\n')
  await page.keyboard.press('Backspace')
  await page.keyboard.type('la\n')
  await tabTo(wildly.role('Cluster by').getByRole('combobox'))
  for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key)
  await expect(wildly.figure('Estimate')).toHaveText(shown(differenceInMeans(people)))

  await tabTo(wildly.button('Export table'))
  await page.keyboard.press('Enter')
  await expect(page.getByRole('menuitem', { name: 'Word' })).toBeFocused()
  await page.keyboard.press('ArrowDown')
  expect(String(await wildly.host.savedBy(() => page.keyboard.press('Enter')))).toContain('\\toprule')

  await page.keyboard.press('Alt+5')
  await expect(page.getByRole('heading', { name: 'Report', level: 1 })).toBeVisible()
})

test('has a dark theme, offline help, and diagnostics that hold no data', async ({ wildly, file }) => {
  const { page } = wildly
  await wildly.goTo('Report')
  await expect(page.getByText('Open some data first')).toBeVisible()
  await wildly.button('Use the dark theme').click()
  await page.reload()
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark')
  await wildly.button('Use the light theme').click()

  await wildly.open(file('secret-wages.csv', toCsv(panel())))
  await wildly.assign(SIMPLE_MODEL)
  await wildly.button('Help').click()
  await page.getByLabel('Search the help').fill('partial leverage')
  await expect(wildly.dialog.getByRole('term')).toHaveText(['Partial leverage'])
  await wildly.submit('Copy diagnostics')
  await expect(wildly.message).toContainText('Copied diagnostics')
  const diagnostics = await wildly.host.clipboard('text/plain')
  expect(diagnostics).toContain('Wildly')
  expect(diagnostics).not.toMatch(/secret|wage|Region/)
})
