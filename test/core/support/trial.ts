import { tableOf } from '../../../src-core/data/table.ts'
import { Random } from '../../../src-core/numerics/random.ts'
import { tableFrom, upTo } from './samples.ts'

/** Pupils in pairs of schools, of which one is treated. The effect is larger for girls. */
export function pupils({ schools = 20, seed = 0, shared = 0.5 } = {}) {
  const random = new Random('trial', seed)
  return upTo(schools).flatMap((g) => {
    const shock = shared * random.normal()
    const intake = shared * random.normal()
    return upTo(12 + (g % 5) * 3).map((i) => {
      const boy = i % 2
      const treated = g % 2
      const base = intake + random.normal()
      const score = treated * (0.8 - 0.6 * boy) + (0.5 + 0.3 * boy) * base + shock + random.normal()
      return {
        g,
        school_code: 500 - g,
        pair: g >> 1,
        treated,
        boy,
        track: ['arts', 'science', 'trades'][random.below(3)],
        urban: Number(g < schools / 2),
        base,
        age: 14 + random.below(3),
        w: 0.5 + random.uniform(),
        score,
        passed: Number(score > 0),
        income: Math.exp(score),
      }
    })
  })
}

const LABELS = {
  score: { label: 'Test score' },
  treated: { label: 'Programme school' },
  base: { label: 'Baseline score' },
  boy: { label: 'Sex', valueLabels: { 0: 'Girl', 1: 'Boy' } },
  g: { label: 'School' },
}

export function labelledTrial(rows = pupils()) {
  const plain = tableFrom(rows)
  return tableOf(plain.names.map((name) => ({ ...plain.column(name), ...LABELS[name] })))
}
