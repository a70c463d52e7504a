<script lang="ts">
  import Calendar from '@lucide/svelte/icons/calendar'
  import Hash from '@lucide/svelte/icons/hash'
  import Type from '@lucide/svelte/icons/type'
  import type { ColumnKind } from '../../src-core/data/table.ts'

  const { kind }: { kind: ColumnKind } = $props()
  const Icon = $derived({ number: Hash, text: Type, date: Calendar }[kind])
</script>

<Icon size={12} class="muted" />
