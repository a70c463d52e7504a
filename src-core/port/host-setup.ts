/** Where a new project will be kept, and why there. For the last three reasons it is Wildly's own folder. */
export interface ProjectPlace {
  readonly folder: string
  readonly reason: 'beside-data' | 'chosen' | 'read-only' | 'temporary' | 'uploaded'
}

/** What a host arranges on the user's machine. `handle` is that of a chosen data file. */
export interface HostSetup {
  projectPlace(handle: string): Promise<ProjectPlace>
  /** The desktop asks in a dialog, and gives undefined if that is dismissed. A browser has none, so it needs `typed`. */
  chooseProjectFolder(handle: string, typed?: string): Promise<ProjectPlace | undefined>
  /** Makes `wildly` a command in the user's terminals, and tells them so. Only the desktop can. */
  installCommand?(): Promise<void>
}
