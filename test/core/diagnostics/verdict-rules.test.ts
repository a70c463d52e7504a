// The rules of docs/verdict.md, on made-up facts. Each line is one threshold, with the nearest value on either side.
import { describe, expect, test } from 'vitest'
import { GRADE_OF_STANDING, standingOf, worstOf } from '../../../src-core/diagnostics/grades.ts'
import { chooseTest } from '../../../src-core/diagnostics/verdict-rules.ts'

/** A design far from every threshold, but for the facts given. It has a treatment if `treated` is given. */
function facts({ treated, controls = 30, effective = 20, sizeRatio = 1, gStar = 50, correlated = 50, ...others }) {
  return {
    clusters: 50,
    restrictions: 1,
    twoWay: false,
    df: 49,
    gStar: { independent: gStar, correlated },
    dominant: { cluster: 0, share: 0.02 },
    minority: treated && { side: 'treated', count: treated, others: controls, effective, sizeRatio },
    canJackknife: true,
    hasPivotalCluster: false,
    sizesUnknown: false,
    ...others,
  }
}

function verdictOn(given) {
  const { method, grade, concerns } = chooseTest(facts(given))
  return [method, grade, ...concerns].join(' ')
}

const RELIABLE = 'wcr-s reliable'
const FERMAN_PINTO = 'ferman-pinto caution few-treated'
const JACKKNIFE = 'cv3-adjusted caution few-treated'
const CONCENTRATED = 'wcr-s caution concentrated'
const FEW_CLUSTERS = 'wcr-s caution few-clusters'
const MANY_RESTRICTIONS = 'wcr-s caution many-restrictions'
const FEW_CONTROLS = { treated: 2, controls: 10, sizeRatio: 3 }
const NO_COMPARISON = { noComparison: 'The treatment switches off.' }

// prettier-ignore
const THRESHOLDS = [
  // The fact, the rest of the design, then a value and its verdict on each side.
  ['treated', {}, [4, FERMAN_PINTO], [5, 'wcr-s caution some-treated']],
  ['treated', {}, [7, 'wcr-s caution some-treated'], [8, RELIABLE]],
  ['clusters', {}, [4, 'wcr-s unreliable too-few-clusters'], [5, FEW_CLUSTERS]],
  ['clusters', { treated: 2 }, [4, 'wcr-s unreliable too-few-clusters'], [5, `${FERMAN_PINTO} few-clusters`]],
  ['clusters', {}, [11, FEW_CLUSTERS], [12, RELIABLE]],
  ['clusters', { twoWay: true }, [24, 'wcr-s caution two-way'], [25, RELIABLE]],
  ['controls', FEW_CONTROLS, [18, JACKKNIFE], [19, FERMAN_PINTO]],
  ['df', { treated: 10 }, [1.49, 'wcr-s unreliable one-cluster-decides concentrated'], [1.5, CONCENTRATED]],
  ['df', FEW_CONTROLS, [2.49, FERMAN_PINTO], [2.5, JACKKNIFE]],
  ['df', { treated: 10 }, [4.99, CONCENTRATED], [5, RELIABLE]],
  ['df', {}, [2.99, CONCENTRATED], [3, RELIABLE]],
  ['sizeRatio', FEW_CONTROLS, [2, FERMAN_PINTO], [2.01, JACKKNIFE]],
  ['sizeRatio', FEW_CONTROLS, [0.499, JACKKNIFE], [0.5, FERMAN_PINTO]],
  ['sizeRatio', { ...FEW_CONTROLS, df: 1 }, [3, FERMAN_PINTO], [3.01, 'ferman-pinto unreliable few-treated']],
  ['sizeRatio', { ...FEW_CONTROLS, df: 1 }, [0.333, 'ferman-pinto unreliable few-treated'], [0.334, FERMAN_PINTO]],
  ['effective', { treated: 10 }, [5.99, CONCENTRATED], [6, RELIABLE]],
  ['correlated', { treated: 10 }, [5.99, CONCENTRATED], [6, RELIABLE]],
  ['correlated', {}, [3.99, CONCENTRATED], [4, RELIABLE]],
  ['gStar', {}, [1.99, 'wcr-s unreliable one-cluster-decides'], [2, RELIABLE]],
  ['gStar', { restrictions: 4 }, [11.99, MANY_RESTRICTIONS], [12, RELIABLE]],
  ['restrictions', { gStar: 2.5 }, [1, RELIABLE], [2, MANY_RESTRICTIONS]],
  ['restrictions', {}, [48, MANY_RESTRICTIONS], [49, 'wcr-s unreliable many-restrictions']],
  ['restrictions', { clusters: 2 }, [1, 'wcr-s unreliable too-few-clusters'], [2, 'wcr-s unreliable too-few-clusters many-restrictions']],
  ['restrictions', FEW_CONTROLS, [1, JACKKNIFE], [2, FERMAN_PINTO]],
  ['twoWay', { clusters: 20 }, [false, RELIABLE], [true, 'wcr-s caution two-way']],
  ['hasPivotalCluster', {}, [false, RELIABLE], [true, 'wcr-s unreliable one-cluster-decides']],
  ['canJackknife', {}, [false, 'wcr reliable'], [true, RELIABLE]],
  ['canJackknife', { treated: 2, ...NO_COMPARISON }, [false, 'wcr unreliable few-treated'], [true, JACKKNIFE]],
  ['df', { treated: 2, ...NO_COMPARISON }, [2.49, 'cv3-adjusted unreliable few-treated'], [2.5, JACKKNIFE]],
]

test.each(THRESHOLDS)('%s in %j: %j, but %j', (fact, rest, ...sides) => {
  expect(sides.map(([value]) => [value, verdictOn({ ...rest, [fact]: value })])).toEqual(sides)
})

test('one treated cluster is pivotal by nature, and is not marked down for that again', () => {
  const alone = { treated: 1, effective: 1, gStar: 1, df: 0, hasPivotalCluster: true, canJackknife: false }
  expect(verdictOn(alone)).toBe(FERMAN_PINTO)
})

test.each([
  [{}, ['cv3-adjusted']],
  [{ restrictions: 2 }, []],
  [{ canJackknife: false }, []],
  [{ treated: 2 }, ['wcr-s', 'cv3-adjusted']],
  [{ treated: 7 }, ['cv3-adjusted', 'ferman-pinto']],
  [{ treated: 8 }, ['cv3-adjusted']],
  [{ treated: 7, ...NO_COMPARISON }, ['cv3-adjusted']],
])('in %j a simulation may turn to %j', (given, alternatives) => {
  expect(chooseTest(facts(given)).alternatives).toEqual(alternatives)
})

describe('a simulated rate', () => {
  test.each([
    [0.02, 'too-cautious', 'near'],
    [0.035, 'near', 'accurate'],
    [0.065, 'accurate', 'near'],
    [0.09, 'near', 'too-liberal'],
  ])('passes at %d from %s to %s, and at twice that for a level of 10%', (bound, below, above) => {
    for (const times of [1, 2]) {
      const standings = [-1e-6, 1e-6].map((step) => standingOf(times * bound + step, 1000, times * 0.05, 0))
      expect(standings).toEqual([below, above])
    }
  })

  test('leaves a band only by more than the simulation errors allowed', () => {
    // One error is the root of 0.05 * 0.95 / 1900, which is 0.005.
    const standings = [0.0249, 0.0251, 0.0749, 0.0751].map((rate) => standingOf(rate, 1900, 0.05, 2))
    expect(standings).toEqual(['near', 'accurate', 'accurate', 'near'])
  })

  test('makes a test unreliable only if it rejects too often', () => {
    const grades = [0.001, 0.03, 0.05, 0.08, 0.2].map((rate) => GRADE_OF_STANDING[standingOf(rate, 1000, 0.05, 0)])
    expect(grades).toEqual(['caution', 'caution', 'reliable', 'caution', 'unreliable'])
  })
})

test('the worst grade counts', () => {
  expect([worstOf(), worstOf('caution', 'reliable'), worstOf('caution', 'unreliable', 'reliable')]).toEqual([
    'reliable',
    'caution',
    'unreliable',
  ])
})
