import ChartScatter from '@lucide/svelte/icons/chart-scatter'
import FileText from '@lucide/svelte/icons/file-text'
import FlaskConical from '@lucide/svelte/icons/flask-conical'
import ShieldCheck from '@lucide/svelte/icons/shield-check'
import Table from '@lucide/svelte/icons/table-2'

export const PLACES = [
  { id: 'data', name: 'Data', icon: Table },
  { id: 'analysis', name: 'Analysis', icon: ChartScatter },
  { id: 'reliability', name: 'Reliability', icon: ShieldCheck },
  { id: 'lab', name: 'Lab', icon: FlaskConical },
  { id: 'report', name: 'Report', icon: FileText },
] as const
