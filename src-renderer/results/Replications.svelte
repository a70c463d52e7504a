<script lang="ts">
  import NumberField from '../ui/NumberField.svelte'

  interface Counts {
    reps?: number
    draws?: number
  }

  const { options, defaultReps, onchange }: { options: Counts; defaultReps: number; onchange(changes: Counts): void } =
    $props()
</script>

<div class="pair">
  <NumberField
    label="Replications"
    value={options.reps}
    placeholder={String(defaultReps)}
    whole
    min={1}
    onchange={(reps) => onchange({ reps })}
  />
  <NumberField
    label="Draws in each"
    value={options.draws}
    placeholder="399"
    whole
    min={1}
    onchange={(draws) => onchange({ draws })}
  />
</div>
