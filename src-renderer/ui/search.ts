const fold = (text: string) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase().replaceAll('ß', 'ss')

/** Whether any of the texts holds the search, whatever the case and accents. */
export function matches(search: string, ...texts: (string | undefined)[]): boolean {
  const wanted = fold(search.trim())
  return wanted === '' || texts.some((text) => text !== undefined && fold(text).includes(wanted))
}
