/** Kept outside the components, so that the Lab is as the user left it. */
export const lab = $state<{ tab: 'papers' | 'own'; experimentId?: string }>({ tab: 'papers' })
