// What a column's name says of it. Values cannot tell "state" from "ever treated" when there are two states.

const words = (list: string): ReadonlySet<string> => new Set(list.split(' '))

/** Places and institutions at which policies are set. */
const LEVELS = words(
  'state st sid statefip stfips stfip fips province prov region country county district school sch village city town ' +
    'municipality muni commune canton prefecture department dep dept ward tract precinct neighborhood neighbourhood ' +
    'community cz czone msa cbsa zip zipcode market firm company plant establishment branch store hospital clinic ' +
    'facility site class classroom teacher university college industry sector cluster household hh family ' +
    'bundesland kreis gemeinde schule estado provincia municipio escuela escola pais departement ecole',
)
const LABELS = words('id ids code codes num number no nr name abbr abbrev iso key identifier')
const PERIODS = words('year yr fy time period quarter qtr month date wave week round t jahr ano annee')
const TIMING = words(
  'treat treated treatment tx arm condition cond cohort adopt adoption adopted start eff effyear effective first ' +
    'enact enacted dose intensity policy law post event rel since til lead lag exposure assigned assignment',
)
/** Measurements that are sometimes clustered by, as a running variable is. */
const GRADED = words('age grade educ edu education schooling score rank exper experience tenure birth decile quintile')
const AMOUNTS = words(
  'income inc wage wages earnings salary pay price cost revenue sales gdp rate rt pct percent share ratio ' +
    'amount hours height distance spending',
)
const SIZES = words('n nobs obs size cellsize pop popwt population count people persons employees enrollment weight wt')

export function wordsOf(name: string): string[] {
  return name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/\P{L}+/u)
    .filter(Boolean)
}

const hasWordIn = (name: string, list: ReadonlySet<string>): boolean => wordsOf(name).some((word) => list.has(word))

/** "state", "school_id" or "firmid", but not "treated_state" or "big_city". */
export function namesLevel(name: string): boolean {
  const rest = wordsOf(name).filter((word) => !LABELS.has(word))
  const isLevel = (word: string): boolean =>
    LEVELS.has(word) || LEVELS.has(word.replace(/(?:id|code|name|num|fips?)$/, ''))
  return rest.length > 0 && rest.every(isLevel)
}

export function namesIdentifier(name: string): boolean {
  return namesLevel(name) || hasWordIn(name, LABELS)
}

/** "year" or "survey_wave", but not "birth_year" or "adoption_date". */
export function namesPeriod(name: string): boolean {
  return hasWordIn(name, PERIODS) && !hasWordIn(name, TIMING) && !hasWordIn(name, GRADED)
}

/** An amount of something, which rows share only by chance. */
export function namesAmount(name: string): boolean {
  const isAmount = hasWordIn(name, AMOUNTS) || hasWordIn(name, SIZES)
  return isAmount && !namesIdentifier(name) && !/group|band|class|cat|bin|bracket/i.test(name)
}

export function namesSize(name: string): boolean {
  return (hasWordIn(name, SIZES) || /pop/i.test(name)) && !/^(?:l|ln|log)[_.]?pop|^(?:l|ln|log)[_.]/i.test(name)
}

/** A column that describes the treatment, or a measurement, groups the rows without being where a policy is set. */
export function cannotNameLevel(name: string): boolean {
  if (namesLevel(name)) return false
  const describes = [TIMING, PERIODS, GRADED].some((list) => hasWordIn(name, list)) || /year|date|treat/i.test(name)
  return describes || namesAmount(name)
}

/** Reading a column costs time and memory, so the search of a huge table stops at this many cells. */
const MOST_SEARCHED_CELLS = 4e7
const FEWEST_SEARCHED = 8

/** The columns that could be a level of assignment, a period or a size, likeliest first, and those beyond the limit. */
export function columnsToSearch(names: readonly string[], rows: number): { searched: string[]; beyond: string[] } {
  const tiers = [namesLevel, namesPeriod, namesIdentifier, namesSize, (name: string) => !cannotNameLevel(name)]
  const ranked = [...new Set(tiers.flatMap((belongs) => names.filter(belongs)))]
  const most = Math.max(FEWEST_SEARCHED, Math.floor(MOST_SEARCHED_CELLS / rows))
  return { searched: ranked.slice(0, most), beyond: ranked.slice(most) }
}
