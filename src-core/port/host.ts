/** A file that the user picked or dropped. The page holds the handle and never learns or names a path. */
export interface ChosenFile {
  readonly handle: string
  readonly name: string
  readonly kind: 'project' | 'data'
}

export interface OutputFile {
  /** The suggested name, with its extension. */
  readonly name: string
  readonly bytes: Uint8Array
}

export const PROJECT_EXTENSION = 'wildly'

/** What the desktop menu asks of the page. A browser has no menu, so the page offers these itself too. */
export type Command =
  'open' | 'replace-data' | 'save-as' | 'close-project' | 'undo' | 'redo' | 'new-analysis' | 'copy-diagnostics'

/** While `reconnecting`, calls wait; the project is whole once the line is back. `lost` is final. */
export type Connection = 'connected' | 'reconnecting' | 'lost'

export interface HostEvents {
  command(command: Command): void
  /** A file named on the command line or opened from the file manager. It waits for the first listener. */
  open(file: ChosenFile): void
  connection(state: Connection): void
}

export interface Subscribable<Events> {
  /** Returns the function that ends the subscription. */
  on<Name extends keyof Events>(event: Name, listener: Events[Name]): () => void
}

/** What differs between the desktop and a browser. `Dropped` is the DOM's File. A dismissed dialog gives undefined or false. */
export interface Host<Dropped> extends Subscribable<HostEvents> {
  readonly kind: 'desktop' | 'browser'
  chooseFile(kind: ChosenFile['kind'] | 'any'): Promise<ChosenFile | undefined>
  acceptDrop(file: Dropped): Promise<ChosenFile>
  saveFile(file: OutputFile): Promise<boolean>
  /** `file` is an HTML page. A browser shows its print dialog, where "Save as PDF" is a destination. */
  savePdf(file: OutputFile): Promise<boolean>
  /** The desktop carries on in the new file; a browser downloads a copy. */
  saveProjectAs(): Promise<boolean>
  copy(content: { readonly text: string; readonly html?: string }): Promise<void>
}
