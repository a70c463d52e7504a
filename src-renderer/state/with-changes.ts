/** A setting changed to `undefined` goes back to its default. */
export function withChanges<Settings extends object>(settings: Settings, changes: Partial<Settings>): Settings {
  const entries = Object.entries({ ...settings, ...changes })
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Settings
}
