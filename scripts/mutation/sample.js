// MUTATE_SHARE=0.2 mutates a fifth of the lines, and twice that share of the formulas. Mutants over several lines all stay.
import { declareValuePlugin, PluginKind } from '@stryker-mutator/api/plugin'
import { createHash } from 'node:crypto'

const SHARE = Number(process.env.MUTATE_SHARE ?? 1)
const FORMULA = / ([-+*/]=?|\*\*|[<>]=?) |Math\.|\.replace/

const isOneLine = ({ loc }) => loc?.start.line === loc?.end.line

/** Code is drawn by its text, so the sample is the same in every run and outlasts edits around it. */
function isDrawn(code) {
  const uniform = createHash('sha256').update(code).digest().readUInt32BE() / 2 ** 32
  return uniform < (FORMULA.test(code) ? 2 * SHARE : SHARE)
}

function shouldIgnore(path) {
  const isWidestOnItsLine = isOneLine(path.node) && !isOneLine(path.parent)
  return isWidestOnItsLine && !isDrawn(path.toString()) ? 'Not in the sample' : undefined
}

export const strykerPlugins = [declareValuePlugin(PluginKind.Ignore, 'sample', { shouldIgnore })]
