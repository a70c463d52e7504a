import stringWidth from 'string-width'
import { printable } from './escape.ts'

/** Columns on a terminal, once printed: accents take none, and East Asian characters two. */
export function displayWidth(text: string): number {
  return stringWidth(printable(text))
}

/** Breaks at spaces. A word longer than the line gets a line of its own. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = []
  for (const word of text.split(' ')) {
    const last = lines.at(-1)
    if (last !== undefined && displayWidth(`${last} ${word}`) <= width) lines[lines.length - 1] = `${last} ${word}`
    else lines.push(word)
  }
  return lines
}
