/** Shorter names count only as whole words, or "Oman" would be found in "woman". */
const SHORTEST_INSIDE_A_WORD = 6
/** Shorter names count only with their own capitals, or "ID" and "OR" would be found everywhere. */
const SHORTEST_IN_ANY_CASE = 3

const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{M}]+|\p{L}+|\p{N}+/gu
const LETTER = /\p{L}/u

const lettersAndDigits = (text: string) => text.replace(/[^\p{L}\p{M}\p{N}]+/gu, '')
const keyOf = (name: string) => (name.length < SHORTEST_IN_ANY_CASE ? name : name.toLowerCase())

/**
 * Tells whether a text holds one of the names, however it is joined and capitalised: `state_new_york` holds "New York".
 * A number is a name only after one of the `prefixes`, as in `sid39`.
 */
export function nameFinder(names: Iterable<string>, prefixes: readonly string[]): (text: string) => boolean {
  const all = new Set<string>()
  const lengths = new Set<number>()
  for (const name of names) {
    const key = keyOf(lettersAndDigits(name))
    all.add(key)
    if (key.length >= SHORTEST_INSIDE_A_WORD && LETTER.test(key)) lengths.add(key.length)
  }
  all.delete('')
  const isName = (text: string) => all.has(keyOf(text)) && LETTER.test(text)

  const isRunOfWords = (text: string) => {
    const words = text.match(WORD) ?? []
    return words.some((_, first) => {
      let run = ''
      return words.slice(first).some((word) => {
        run += word
        return isName(run)
      })
    })
  }
  const isInsideWord = (joined: string) =>
    [...lengths].some((length) => {
      for (let at = 0; at + length <= joined.length; at++) if (isName(joined.slice(at, at + length))) return true
      return false
    })
  const followsPrefix = (joined: string) =>
    prefixes.map(lettersAndDigits).some((prefix) => {
      const at = joined.indexOf(prefix)
      return prefix !== '' && at >= 0 && all.has(keyOf(joined.slice(at + prefix.length)))
    })

  return (text) => {
    if (prefixes.includes(text)) return false
    const joined = lettersAndDigits(text)
    return isRunOfWords(text) || isInsideWord(joined) || followsPrefix(joined)
  }
}
