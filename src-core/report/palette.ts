import type { PlotSeries } from './model.ts'

/** Okabe and Ito's colour-blind-safe hues. Their yellow is darkened for white paper, and all are lightened for dark screens. */
const PALETTES = {
  light: ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#222222', '#8f8500'],
  dark: ['#56b4e9', '#ff8a47', '#2fcf9f', '#e59ac4', '#f5bd45', '#a9dcf7', '#eeeeee', '#f0e442'],
}
const MUTED = { light: '#8c96a0', dark: '#7c8792' }

export type Theme = keyof typeof PALETTES
export const PALETTE_SIZE = PALETTES.light.length

/** The colour of what most of a plot shows, and of what stands out from it. */
export const MAIN = 0
export const ACCENT = 1

export function colourOf(colour: PlotSeries['colour'], theme: Theme = 'light'): string {
  return colour === 'muted' ? MUTED[theme] : PALETTES[theme][colour % PALETTE_SIZE]
}
