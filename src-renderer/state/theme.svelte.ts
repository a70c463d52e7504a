import type { Theme } from '../../src-core/report/palette.ts'

const STORAGE_KEY = 'theme'

class ThemeChoice {
  #systemIsDark = $state(false)
  #chosen = $state(localStorage.getItem(STORAGE_KEY))

  // Not Svelte's MediaQuery, which reads `matches` on every use: Chromium sends no event for a change already read.
  constructor() {
    const query = matchMedia('(prefers-color-scheme: dark)')
    this.#systemIsDark = query.matches
    query.addEventListener('change', ({ matches }) => {
      this.#systemIsDark = matches
    })
  }

  get #system(): Theme {
    return this.#systemIsDark ? 'dark' : 'light'
  }

  get current(): Theme {
    return this.#chosen === 'light' || this.#chosen === 'dark' ? this.#chosen : this.#system
  }

  /** Switching back to the system's theme follows the system again. */
  toggle(): void {
    const next = this.current === 'dark' ? 'light' : 'dark'
    this.#chosen = next === this.#system ? 'system' : next
    localStorage.setItem(STORAGE_KEY, this.#chosen)
  }
}

export const theme = new ThemeChoice()
