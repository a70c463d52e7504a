import seedrandom from 'seedrandom'

export interface Person {
  state: string
  year: number
  wage: number
  age: number | ''
  law: number
  weight: number
}

export const stateName = (index: number) => `Region ${String(index + 1).padStart(2, '0')}`

/** People in states of very unequal size, over 2001 to 2006. The first `treated` states pass a law in 2004. */
export function panel({ states = 24, treated = 10, seed = 'panel' } = {}): Person[] {
  const random = seedrandom(seed)
  const noise = () => random() + random() + random() - 1.5
  const people: Person[] = []
  for (let state = 0; state < states; state++) {
    const size = 1 + ((state * 7 + 4) % 11)
    for (let year = 2001; year <= 2006; year++) {
      const shock = 0.2 * noise()
      const law = Number(state < treated && year >= 2004)
      for (let person = 0; person < size; person++) {
        const age = 20 + Math.floor(40 * random())
        const wage = Number((10 + 0.1 * state + 0.02 * age + 0.5 * law + shock + noise()).toFixed(4))
        people.push({
          state: stateName(state),
          year,
          wage,
          age: people.length % 100 === 7 ? '' : age,
          law,
          weight: 1 + (person % 3),
        })
      }
    }
  }
  return people
}

export function toCsv(rows: readonly object[]): string {
  const quote = (cell: unknown) => (/[",]/.test(String(cell)) ? `"${String(cell).replaceAll('"', '""')}"` : cell)
  return [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.map(quote).join(',') + '\n').join('')
}

/** The estimate of `wage ~ law`, worked out without the engine: the difference between two means. */
export function differenceInMeans(people: readonly Person[]): number {
  const mean = (law: number) => {
    const group = people.filter((person) => person.law === law)
    return group.reduce((sum, { wage }) => sum + wage, 0) / group.length
  }
  return mean(1) - mean(0)
}

/** As the window prints it. */
export const shown = (value: number) => value.toFixed(3).replace('-', '−')

export const SIMPLE_MODEL = { Outcome: 'wage', 'Effect of': 'law', 'Cluster by': 'state' }
export const PANEL_MODEL = { 'Fixed effects': ['state', 'year'], Time: 'year', ...SIMPLE_MODEL }
