import { mount } from 'svelte'
import { failureOf } from '../src-core/port/engine-api.ts'
import './styles/index.css'
import FailureNotice from './ui/FailureNotice.svelte'

try {
  // Loading the window connects to the engine, which can fail before there is a window to say so.
  const { default: App } = await import('./App.svelte')
  mount(App, { target: document.body })
} catch (error) {
  const failure = { ...failureOf(error), remedy: 'Close this window and start Wildly again.' }
  mount(FailureNotice, { target: document.body, props: { failure } })
} finally {
  document.querySelector('.starting')?.remove()
}
