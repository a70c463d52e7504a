export interface MenuItem {
  readonly label: string
  readonly run: () => unknown
  readonly disabled?: boolean
  /** A shortcut or a file extension, shown at the right. */
  readonly detail?: string
  /** Draws a rule above the item. */
  readonly separated?: boolean
}
