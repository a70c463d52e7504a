export interface Size {
  readonly width: number
  readonly height: number
}

const PREFERRED: Size = { width: 1360, height: 880 }
/** A 1080p laptop at 150% has 1280 by 672 above its taskbar, and at 175% 1097 by 569. */
export const SMALLEST: Size = { width: 1024, height: 560 }

/** Sizes include the frame. `room` is the screen less its taskbar or dock. */
export function windowSize(room: Size) {
  return {
    width: Math.min(PREFERRED.width, room.width),
    height: Math.min(PREFERRED.height, room.height),
    minWidth: Math.min(SMALLEST.width, room.width),
    minHeight: Math.min(SMALLEST.height, room.height),
  }
}
