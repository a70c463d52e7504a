/** Control characters would break XML, steer a terminal or reverse the text around them, so they become spaces. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069\ufffe\uffff]+/gu, ' ')
}

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
}

/** For the text and the attributes of HTML and SVG. */
export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => ENTITIES[character])
}

/** A spreadsheet runs a cell that starts with one of = + - @. A leading apostrophe keeps it text. */
export function defuseFormula(text: string): string {
  return /^\s*[=+\-@＝＋－＠]/.test(text) && !isPlainNumber(text) ? `'${text}` : text
}

export function isPlainNumber(text: string): boolean {
  return /^-?\d+(\.\d+)?(e[+-]?\d+)?$/.test(text)
}
