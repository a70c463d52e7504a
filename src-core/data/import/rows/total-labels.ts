/**
 * What a cell says of its row: that it is a `total`, a `mean`, another `statistic`, the `whole` of which other rows are parts, or a
 * `nation`, which is a whole among its own regions. A `partial` label holds such a word among others.
 */
export interface TotalLabel {
  readonly kind: 'total' | 'mean' | 'statistic' | 'whole' | 'nation' | 'partial'
  readonly word: string
}

const listed = (...lines: string[]) => lines.join(',').split(',')

const TOTALS = listed(
  'total,totals,subtotal,subtotals,sub-total,sub total,grand total,sum,summe,gesamt,insgesamt,zusammen,gesamtsumme',
  'zwischensumme,gesamtergebnis,ergebnis,total général,sous-total,somme,ensemble,totaux,total general,total geral,suma',
  'soma,totales,totale,totale complessivo,subtotale,totaal,eindtotaal,subtotaal,totalt,summa,i alt,yhteensä,razem',
  'ogółem,celkem,spolu,összesen,ukupno,skupaj,kokku,toplam,genel toplam,jumlah,tổng,tổng cộng,σύνολο,итого,всего,итог',
  'общий итог,усього,всього,разом,общо,المجموع,الإجمالي,סה"כ,कुल,รวม,合計,合计,総計,总计,總計,小計,小计,集計,汇总,総数,計,합계,총계,소계,계',
)
const MEANS = listed('average,mean,durchschnitt,mittelwert,moyenne,promedio,média,gemiddelde,среднее,平均,평균')
const STATISTICS = listed(
  'n,count,obs,observations,median,min,minimum,max,maximum,sd,s.d,std,stdev,std dev,std. dev,standard deviation,variance',
)
const WHOLES = listed(
  'all,overall,national,nationwide,world,both sexes,all states,all regions,all countries,all counties,all areas',
  'all ages,all races,all years,all groups,all persons,all industries,all sectors,all firms,european union,euro area',
  'eu,eu15,eu27,eu28,eu27_2020,eu-15,eu-27,eu-28,ea19,ea20,oecd members,alle,todos,nacional,全国,全國,전국',
)
const NATIONS = listed(
  'united states,united states of america,us,usa,u.s,u.s.a,canada,australia,united kingdom,great britain,germany',
  'deutschland,österreich,schweiz,france,españa,spain,italia,italy,nederland,brasil,brazil,india,china,japan',
)

/** The words that the label of a total or a mean starts or ends with. */
export const LABEL_WORDS: readonly string[] = [...TOTALS, ...MEANS, ...WHOLES, ...NATIONS]

const KINDS = new Map<string, TotalLabel['kind']>([
  ...TOTALS.map((word) => [word, 'total'] as const),
  ...MEANS.map((word) => [word, 'mean'] as const),
  ...STATISTICS.map((word) => [word, 'statistic'] as const),
  ...WHOLES.map((word) => [word, 'whole'] as const),
  ...NATIONS.map((word) => [word, 'nation'] as const),
])
const AFFIXES = new Set([...TOTALS, ...MEANS, 'all'])
const UNSPACED_ENDING = /(?:[合総总總小集][計计]|汇总)$/
const LONGEST_LABEL = 100
const COUNTRY_LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt']
/** Postal codes of American states that are no country's. */
const STATE_CODE = /^(?:AK|CT|FL|MI|NJ|NY|OH|OR|TX|UT|WA|WI|WY)$/

export function totalLabelOf(text: string): TotalLabel | undefined {
  if (text.length > LONGEST_LABEL) return undefined
  const bare = text.toLowerCase().replace(/^[\s*(_-]+|[\s*:.)_-]+$/g, '')
  const unremarked = bare.replace(/ (?:\(.*|- \d+ countries.*)$/, '')
  const kind = KINDS.get(bare) ?? (WHOLES.includes(unremarked) ? 'whole' : undefined)
  if (kind) return { kind, word: unremarked }
  const words = bare.split(/[\s,:(]+/)
  const word = [words[0], words[words.length - 1]].find((end) => AFFIXES.has(end)) ?? UNSPACED_ENDING.exec(bare)?.[0]
  return word ? { kind: 'partial', word } : undefined
}

let countries: Set<string> | undefined

function countryNames(): Set<string> {
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ']
  const codes = letters.flatMap((first) => letters.map((second) => first + second))
  return new Set(
    COUNTRY_LANGUAGES.flatMap((language) => {
      const names = new Intl.DisplayNames(language, { type: 'region', fallback: 'none' })
      return codes.flatMap((code) => names.of(code)?.toLowerCase() ?? [])
    }),
  )
}

/** In a list of countries, "United States" is one like the others. */
export function areCountries(names: readonly string[]): boolean {
  if (names.every((name) => /^[A-Z]{2,3}$/.test(name))) return !names.some((name) => STATE_CODE.test(name))
  countries ??= countryNames()
  const known = countries
  const isCountry = (name: string) => known.has(name) || KINDS.get(name) === 'nation'
  return names.filter((name) => isCountry(name.toLowerCase())).length > names.length / 2
}
