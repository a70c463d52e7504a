<script lang="ts">
  interface Props {
    label: string
    fraction: number
    oncancel(): void
  }

  const { label, fraction, oncancel }: Props = $props()
  const percent = $derived(Math.round(100 * fraction))
</script>

<div class="progress">
  <div class="stack tight grow">
    <div class="row">
      <span class="truncate grow">{label}</span>
      <span class="muted percent">{percent}%</span>
    </div>
    <div class="track" role="progressbar" aria-label={label} aria-valuenow={percent}>
      <div class="done" style:width="{Math.max(percent, 2)}%"></div>
    </div>
  </div>
  <button type="button" class="button" onclick={oncancel}>Cancel</button>
</div>

<style>
  .progress {
    display: flex;
    flex: 1;
    align-items: center;
    gap: 1rem;
    min-width: 0;
    font-size: var(--text-sm);
  }

  .percent {
    font-variant-numeric: tabular-nums;
  }

  .track {
    height: 4px;
    overflow: hidden;
    border-radius: 2px;
    background: var(--hover);
  }

  .done {
    height: 100%;
    border-radius: inherit;
    background: var(--accent);
    transition: width 150ms linear;
  }
</style>
