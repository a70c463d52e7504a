import type { MethodInfo } from '../contract/result.ts'

export interface GlossaryEntry {
  readonly term: string
  /** For someone who has never met the term. */
  readonly explanation: string
  /** Key into REFERENCES. Absent for textbook terms. The tests themselves are explained by their `MethodInfo`. */
  readonly source?: MethodInfo['source']
}

const entries = {
  estimate: {
    term: 'Estimate',
    explanation:
      "The change in the outcome that goes with one more unit of the regressor, holding the controls and fixed effects constant. In a logit, probit or Poisson model it is a change on that model's own scale. Clustering changes its uncertainty, not its value.",
    source: { reference: 'mackinnonWebb2017' },
  },
  marginalEffect: {
    term: 'Average marginal effect',
    explanation:
      'How much the probability changes with one more unit of the regressor, or as it goes from 0 to 1, averaged over the rows. 0.02 is two percentage points. It is zero when the coefficient is, so the two share a test of no effect.',
  },
  percentChange: {
    term: 'Percent change',
    explanation:
      "How much the expected outcome changes with one more unit of the regressor. Its interval is the coefficient's, in percent.",
  },
  effectiveF: {
    term: 'Effective F',
    explanation:
      'How strongly the instruments predict the regressor, allowing for the clusters. Below about 10 they are weak, and the estimate and its standard error cannot be trusted.',
    source: { reference: 'montielOleaPflueger2013' },
  },
  holm: {
    term: 'Holm p-value',
    explanation:
      'The more outcomes are tested, the likelier one looks significant by chance. This p-value is enlarged so that the chance of any false finding among them stays at the level.',
    source: { reference: 'holm1979' },
  },
  romanoWolf: {
    term: 'Romano-Wolf p-value',
    explanation:
      'Like Holm, but from bootstrap samples that all the outcomes share, so that closely related outcomes cost less.',
    source: { reference: 'romanoWolf2005' },
  },
  se: {
    term: 'Standard error',
    explanation:
      'How much the estimate would vary from one sample to the next. A cluster-robust standard error lets the rows of a cluster move together, but is too small when clusters are few or very unequal.',
    source: { reference: 'liangZeger1986' },
  },
  statistic: {
    term: 'Test statistic',
    explanation:
      'Usually t: the distance from the estimate to the null value, in standard errors. A joint test uses F, which measures that distance for several coefficients at once. Methods with no standard error use the distance itself.',
    source: { reference: 'mackinnonWebb2017' },
  },
  df: {
    term: 'Degrees of freedom',
    explanation:
      'How much information stands behind the standard error. With fewer degrees of freedom, a larger t is needed to reject.',
    source: { reference: 'bellMcCaffrey2002' },
  },
  null: {
    term: 'Null value',
    explanation: 'The value that a test tries to rule out. It is usually zero, meaning no effect.',
  },
  p: {
    term: 'p-value',
    explanation:
      'The chance of a result at least this far from the null value if the null were true. A test at the 5% level rejects when it is 0.05 or less. It is not the chance that the null is true.',
    source: { reference: 'mackinnonWebb2018' },
  },
  pInterval: {
    term: 'p-value interval',
    explanation:
      'When every possible draw is tried, some tie exactly with the observed statistic. The lower fraction leaves the ties out and the upper one counts them. Wildly decides by the upper one.',
    source: { reference: 'webb2013' },
  },
  pSe: {
    term: 'Simulation error',
    explanation:
      'How much a p-value from random draws would move with another seed, as a standard error. Four times the draws halve it. It is zero when every possible draw is tried.',
  },
  tail: {
    term: 'Tail',
    explanation:
      'Which results count against the null. Symmetric counts those far from it on either side; equal-tail doubles the smaller tail; lower and upper count one side only.',
    source: { reference: 'mackinnonWebb2018' },
  },
  ci: {
    term: 'Confidence interval',
    explanation:
      'The values of the effect that the test does not reject. When the data say little, a bootstrap interval can be unbounded or come in pieces, and is shown as it is.',
    source: { reference: 'mackinnonWebb2018' },
  },
  draws: {
    term: 'Draws',
    explanation:
      'The number of artificial samples with which the result is compared. If there are no more possible samples than draws, each is used once, and the result does not depend on the seed.',
    source: { reference: 'webb2013' },
  },
  wildWeights: {
    term: 'Bootstrap weights',
    explanation:
      "The random numbers that multiply each cluster's residuals. Rademacher weights are +1 or -1. Webb's take six values, which gives enough different samples with 12 clusters or fewer.",
    source: { reference: 'webb2013' },
  },
  seed: {
    term: 'Seed',
    explanation: 'The number that fixes the random draws. The same data, settings and seed give the same result.',
  },
  n: {
    term: 'Observations (N)',
    explanation: 'The rows that pass the filters and have a value in every column that the model uses.',
  },
  clusters: {
    term: 'Clusters (G)',
    explanation:
      'Groups, such as states or schools, whose rows may share shocks. Different clusters are taken to be independent, so their number matters more than the number of rows.',
    source: { reference: 'mackinnonWebb2018' },
  },
  k: {
    term: 'Coefficients counted (k)',
    explanation:
      'The number of coefficients in the small-sample factor (N - 1)/(N - k) of CV1. Programs differ on whether fixed effects nested in the clusters count, which explains most small differences in standard errors.',
    source: { reference: 'mackinnonWebb2017' },
  },
  fixedEffects: {
    term: 'Fixed effects',
    explanation:
      'A separate intercept for each category of a column, so that only differences within a category inform the estimate.',
  },
  singletons: {
    term: 'Singletons',
    explanation:
      'Rows that are alone in a category of a fixed effect. They stay in the sample but tell nothing about the effect.',
  },
  collinear: {
    term: 'Collinear',
    explanation:
      'A regressor that the others already determine exactly. It is dropped, which leaves the fit unchanged.',
  },
  gStar: {
    term: 'Effective clusters (G*)',
    explanation:
      'How many equal clusters would carry the same information about this coefficient. When it is far below the actual number, a few clusters dominate and the usual t test rejects too often.',
    source: { reference: 'carter2017' },
  },
  rho: {
    term: 'Within-cluster correlation (rho)',
    explanation: 'The share of the unexplained variation in the outcome that the rows of a cluster have in common.',
    source: { reference: 'mackinnonWebb2017', at: 'equation 5' },
  },
  treatedClusters: {
    term: 'Treated clusters',
    explanation:
      'The clusters in which some rows are treated. With only a few, t tests reject far too often and the restricted wild bootstrap almost never, however many rows there are.',
    source: { reference: 'mackinnonWebb2018' },
  },
  leverage: {
    term: 'Leverage',
    explanation:
      "How strongly a cluster's regressors pull on the whole fit. In a balanced design all clusters have about the same.",
    source: { reference: 'mackinnonNielsenWebb2022' },
  },
  partialLeverage: {
    term: 'Partial leverage',
    explanation:
      "A cluster's share of the information about the tested coefficient. The shares add up to one; in a balanced design each is 1/G.",
    source: { reference: 'mackinnonNielsenWebb2022' },
  },
  estimateWithout: {
    term: 'Estimate without the cluster',
    explanation:
      'The estimate when one cluster is left out. A large change means that the result rests on that cluster.',
    source: { reference: 'mackinnonNielsenWebb2022' },
  },
  w: {
    term: 'Group contrast (W)',
    explanation:
      "A group's mean residual after the treatment starts, less its mean before. It is noisier in small groups, which the Ferman-Pinto test corrects for.",
    source: { reference: 'fermanPinto2019' },
  },
  verdict: {
    term: 'Verdict',
    explanation:
      'The test that suits the design, with a grade for how well it should keep its 5% error rate. It is chosen from the clusters, their sizes and the treatment pattern, never from the p-values.',
    source: { reference: 'mackinnonWebb2018' },
  },
  rejectionRate: {
    term: 'Rejection rate',
    explanation:
      'How often a test finds an effect in simulated samples. With no true effect, a test at the 5% level should do so 5% of the time.',
    source: { reference: 'mackinnonWebb2017' },
  },
  monteCarloError: {
    term: 'Monte Carlo error',
    explanation:
      'How much a simulated rate would move in another run, as a standard error. Bands in plots span 1.96 of these on each side.',
    source: { reference: 'mackinnonWebb2018', at: 'footnote 5' },
  },
  placebo: {
    term: 'Placebo law',
    explanation:
      'An invented treatment, given to clusters at random. It has no effect, so every rejection of it is a false alarm.',
    source: { reference: 'bertrand2004' },
  },
  power: {
    term: 'Power',
    explanation:
      'How often a test detects a true effect of a given size. It is worth comparing only among tests that reject a true null about as often as they should.',
    source: { reference: 'mackinnonWebb2017' },
  },
  detectable: {
    term: 'Smallest detectable effect',
    explanation: 'The smallest true effect that the test detects 80% of the time in this design.',
  },
} satisfies Record<string, GlossaryEntry>

export type GlossaryKey = keyof typeof entries
export const GLOSSARY: Readonly<Record<GlossaryKey, GlossaryEntry>> = entries
