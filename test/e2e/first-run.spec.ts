import { existsSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { SMALLEST } from '../../src-main/electron/window-size.ts'
import { panel, toCsv } from './support/data.ts'
import { expect, onDesktop, test } from './support/fixture.ts'

/** What Windows' frame, title and menu take from a window. */
const FRAME = { width: 16, height: 59 }

test('says where the copy of the data goes, and keeps it in the folder that the user chooses', async ({
  wildly,
  file,
  folder,
}) => {
  const vault = join(folder, 'vault')
  mkdirSync(vault)
  await wildly.preview(file('wages.csv', toCsv(panel())))
  const place = wildly.role('Folder of the project')
  await expect(place).toContainText('holds a copy of the data')
  const choose = () => wildly.button('Choose another folder…').click()
  if (onDesktop) await wildly.host.chooseFile(vault, choose)
  else {
    await choose()
    await wildly.page.keyboard.type(`${vault}-mistyped\n`)
    await expect(place.getByRole('alert')).toContainText('There is no folder')
    await expect(wildly.button('Import')).toBeDisabled()
    await place.getByRole('textbox').fill(vault)
    await wildly.button('Use this folder').click()
  }
  await expect(place.locator('strong')).toHaveText(/vault$/)
  await wildly.submit('Import')
  expect([vault, folder].map((one) => existsSync(join(one, 'wages.wildly')))).toEqual([true, false])
})

test('has every place within reach in the smallest window', async ({ wildly }) => {
  const { page } = wildly
  await page.setViewportSize({ width: SMALLEST.width - FRAME.width, height: SMALLEST.height - FRAME.height })
  await wildly.openExample(/^Few clusters/)
  await expect(wildly.figure('p-value')).toBeInViewport()
  for (const place of ['Data', 'Analysis', 'Reliability', 'Lab', 'Report']) {
    await wildly.goTo(place)
    await expect(wildly.button('Help')).toBeInViewport({ ratio: 1 })
    const overflowing = () =>
      page
        .locator('body, main, .results, .settings')
        .evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.className))
    await expect.poll(overflowing).toEqual([])
  }
})

// Only a server's answer can be replaced from here, and permissions do not bind a test that runs as root.
if (!onDesktop) {
  test('warns when the project cannot go beside its data', async ({ wildly, file, folder }) => {
    await wildly.page.route(/\/place\?/, (route) => route.fulfill({ json: { value: { folder, reason: 'read-only' } } }))
    await wildly.preview(file('wages.csv', toCsv(panel())))
    await expect(wildly.role('Folder of the project')).toContainText('read-only, so the project cannot go beside it')
    await expect(wildly.button('Choose another folder…')).toBeInViewport()
  })
}
