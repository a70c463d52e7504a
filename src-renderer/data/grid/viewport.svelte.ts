export const ROW_HEIGHT = 28
export const HEADER_HEIGHT = 34
export const COLUMN_WIDTH = 124
export const GUTTER_WIDTH = 84

/** Browsers stop laying out at some 17 million pixels. Beyond this, a pixel of scrolling is more than a pixel of rows. */
const MAX_SCROLL = 8_000_000

export const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value))

/** Which rows and columns of a grid are in view, for any number of either. */
export class Viewport {
  element?: HTMLElement
  width = $state(0)
  height = $state(0)
  left = $state(0)
  #top = $state(0)
  /** The scroll position that this class last set, whose event must not round `top` off. */
  #placed = 0
  readonly #rows: () => number

  constructor(rows: () => number) {
    this.#rows = rows
  }

  get rowsInView(): number {
    return Math.max(1, (this.height - HEADER_HEIGHT) / ROW_HEIGHT)
  }

  get #lastTop(): number {
    return Math.max(0, this.#rows() - this.rowsInView)
  }

  /** The first row in view, with the share of it that is scrolled away. */
  get top(): number {
    return Math.min(this.#top, this.#lastTop)
  }

  get scrollRange(): number {
    return Math.min(MAX_SCROLL, this.#lastTop * ROW_HEIGHT)
  }

  get firstColumn(): number {
    return Math.floor(this.left / COLUMN_WIDTH)
  }

  get columnsInView(): number {
    return Math.ceil(this.width / COLUMN_WIDTH) + 1
  }

  followScroll(): void {
    const { scrollTop = 0, scrollLeft = 0 } = this.element ?? {}
    this.left = scrollLeft
    if (scrollTop === this.#placed) return
    this.#placed = scrollTop
    this.#top = this.scrollRange && clamp(scrollTop / this.scrollRange, 0, 1) * this.#lastTop
  }

  /** Keeps the wheel row by row where the scroll bar is not. */
  followWheel(event: WheelEvent): void {
    if (this.scrollRange < MAX_SCROLL || event.shiftKey || event.ctrlKey) return
    event.preventDefault()
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : ROW_HEIGHT
    this.element?.scrollBy(event.deltaX * pixels, 0)
    this.#moveTo(this.top + (event.deltaY * pixels) / ROW_HEIGHT)
  }

  reveal(row: number, column: number): void {
    this.#moveTo(clamp(this.top, row + 1 - this.rowsInView, row))
    const start = column * COLUMN_WIDTH
    this.element?.scrollTo({ left: clamp(this.left, start + COLUMN_WIDTH + GUTTER_WIDTH - this.width, start) })
  }

  #moveTo(top: number): void {
    this.#top = clamp(top, 0, this.#lastTop)
    if (!this.element) return
    this.element.scrollTop = this.#lastTop && (this.#top / this.#lastTop) * this.scrollRange
    this.#placed = this.element.scrollTop
  }
}
