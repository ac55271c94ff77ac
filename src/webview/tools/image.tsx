// The Image tool: draws the value as pixels.
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { countOf } from '../../format/numbers.ts';
import { guessImage, paintPixels, PIXELS, type PixelFormat } from '../../format/pixels.ts';
import { ErrorMessage } from '../widgets.tsx';
import { indexAfterKey, settingSelect, titled } from './controls.tsx';
import { partOf, useBytes, type ToolProps } from './tool.ts';

const LARGEST_IMAGE = 16 * 1024 * 1024;
/** Browsers refuse a canvas with a much longer side. */
const LONGEST_SIDE = 16384;

const FORMATS = titled(Object.keys(PIXELS) as PixelFormat[], (format) => PIXELS[format].title);

export function ImagePanel(props: ToolProps): VNode {
  const { value, expression, type, byteOrder, reveal, settings, changeSettings } = props;
  // Settings are saved per expression, since each buffer has its own shape.
  const [formatKey, widthKey] = [`format of ${expression}`, `width of ${expression}`];
  const guess = guessImage(type, value.count);
  const [format, formats] = settingSelect(props, formatKey, 'Pixel format', FORMATS, guess?.format ?? 'gray8');
  const { size } = PIXELS[format];
  const pixels = Math.floor(value.count / size);
  const typed = settings[widthKey] ?? String(guess?.width ?? Math.min(Math.ceil(Math.sqrt(pixels)) || 1, LONGEST_SIDE));
  const width = Number(typed);
  const isValid = Number.isInteger(width) && width >= 1 && width <= LONGEST_SIDE;
  const rows = isValid ? Math.ceil(pixels / width) : 0;
  const height = Math.min(rows, LONGEST_SIDE, Math.floor(LARGEST_IMAGE / (width * size)));
  const read = useBytes(partOf(value, 0, Math.min(value.count, LARGEST_IMAGE)), props);
  const [pointed, setPointed] = useState(0);
  const shown = Math.min(pixels, width * height);
  const cursor = Math.min(pointed, shown - 1);

  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    if (!canvas.current) return;
    const image = new ImageData(width, height);
    paintPixels(new DataView(image.data.buffer), read.value?.bytes ?? [], format, byteOrder);
    canvas.current.getContext('2d')?.putImageData(image, 0, 0);
  }, [read.value, width, height, format, byteOrder]);

  const pick = (pixel: number): void => void reveal(partOf(value, pixel * size, size));
  function onKeyDown(event: KeyboardEvent): void {
    const next = indexAfterKey(event, cursor, shown, {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -width,
      ArrowDown: width,
    });
    if (next !== undefined) setPointed(next);
    else if (event.key === 'Enter') pick(cursor);
  }
  function onClick(event: MouseEvent): void {
    const pixel = pixelUnder(event);
    if (pixel >= shown) return;
    setPointed(pixel);
    pick(pixel);
  }

  const shape = `${width} × ${height} pixels${height < rows ? `, the first of ${countOf(rows, 'row')}` : ''}`;
  return (
    <div class="panel">
      <div class="bar">
        <label>
          Width{' '}
          <input
            type="number"
            min={1}
            max={LONGEST_SIDE}
            value={typed}
            onInput={({ currentTarget }) => changeSettings({ [widthKey]: currentTarget.value })}
          />
        </label>
        {formats}
        <span class="muted" role="status">
          {isValid && (shown > 0 ? `${shape}. At x ${cursor % width}, y ${Math.floor(cursor / width)}.` : 'No pixels.')}
        </span>
      </div>
      <ErrorMessage message={isValid ? read.error : `The width is a whole number from 1 to ${LONGEST_SIDE}.`} />
      {shown > 0 && (
        <div class="picture">
          <canvas
            ref={canvas}
            width={width}
            height={height}
            style={{ '--aspect': width / height }}
            role="img"
            aria-label={`${expression} as an image of ${shape}, ${FORMATS[format]}`}
            aria-description="The arrow keys choose a pixel. Enter reveals it."
            aria-busy={!read.isCurrent}
            tabIndex={0}
            onKeyDown={onKeyDown}
            onClick={onClick}
          />
        </div>
      )}
    </div>
  );
}

function pixelUnder({ currentTarget, offsetX, offsetY }: MouseEvent): number {
  const { width, height, clientWidth, clientHeight } = currentTarget as HTMLCanvasElement;
  const column = Math.min(Math.floor((offsetX / clientWidth) * width), width - 1);
  return Math.floor((offsetY / clientHeight) * height) * width + column;
}
