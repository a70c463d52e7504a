import { eachAlone, type Grouping, renumber } from './grouping.ts'

/** Items that are joined pair by pair into connected parts (union-find). */
export class Links {
  readonly #root: Int32Array

  constructor(items: number) {
    this.#root = eachAlone(items).codes
  }

  #find(item: number): number {
    const root = this.#root
    let node = item
    while (root[node] !== node) {
      root[node] = root[root[node]]
      node = root[node]
    }
    return node
  }

  join(a: number, b: number): void {
    this.#root[this.#find(b)] = this.#find(a)
  }

  parts(): Grouping {
    const codes = this.#root.map((_, item) => this.#find(item))
    return { codes, count: renumber(codes, codes.length).count }
  }
}

/** The number of sets of groups that rows link together across two groupings. */
export function countComponents(a: Grouping, b: Grouping): number {
  const links = new Links(a.count + b.count)
  for (let i = 0; i < a.codes.length; i++) links.join(a.count + b.codes[i], a.codes[i])
  return links.parts().count
}
