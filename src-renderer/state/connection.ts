import { connect } from '../host/connect.ts'

export const { engine, host } = await connect()
export const catalogue = await engine.catalogue()
