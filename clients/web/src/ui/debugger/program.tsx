// The disassembly, and the breakpoints and watchpoints.
import { useRef, useState } from 'preact/hooks';
import { BreakpointKind, Role, type Breakpoint } from '../../net/mashzal_pb';
import { hex } from '../../state/hex';
import { inBackground } from '../../state/notices';
import { strings } from '../../strings';
import { useQuery } from '../queries';
import { Button, IconButton, Section, Select } from '../widgets';
import { HexField } from './hex_field';
import type { PartProps } from './props';

const words = strings.debug;
const LINES = 10;
const LINES_BEFORE = 2;
const KINDS = [BreakpointKind.WRITE, BreakpointKind.READ, BreakpointKind.EXECUTE];

type Point = Pick<Breakpoint, 'kind' | 'address' | 'length'>;

const same = (a: Point, b: Point) => a.kind === b.kind && a.address === b.address;

function setPoint({ client }: PartProps, point: Point, wanted: boolean): Promise<unknown> {
  return client.inTurn(async () => {
    const { breakpoints } = await client.call('readCpu', {});
    const others: Point[] = breakpoints.filter((other) => !same(other, point));
    return client.callAndRefresh('setBreakpoints', {
      breakpoints: wanted ? [...others, point] : others,
    });
  });
}

export function Program(props: PartProps) {
  const { client, cpu } = props;
  /** An address that the user has asked for. It holds until the processor moves. */
  const [asked, setAsked] = useState<{ address: number; cycle: bigint }>();
  const elsewhere = asked && (asked.cycle === cpu.cycle || !client.session.paused);
  const shown = useRef<number[]>([]);
  const fetch = async () => {
    // The lines stay put while the mark moves among them, which makes a loop easy to follow.
    const stays = shown.current.slice(0, -1).includes(cpu.pc);
    const top = elsewhere ? asked.address : stays ? shown.current[0] : undefined;
    const before = top === undefined ? LINES_BEFORE : 0;
    const range = { address: top ?? cpu.pc, before, count: LINES - before };
    const { instructions } = await client.call('disassemble', range);
    shown.current = instructions.map(({ address }) => address);
    return instructions;
  };
  const [instructions = []] = useQuery(fetch, [cpu, asked]);
  const show = (address: number) => setAsked({ address, cycle: cpu.cycle });

  return (
    <Section title={words.program}>
      <ul class="listing">
        {instructions.map(({ address, code, text, meaning, label, namedText }) => {
          const point = { kind: BreakpointKind.EXECUTE, address, length: 1 };
          const breaks = cpu.breakpoints.some((other) => same(other, point));
          return (
            <li key={address} aria-current={address === cpu.pc}>
              <button
                type="button"
                aria-pressed={breaks}
                title={`${[...code].map((byte) => hex(byte, 2)).join(' ')} · ${meaning}`}
                disabled={!client.hasRole(Role.OWNER) || !client.mayChange}
                onClick={() => inBackground(setPoint(props, point, !breaks))}
              >
                <code>{hex(address)}</code>{' '}
                <code>{(label && `${label}: `) + (namedText || text)}</code> <span>{meaning}</span>
              </button>
            </li>
          );
        })}
      </ul>
      <div class="row">
        <p>{words.programHelp}</p>
        <HexField
          label={words.listFrom}
          value={instructions[0]?.address ?? 0}
          digits={4}
          onChange={show}
        />
        {elsewhere && <Button label={words.follow} onClick={() => setAsked(undefined)} />}
      </div>
    </Section>
  );
}

export function Breakpoints(props: PartProps) {
  const [point, setDraft] = useState<Point>({ kind: BreakpointKind.WRITE, address: 0, length: 1 });
  const describe = ({ kind, address, length }: Point) =>
    `${words.kinds[kind]} ${hex(address)}${length > 1 ? `–${hex(address + length - 1)}` : ''}`;
  return (
    <Section title={words.breakpoints}>
      <ul>
        {props.cpu.breakpoints.map((set) => (
          <li class="row spread">
            {describe(set)}
            <IconButton
              icon="close"
              label={words.remove(describe(set))}
              onClick={() => setPoint(props, set, false)}
            />
          </li>
        ))}
      </ul>
      <div class="row">
        <Select
          label={words.breakpoints}
          options={KINDS}
          value={point.kind}
          nameOf={(kind) => words.kinds[kind]}
          onChange={(kind) => setDraft({ ...point, kind })}
        />
        <HexField
          label={words.watchFrom}
          value={point.address}
          digits={4}
          onChange={(address) => setDraft({ ...point, address })}
        />
        ×
        <HexField
          label={words.watchLength}
          value={point.length}
          digits={3}
          onChange={(length) => setDraft({ ...point, length })}
        />
        <Button label={words.add} onClick={() => setPoint(props, point, true)} />
      </div>
    </Section>
  );
}
