import { column, joined, level, listed, type Message, message } from '../contract/message.ts'
import { lookAlikeGroups } from '../data/look-alikes.ts'
import { estimatorIdOf } from '../estimators/info.ts'
import type { Sample } from '../model/sample.ts'
import { baseLevelWarnings, coefficientName } from '../model/tested.ts'
import type { AnalysisSpec } from '../spec/specs.ts'
import type { Fitted } from './fit.ts'

/** Names among the clusters or fixed effects that may be one name spelt in two ways. */
function lookAlikeWarnings({ table, cluster, secondCluster, fixedEffects }: Sample): Message[] {
  const names = new Set([cluster, secondCluster ?? [], fixedEffects].flat().map(({ name }) => name))
  return [...names].flatMap((name) => {
    const source = table.names.includes(name) ? table.column(name) : undefined
    const [group] = source?.kind === 'text' ? lookAlikeGroups(source) : []
    if (!group) return []
    return message`In "${column(name)}", "${level(name, group[0])}" and "${level(name, group[1])}" look like one name but count as two groups. If they are one, import the file again and merge the names.`
  })
}

/** What the user should know about how the model was read, whatever the estimator. */
export function readingWarnings({ problem: { sample, asked }, model }: Fitted, spec: AnalysisSpec): Message[] {
  const { cluster, secondCluster, drawBy } = sample
  const lost = asked
    .filter((index) => !model.tested.includes(index))
    .map((index) => message`"${coefficientName(sample.regressors[index])}"`)
  const candidates = [
    ...baseLevelWarnings(sample, asked),
    ...lookAlikeWarnings(sample),
    lost.length > 0 &&
      message`${joined(lost, ', ')} cannot be told apart from the other terms and ${lost.length === 1 ? 'is' : 'are'} left out, so the other tested coefficients are measured relative to what was left out. To choose the reference yourself, remove one term, or write factor(x, ref = value).`,
    drawBy &&
      message`Wild cluster weights are drawn for ${drawBy.count} groups (by ${listed((spec.drawBy ?? []).map(column))}${secondCluster ? '' : message`, within ${column(cluster.name)}`}).`,
    secondCluster &&
      !drawBy &&
      // The other estimators have no two-way bootstrap.
      (estimatorIdOf(spec) ?? 'least-squares') === 'least-squares' &&
      message`Wild cluster weights are drawn by "${column(cluster.name)}", the dimension with fewer clusters.`,
  ]
  return candidates.filter((warning) => typeof warning === 'object')
}
