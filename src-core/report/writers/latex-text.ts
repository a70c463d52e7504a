import { printable } from './escape.ts'

// The output is ASCII and uses only what plain LaTeX has, so it compiles with any engine and no package.

const pairs = (characters: string, spellings: string) => {
  const words = spellings.split(' ')
  return [...characters].map((character, i) => [character, words[i]] as const)
}
const commands = (characters: string, names: string, form: (name: string) => string) =>
  pairs(characters, names).map(([character, name]) => [character, form(name)] as const)

const GREEK =
  'alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau upsilon varphi chi psi omega'
const SPELLINGS = new Map<string, string>([
  ...[...'#$%&_{}'].map((character) => [character, `\\${character}`] as const),
  ...commands('\\~^<>|', 'backslash asciitilde asciicircum less greater bar', (name) => `\\text${name}{}`),
  ...commands('ßæÆœŒøØłŁı§¶£©†…', 'ss ae AE oe OE o O l L i S P pounds copyright dag ldots', (name) => `\\${name}{}`),
  ...commands('€¥¢°¡¿', 'euro yen cent degree exclamdown questiondown', (name) => `\\text${name}{}`),
  ...commands('αβγδεζηθικλμνξπρςστυφχψωµ', `${GREEK} mu`, (name) => `$\\${name}$`),
  ...commands('ΓΔΘΛΞΠΣΥΦΨΩ', 'Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega', (name) => `$\\${name}$`),
  ...commands('≤≥≠±×÷∞∪·≈→', 'leq geq neq pm times div infty cup cdot approx rightarrow', (name) => `$\\${name}$`),
  ...pairs('οΑΒΕΖΗΙΚΜΝΟΡΤΧ', 'o A B E Z H I K M N O P T X'),
  ...pairs('−–—‘’“”„«»\u00a0¹²³', "$-$ -- --- ` ' `` '' ,, $\\ll$ $\\gg$ ~ $^1$ $^2$ $^3$"),
  // After \\ or a rule, a bracket or a star would be read as that command's option.
  ...pairs('[]*`"', "{[} {]} {*} \\`{} {''}"),
])

const ACCENTS = new Map(
  pairs('\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327', '` \' ^ ~ = u . " r H v d c'),
)

/** Letters that pdfLaTeX has no glyph for without a package, as they are usually spelled in Latin letters. */
const ROMANIZED = new Map([
  ...pairs(
    'абвгдеёжзийклмнопрстуфхцчшщыэюяіїєґ',
    'a b v g d e yo zh z i y k l m n o p r s t u f kh ts ch sh shch y e yu ya i yi ye g',
  ),
  ...pairs('ъьðþđħ', "' ' d th d h"),
])

/** A word in a script that LaTeX cannot spell, or one character with its accents. */
const PIECE = /(?:(?![\p{sc=Latin}\p{sc=Greek}])\p{L}\p{M}*)+|\P{M}\p{M}*|\p{M}+/gu

/** Text that prints as it is written. */
export function escapeLatex(text: string): string {
  const quoted = printable(text)
    .normalize('NFC')
    .replace(/(?<=^|[\s(])"([^"]*)"/g, '“$1”')
  return quoted.replace(PIECE, (piece, offset: number) => {
    const makesLigature = "-',".includes(piece) && quoted[offset + 1] === piece
    return (spell(piece) ?? orFallback(piece)) + (makesLigature ? '{}' : '')
  })
}

function spell(character: string): string | undefined {
  const known = SPELLINGS.get(character)
  if (known !== undefined) return known
  if (/^[ -~]$/.test(character)) return character
  const [base, ...marks] = character.normalize('NFD')
  if (!/[A-Za-z]/.test(base) || marks.length !== 1) return undefined
  const accent = ACCENTS.get(marks[0])
  return accent && `\\${accent}{${base}}`
}

/** XeLaTeX and LuaLaTeX get the characters themselves. pdfLaTeX gets the nearest spelling, or else their code points. */
function orFallback(run: string): string {
  const nearest = [...run].map((character) => {
    const lower = character.toLowerCase()
    const romanized = ROMANIZED.get(lower)
    if (romanized) return lower === character ? romanized : romanized[0].toUpperCase() + romanized.slice(1)
    const [base] = character.normalize('NFD')
    return spell(base) ?? (/\p{M}/u.test(base) ? '' : `{[}U+${hex(character)}{]}`)
  })
  const native = [...run].map((character) => spell(character) ?? `\\char"${hex(character)} `)
  return `{\\ifdefined\\Umathcode ${native.join('')}\\else ${nearest.join('')}\\fi}`
}

function hex(character: string): string {
  return (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')
}

/** Formatted numbers, with real minus signs and powers of ten. */
export function latexFigure(figure: string): string {
  const math = figure
    .replace(/e\+?(-?\d+)/g, '\\times10^{$1}')
    .replace(/(?<=\d),(?=\d)/g, '{,}')
    .replace(/∞|∪|±|%/g, (symbol) => ({ '∞': '\\infty', '∪': '\\cup', '±': '\\pm', '%': '\\%' })[symbol] ?? symbol)
    .replace(/ to | \/ |empty|n\/a/g, '\\mbox{$&}')
    .replace(/ (?=[([])/g, '\\ ')
    .replace(/^< /, '{<}\\,')
  return figure && `$${math}$`
}
