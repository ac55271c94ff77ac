import type { Frame } from '../debugger/frame.ts';
import type { ByteOrder } from '../format/words.ts';

export interface Architecture {
  byteOrder: ByteOrder;
  pointerSize: number;
}

export function architectureOf(frame: Frame): Promise<Architecture> {
  return frame.cache.rememberAcrossStops('architecture', async () => {
    const [endian, pointerSize] = await Promise.all([
      frame.console('show endian'),
      frame.console('output/d sizeof(void *)', { language: 'c' }),
    ]);
    return { byteOrder: endian.includes('big endian') ? 'big' : 'little', pointerSize: parseInt(pointerSize) };
  });
}
