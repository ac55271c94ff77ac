// The bar of display options under the header.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { CELL_FORMATS, WORD_SIZES, type CellFormatName, type WordSize } from '../format/cells.ts';
import { countOf } from '../format/numbers.ts';
import type { ByteSpan } from './span.ts';
import { pinOf, type Subject } from './subject.ts';
import type { View } from './use-view.ts';

const NAME_CHOICES = { auto: undefined, shown: true, hidden: false };
const ROW_CHOICES = { auto: undefined, offsets: true, addresses: false };

export function OptionsBar({ view, subject, selected }: { view: View; subject: Subject; selected?: ByteSpan }): VNode {
  const { options, place, changeOptions, changePlace } = view;
  const [error, setError] = useState<string>();
  const fixedSize = CELL_FORMATS[options.format].size;

  function setLength(text: string): void {
    const digits = text.replace(/[\s_]/g, '');
    const isValid = /^(\d*|0x[\da-f]+)$/i.test(digits) && Number.isSafeInteger(Number(digits));
    setError(isValid ? undefined : `"${text}" is not a length. Give a number of bytes, such as 4096 or 0x1000.`);
    if (isValid) changePlace({ length: digits ? Number(digits) : undefined });
  }

  function setOverlay(type: string): void {
    const offset = String((selected?.from ?? subject.value.from) - subject.value.from);
    changePlace({ overlay: type.trim() ? { type: type.trim(), offset } : undefined });
  }

  return (
    <div class="options" role="group" aria-label="Options">
      <label>
        Words
        <select
          value={fixedSize ?? options.wordSize}
          disabled={fixedSize !== undefined}
          onChange={({ currentTarget }) => changeOptions({ wordSize: Number(currentTarget.value) as WordSize })}
        >
          {WORD_SIZES.map((size) => (
            <option key={size} value={size}>
              {countOf(size, 'byte')}
            </option>
          ))}
        </select>
      </label>
      <label>
        Format
        <select
          value={options.format}
          onChange={({ currentTarget }) => changeOptions({ format: currentTarget.value as CellFormatName })}
        >
          {Object.entries(CELL_FORMATS).map(([name, { title }]) => (
            <option key={name} value={name}>
              {title}
            </option>
          ))}
        </select>
      </label>
      <FlagSelect
        label="Names"
        choices={NAME_CHOICES}
        value={options.showsNames}
        change={(showsNames) => changeOptions({ showsNames })}
      />
      <FlagSelect
        label="Rows"
        choices={ROW_CHOICES}
        value={options.showsOffsets}
        change={(showsOffsets) => changeOptions({ showsOffsets })}
      />
      <TextField
        label="Length"
        size={10}
        placeholder="worked out"
        text={String(place.length ?? '')}
        submit={setLength}
      />
      <TextField
        label="View as type"
        class="overlay-type"
        size={18}
        placeholder="struct header"
        text={place.overlay?.type ?? ''}
        submit={setOverlay}
      />
      <label>
        <input
          type="checkbox"
          checked={options.foldsZeros}
          onChange={() => changeOptions({ foldsZeros: !options.foldsZeros })}
        />
        Fold zeros
      </label>
      <label>
        <input
          type="checkbox"
          checked={place.pinned !== undefined}
          disabled={!subject.isInMemory}
          onChange={() => changePlace({ pinned: place.pinned ? undefined : pinOf(subject) })}
        />
        Pin to address
      </label>
      {error && (
        <span class="problem" role="alert">
          {error}
        </span>
      )}
    </div>
  );
}

/** A select for an option that is on, off or automatic. */
function FlagSelect(props: {
  label: string;
  choices: Record<string, boolean | undefined>;
  value: boolean | undefined;
  change: (value: boolean | undefined) => void;
}): VNode {
  const { label, choices, value, change } = props;
  const names = Object.keys(choices);
  return (
    <label>
      {label}
      <select
        value={names.find((name) => choices[name] === value)}
        onChange={({ currentTarget }) => change(choices[currentTarget.value])}
      >
        {names.map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
    </label>
  );
}

/** A text input that applies on Enter. Applying on blur would act on whatever was clicked. */
function TextField(props: {
  label: string;
  class?: string;
  size: number;
  placeholder: string;
  text: string;
  submit: (text: string) => void;
}): VNode {
  const { label, text, submit, ...appearance } = props;
  return (
    <label>
      {label}
      <input
        {...appearance}
        defaultValue={text}
        spellcheck={false}
        onKeyDown={({ key, currentTarget }) => key === 'Enter' && submit(currentTarget.value)}
      />
    </label>
  );
}
