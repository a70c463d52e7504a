import { MediaQuery } from 'svelte/reactivity'
import type { Theme } from '../../src-core/report/palette.ts'

const STORAGE_KEY = 'theme'

class ThemeChoice {
  #systemIsDark = new MediaQuery('prefers-color-scheme: dark')
  #chosen = $state(localStorage.getItem(STORAGE_KEY))

  get #system(): Theme {
    return this.#systemIsDark.current ? 'dark' : 'light'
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
