/** One section of docs/replication.md, with its line among the conclusions. */
export interface Part {
  readonly heading: string
  write(dataFolder?: string): Promise<{ conclusion: string; body: string }>
}
