import AxeBuilder from '@axe-core/playwright'
import { expect, type Locator, type Page } from '@playwright/test'
import type { Launched } from './hosts.ts'

/** The window, driven as a user would: by the names that are on the screen. */
export class Wildly {
  host: Launched
  readonly #launch: () => Promise<Launched>

  constructor(host: Launched, launch: () => Promise<Launched>) {
    this.host = host
    this.#launch = launch
  }

  get page(): Page {
    return this.host.page
  }

  get dialog(): Locator {
    return this.page.locator('dialog[open]')
  }

  get verdict(): Locator {
    return this.card('Verdict')
  }

  get findings(): Locator {
    return this.verdict.getByRole('group', { name: 'Finding' })
  }

  get message(): Locator {
    return this.page.getByRole('status', { name: 'Messages' })
  }

  card(name: string | RegExp): Locator {
    return this.page.getByRole('region', { name, exact: true })
  }

  button(name: string | RegExp, within: Locator | Page = this.page): Locator {
    return within.getByRole('button', { name, exact: true })
  }

  role(name: string): Locator {
    return this.page.getByRole('group', { name, exact: true })
  }

  /** The figure that the verdict gives under this name. */
  figure(name: string): Locator {
    return this.verdict
      .locator('dl > div')
      .filter({ has: this.button(name) })
      .getByRole('definition')
  }

  testRow(name: string | RegExp): Locator {
    return this.card('All tests')
      .getByRole('row')
      .filter({ has: this.button(name) })
  }

  async restart(): Promise<void> {
    await this.host.close()
    this.host = await this.#launch()
  }

  async goTo(place: string): Promise<void> {
    await this.button(place, this.page.getByRole('navigation')).click()
  }

  async menu(button: Locator, item: string): Promise<void> {
    await button.click()
    await this.page.getByRole('menuitem', { name: item, exact: true }).click()
  }

  async projectMenu(item: string): Promise<void> {
    await this.menu(this.button(/project menu$/), item)
  }

  async preview(path: string): Promise<void> {
    await this.host.chooseFile(path, () => this.projectMenu('Open a file…'))
  }

  async open(path: string): Promise<void> {
    await this.preview(path)
    await this.submit('Import')
    await expect(this.role('Outcome')).toBeVisible()
  }

  async openExample(title: string | RegExp): Promise<void> {
    await this.page.getByRole('button', { name: title }).click()
    await this.settled()
  }

  /** Presses a dialog's button and waits for the dialog to close. */
  async submit(name: string): Promise<void> {
    await this.button(name, this.dialog).click()
    await expect(this.dialog).toBeHidden()
  }

  async assign(roles: Record<string, string | string[]>): Promise<void> {
    for (const [role, entries] of Object.entries(roles)) {
      const field = this.role(role).getByRole('combobox')
      for (const entry of [entries].flat()) {
        await field.fill(entry)
        await field.press('Enter')
      }
    }
  }

  async set(label: string, text: string): Promise<void> {
    const field = this.page.getByRole('textbox', { name: label, exact: true })
    await field.fill(text)
    await field.blur()
  }

  async choose(label: string, option: string): Promise<void> {
    await this.page.getByLabel(label, { exact: true }).selectOption({ label: option })
  }

  async unfold(title: string): Promise<void> {
    await this.page.locator('summary').getByRole('heading', { name: title, exact: true }).click()
  }

  /** Waits for the results of the present settings. */
  async settled(): Promise<void> {
    await expect(this.card('Results')).toHaveAttribute('aria-busy', 'false')
  }

  /** No axe violations in either theme, and nothing wider than the smallest supported window. */
  async expectAccessible(): Promise<void> {
    const { page } = this
    const size = page.viewportSize()
    await page.setViewportSize({ width: 1024, height: 700 })
    for (const colorScheme of ['dark', 'light'] as const) {
      await page.emulateMedia({ colorScheme })
      await expect(page.locator('html')).toHaveAttribute('data-theme', colorScheme)
      // Legacy mode needs no second page, which Electron cannot open. Only colours differ between the themes.
      const axe = new AxeBuilder({ page }).setLegacyMode()
      const { violations } = await (colorScheme === 'dark' ? axe.withRules('color-contrast') : axe).analyze()
      expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme} ${id}: ${html}`))).toEqual(
        [],
      )
    }
    const overflowing = () =>
      page
        .locator('body, main, .results, .settings')
        .evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.className))
    await expect.poll(overflowing).toEqual([])
    if (size) await page.setViewportSize(size)
  }
}
