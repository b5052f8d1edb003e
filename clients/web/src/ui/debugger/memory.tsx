// A window on any of the machine's spaces.
import { useState } from 'preact/hooks';
import type { SpaceInfo } from '../../net/mashzal_pb';
import { hex } from '../../state/hex';
import { notify } from '../../state/notices';
import { strings } from '../../strings';
import { useQuery } from '../queries';
import { Button, IconButton, Section, Select } from '../widgets';
import { HexField } from './hex_field';
import { usePrevious, type PartProps } from './props';

const words = strings.debug;
const COLUMNS = 8;
const WINDOW = 8 * COLUMNS;
const MOVES: Partial<Record<string, number>> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  ArrowUp: -COLUMNS,
  ArrowDown: COLUMNS,
};

const printable = (byte: number) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·');

/** The bytes are one stop for Tab; the arrows move among them. */
function moveFocus(event: KeyboardEvent): void {
  const step = MOVES[event.key];
  if (!step) return;
  event.preventDefault();
  const fields = [...(event.currentTarget as Element).querySelectorAll('input')];
  fields[fields.indexOf(event.target as HTMLInputElement) + step]?.focus();
}

export function Memory({ client, cpu }: PartProps) {
  const { spaces } = client.machine;
  const seenByCpu = spaces.find(({ name }) => name === cpu.space) ?? spaces[0];
  /** With none chosen, the view follows the processor that runs. */
  const [chosen, setChosen] = useState<SpaceInfo>();
  const space = chosen ?? seenByCpu;
  const [wanted, setWanted] = useState(0);
  const size = space?.size ?? 0;
  const address = Math.max(0, Math.min(wanted, size - WINDOW));
  const digits = hex(size - 1).length;
  const fetch = async () => {
    const range = { space: space?.name, address, count: Math.min(WINDOW, size) };
    return { ...range, cycle: cpu.cycle, bytes: [...(await client.call('readMemory', range))] };
  };
  const [view] = useQuery(fetch, [cpu, space, address]);
  const earlier = usePrevious(view, view?.cycle);
  if (!space || !view) return null;
  const comparable = earlier?.space === view.space && earlier?.address === view.address;
  const write = async (at: number, byte: number) => {
    const place = { space: view.space, address: at };
    await client.callAndRefresh('writeMemory', { ...place, values: Uint8Array.of(byte) });
    const [read = byte] = await client.call('readMemory', { ...place, count: 1 });
    if (read === byte) return;
    const why = client.session.paused ? words.notWritable : words.notWritableOrChanged;
    notify('warning', `${words.notTaken(`[${hex(at)}]`, hex(read, 2), hex(byte, 2))} ${why}`);
  };
  const starts = [...view.bytes.keys()].filter((offset) => offset % COLUMNS === 0);

  return (
    <Section title={words.memory}>
      <div class="row">
        <Select
          label={words.space}
          options={spaces}
          value={space}
          nameOf={({ label }) => label}
          onChange={(picked) => setChosen(picked === seenByCpu ? undefined : picked)}
        />
        <HexField label={words.memoryFrom} value={address} digits={digits} onChange={setWanted} />
        <IconButton
          icon="back"
          label={words.lower}
          repeats
          onClick={() => setWanted(address - WINDOW)}
        />
        <IconButton
          icon="forward"
          label={words.higher}
          repeats
          onClick={() => setWanted(address + WINDOW)}
        />
        <Button
          label={words.stack}
          onClick={() => {
            setChosen(undefined);
            setWanted(cpu.stack);
          }}
        />
      </div>
      <div class="bytes" onKeyDown={moveFocus}>
        {starts.map((start) => {
          const row = view.bytes.slice(start, start + COLUMNS);
          return (
            <div>
              <code>{hex(view.address + start, digits)}</code>
              {row.map((byte, column) => {
                const offset = start + column;
                return (
                  <HexField
                    label={`[${hex(view.address + offset)}]`}
                    value={byte}
                    before={comparable ? earlier.bytes[offset] : byte}
                    digits={2}
                    tabIndex={offset ? -1 : 0}
                    readOnly={!client.mayChange}
                    onChange={(value) => write(view.address + offset, value)}
                  />
                );
              })}
              <code>{row.map(printable).join('')}</code>
            </div>
          );
        })}
      </div>
    </Section>
  );
}
