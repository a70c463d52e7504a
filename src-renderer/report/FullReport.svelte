<!-- @component The exported page itself, so that the preview cannot differ from it. -->
<script lang="ts">
  import type { RunId } from '../../src-core/port/project.ts'
  import type { ReportItem } from '../../src-core/report/model.ts'
  import type { ReportSpec } from '../../src-core/report/spec.ts'
  import { engine } from '../state/connection.ts'
  import { query } from '../state/query.svelte.ts'
  import FailureNotice from '../ui/FailureNotice.svelte'

  const { ids, spec, items }: { ids: readonly RunId[]; spec: ReportSpec; items: readonly ReportItem[] } = $props()

  const page = query(
    () => ({ ids, spec, contents: items.map((item) => [item.name, item.spec]) }),
    async (request) => new TextDecoder().decode((await engine.exportRuns(request.ids, request.spec, 'html')).bytes),
  )
</script>

{#if page.failure}
  <FailureNotice failure={page.failure} />
{:else if page.value}
  <!-- Without allow-scripts, nothing in the page can run. -->
  <iframe title="Full report" sandbox="allow-same-origin" srcdoc={page.value}></iframe>
{/if}

<style>
  iframe {
    width: 100%;
    height: calc(100vh - 3.25rem - 2 * var(--gutter));
    border: 1px solid var(--line);
    border-radius: var(--radius-lg);
    background: white;
  }
</style>
