import { BRIDGE_NAME, type DesktopBridge } from '../../src-core/port/desktop-bridge.ts'
import type { Engine } from '../../src-core/port/engine-api.ts'
import type { HostSetup } from '../../src-core/port/host-setup.ts'
import type { Host } from '../../src-core/port/host.ts'
import { browserHost } from './browser-host.ts'
import { desktopHost } from './desktop-host.ts'
import { EngineClient } from './engine-client.ts'

/** Resolves once the engine answers. */
export async function connect(): Promise<{ engine: Engine; host: Host<File> & HostSetup }> {
  const client = new EngineClient()
  const bridge = (window as { [BRIDGE_NAME]?: DesktopBridge<File> })[BRIDGE_NAME]
  const host = bridge ? desktopHost(bridge, client) : browserHost(client)
  await client.engine.state()
  return { engine: client.engine, host }
}
