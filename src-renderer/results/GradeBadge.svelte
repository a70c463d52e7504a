<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check'
  import CircleDashed from '@lucide/svelte/icons/circle-dashed'
  import OctagonAlert from '@lucide/svelte/icons/octagon-alert'
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert'
  import type { Grade } from '../../src-core/contract/result.ts'
  import { GRADE_NAMES } from '../../src-core/report/format.ts'

  const { grade }: { grade: Grade } = $props()

  const LOOKS = {
    reliable: { Icon: CircleCheck, tone: 'good' },
    caution: { Icon: TriangleAlert, tone: 'warn' },
    unreliable: { Icon: OctagonAlert, tone: 'bad' },
    ungraded: { Icon: CircleDashed, tone: 'accent' },
  }
  const { Icon, tone } = $derived(LOOKS[grade])
</script>

<span class="badge tone-{tone}"><Icon size={15} />{GRADE_NAMES[grade]}</span>

<style>
  .badge {
    padding: 0.1875rem 0.6875rem 0.1875rem 0.5rem;
    font-size: var(--text-sm);
    font-weight: 600;
  }
</style>
