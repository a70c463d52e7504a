import type { MethodInfo } from '../../contract/result.ts'
import { isWorthResampling } from '../../diagnostics/verdict-rules.ts'
import type { WildVariant } from '../estimate.ts'
import type { Method } from '../method.ts'
import { WILD } from '../options.ts'
import { chooseDistribution, planWeights } from './weights.ts'
import { wildTest } from './wild-test.ts'

type Description = Omit<MethodInfo, 'family'> & Pick<Method, 'suits'>

function clusterBootstrap(description: Description, variant: WildVariant): Method {
  const { restricted, jackknifed, cv3 } = variant
  const capability = cv3 ? 'wildJackknife' : restricted && !jackknifed ? 'underNull' : 'wildResiduals'
  return {
    ...description,
    family: 'bootstrap',
    wording: {
      phrase: `the ${restricted ? '' : 'unrestricted '}wild cluster bootstrap`,
      abbreviation: description.id.toUpperCase(),
    },
    needs: [capability],
    options: WILD.options,
    test(from, request) {
      const samples = from[capability](variant)
      if ('unavailable' in samples) return samples
      const { wildWeights, draws } = request.settings
      const plan = planWeights(chooseDistribution(wildWeights, samples.groups), samples.groups, draws, request.random)
      return wildTest(request, variant, samples, plan)
    },
  }
}

const JACKKNIFE_PAPER = { reference: 'mackinnonNielsenWebb2023' }

export const clusterBootstraps: Method[] = [
  clusterBootstrap(
    {
      id: 'wcr',
      suits: isWorthResampling,
      label: 'Wild cluster (WCR)',
      explanation:
        "Builds many samples in which the null is true by flipping or rescaling each cluster's residuals at random, and asks how often their t is as large as yours. Accurate unless very few clusters are treated, when it almost never rejects.",
      source: { reference: 'cameron2008' },
    },
    { restricted: true },
  ),
  clusterBootstrap(
    {
      id: 'wcu',
      suits: isWorthResampling,
      label: 'Wild cluster, unrestricted (WCU)',
      explanation:
        'Like WCR, but built around the estimate instead of the null. It rejects far too often when few clusters are treated, so a large gap between the two is a warning.',
      source: { reference: 'mackinnonWebb2017', at: 'section 6' },
    },
    { restricted: false },
  ),
  clusterBootstrap(
    {
      id: 'wcr-s',
      suits: (facts) => facts.canJackknife && isWorthResampling(facts),
      label: 'Wild cluster (WCR-S)',
      explanation:
        "WCR with each cluster's residuals taken from the fit without that cluster, which stops large clusters from hiding their own errors.",
      source: JACKKNIFE_PAPER,
    },
    { restricted: true, jackknifed: true },
  ),
  clusterBootstrap(
    {
      id: 'wcu-s',
      label: 'Wild cluster, unrestricted (WCU-S)',
      explanation: "WCU with each cluster's residuals taken from the fit without that cluster.",
      source: JACKKNIFE_PAPER,
    },
    { restricted: false, jackknifed: true },
  ),
  clusterBootstrap(
    {
      id: 'wcr-v',
      label: 'Wild cluster (WCR-V)',
      explanation: 'WCR with the jackknife standard error (CV3) in your t and in every bootstrap t.',
      source: JACKKNIFE_PAPER,
    },
    { restricted: true, cv3: true },
  ),
  clusterBootstrap(
    {
      id: 'wcu-v',
      label: 'Wild cluster, unrestricted (WCU-V)',
      explanation: 'WCU with the jackknife standard error (CV3) in your t and in every bootstrap t.',
      source: JACKKNIFE_PAPER,
    },
    { restricted: false, cv3: true },
  ),
  clusterBootstrap(
    {
      id: 'wcr-b',
      label: 'Wild cluster (WCR-B)',
      explanation: 'WCR with both refinements: leave-one-out residuals and the jackknife standard error.',
      source: JACKKNIFE_PAPER,
    },
    { restricted: true, jackknifed: true, cv3: true },
  ),
  clusterBootstrap(
    {
      id: 'wcu-b',
      label: 'Wild cluster, unrestricted (WCU-B)',
      explanation: 'WCU with both refinements: leave-one-out residuals and the jackknife standard error.',
      source: JACKKNIFE_PAPER,
    },
    { restricted: false, jackknifed: true, cv3: true },
  ),
]
