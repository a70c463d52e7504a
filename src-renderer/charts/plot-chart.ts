import {
  BarController,
  BarElement,
  Chart,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  Tooltip,
  type ChartDataset,
  type ChartOptions,
} from 'chart.js'
import type { Plot, PlotPoint, PlotSeries } from '../../src-core/report/model.ts'
import { formatValue, scaleFor } from './axes.ts'
import type { Look } from './look.ts'
import { paintMarks, paintNotes, paintRules } from './marks.ts'

Chart.register(
  BarController,
  BarElement,
  LineController,
  LineElement,
  PointElement,
  LinearScale,
  LogarithmicScale,
  Tooltip,
)

type Kind = 'line' | 'bar'

function datasetFor(series: PlotSeries, look: Look): ChartDataset<Kind, { x: number; y: number }[]> {
  const { mark, points } = series
  const colour = look.colour(series)
  const shared = { label: series.label, data: points.map(({ x, y }) => ({ x, y })), backgroundColor: colour }
  if (mark === 'bars') {
    const barPercentage = points.length > 150 ? 1 : 0.88
    return {
      ...shared,
      type: 'bar',
      grouped: false,
      categoryPercentage: 1,
      barPercentage,
      maxBarThickness: 64,
    }
  }
  const radius = {
    line: points.length > 25 ? 0 : 2.5,
    points: points.length > 300 ? 2 : 3.5,
    intervals: 4,
    band: 0,
    tiles: 0,
  }
  return {
    ...shared,
    type: 'line',
    showLine: mark === 'line',
    // A marker on the edge of the plot is drawn whole.
    clip: 5,
    borderColor: colour,
    borderWidth: 2,
    borderDash: series.dashed ? [6, 4] : [],
    pointRadius: radius[mark],
    pointHoverRadius: radius[mark] + 1.5,
    pointHitRadius: 6,
    pointBorderWidth: series.dashed ? 1.5 : 0,
    pointBackgroundColor: series.dashed ? look.surface : colour,
  }
}

function describePoint(plot: Plot, { mark }: PlotSeries, { x, y, low, high }: PlotPoint): string[] {
  const lines = { x: formatValue(plot.x, x, 4), y: formatValue(plot.y, y, 4) }
  const along = mark === 'intervals' ? 'x' : 'y'
  const { min = -Infinity, max = Infinity } = plot[along]
  // Ends beyond the axis may stand for an unbounded set, so only the table gives them.
  if (low !== undefined && high !== undefined && low >= min && high <= max) {
    lines[along] += ` (${formatValue(plot[along], low, 4)} to ${formatValue(plot[along], high, 4)})`
  }
  return (['x', 'y'] as const).map((axis) => [plot[axis].title, lines[axis]].filter(Boolean).join(': '))
}

function optionsFor(plot: Plot, look: Look): ChartOptions<Kind> {
  const font = { family: look.font, size: 12 }
  return {
    animation: false,
    maintainAspectRatio: false,
    layout: { padding: { top: plot.rules.some(({ axis }) => axis === 'x') ? 18 : 6, right: 6 } },
    interaction: { mode: 'nearest', intersect: true },
    scales: { x: scaleFor(plot, 'x', look), y: scaleFor(plot, 'y', look) },
    plugins: {
      tooltip: {
        displayColors: false,
        backgroundColor: look.ink,
        titleColor: look.surface,
        bodyColor: look.surface,
        titleFont: font,
        bodyFont: font,
        padding: 8,
        filter: (_, index) => index === 0,
        callbacks: {
          title: ([item]) =>
            item && (plot.series[item.datasetIndex].points[item.dataIndex].label ?? item.dataset.label),
          label: ({ datasetIndex, dataIndex }) =>
            describePoint(plot, plot.series[datasetIndex], plot.series[datasetIndex].points[dataIndex]),
        },
      },
    },
  }
}

export interface PlotChart {
  show(plot: Plot, look: Look): void
  destroy(): void
}

export function createPlotChart(canvas: HTMLCanvasElement): PlotChart {
  let shown: [Plot, Look] | undefined
  const chart = new Chart<Kind, { x: number; y: number }[]>(canvas, {
    type: 'line',
    data: { datasets: [] },
    options: { animation: false, maintainAspectRatio: false, scales: { x: { type: 'linear' } } },
    plugins: [
      {
        id: 'marks',
        beforeDatasetsDraw: (drawn) => shown && paintMarks(drawn, ...shown),
        afterDatasetsDraw: (drawn) => shown && paintRules(drawn, ...shown),
        afterDraw: (drawn) => shown && paintNotes(drawn, ...shown),
      },
    ],
  })
  return {
    show(plot, look) {
      shown = [plot, look]
      // Later series lie on top, as in the exports.
      chart.data.datasets = plot.series.map((series, index) => ({ ...datasetFor(series, look), order: -index }))
      chart.options = optionsFor(plot, look)
      chart.update()
    },
    destroy: () => chart.destroy(),
  }
}
