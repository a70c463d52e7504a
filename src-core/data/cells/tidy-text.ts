const COULD_BE_UNTIDY = /[^\x20-\x7e]|^ | $| {2}/
/** Soft hyphens, zero-width spaces and marks of writing direction. */
const INVISIBLE = /[\u00ad\u180e\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g
/** Joiners shape Persian, Indic scripts and emoji, but do nothing at the ends or beside Latin letters. */
const IDLE_JOINERS = /(?<=^|[\0-\u024f])[\u200c\u200d]+|[\u200c\u200d]+(?=$|[\0-\u024f])/g

/** One spelling for texts that differ in nothing that a reader could see. */
export function tidyText(text: string): string {
  if (!COULD_BE_UNTIDY.test(text)) return text
  return text
    .replace(INVISIBLE, '')
    .replace(IDLE_JOINERS, '')
    .replace(/[\ufb00-\ufb06]/g, (ligature) => ligature.normalize('NFKC'))
    .replace(/[\u2010\u2011]/g, '-')
    .replace(/\r\n?/g, '\n')
    .replace(/[^\S\n]+/g, ' ')
    .trim()
    .normalize()
}
