import type { VNode } from 'preact';
import { GIANT_WORD, type ByteOrder } from '../format/words.ts';

interface FooterProps {
  from: number;
  to: number;
  byteOrder: ByteOrder;
  error: string | undefined;
}

export function Footer({ from, to, byteOrder, error }: FooterProps): VNode {
  const position = from < to ? `Bytes ${from} to ${to - 1}` : '';
  return (
    <footer>
      {error === undefined ? (
        <span class="position">{position}</span>
      ) : (
        <span class="read-error" role="alert">
          {error}
        </span>
      )}
      <span>
        {GIANT_WORD}-byte words, {byteOrder}-endian
      </span>
    </footer>
  );
}
