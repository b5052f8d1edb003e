import { useState } from 'preact/hooks';
import type { Register } from '../../net/mashzal_pb';
import { hex } from '../../state/hex';
import { inBackground, notify } from '../../state/notices';
import { strings } from '../../strings';
import { Section } from '../widgets';
import { HexField } from './hex_field';
import { usePrevious, type PartProps } from './props';

const words = strings.debug;

export function Registers({ client, cpu }: PartProps) {
  const earlier = usePrevious(cpu, cpu.cycle);
  const before = client.session.paused ? earlier : cpu;
  const valueIn = (all: Register[], { name, value }: Register) =>
    all.find((other) => other.name === name)?.value ?? value;
  const set = async (name: string, value: number) => {
    const { registers, flags } = await client.callAndRefresh('setRegister', { name, value });
    const now = [...registers, ...flags].find((register) => register.name === name);
    // Some bits of a flags register are fixed.
    if (now && now.value !== value)
      notify('warning', words.notTaken(name, hex(now.value, 2), hex(value, 2)));
  };
  // Not a tooltip, which fingers and keys cannot call up.
  const [help, setHelp] = useState(words.registersHelp);
  const explains = (register: Register) => {
    const explain = () => setHelp(`${register.name}: ${register.help}`);
    return { onPointerEnter: explain, onFocusIn: explain };
  };
  return (
    <Section title={`${words.registers} · ${cpu.name}`}>
      <div class="registers">
        {cpu.registers.map((register) => (
          <label key={register.name} {...explains(register)}>
            {register.name}
            <HexField
              label={register.name}
              value={register.value}
              before={valueIn(before.registers, register)}
              digits={Math.ceil(register.bits / 4)}
              readOnly={!client.mayChange}
              onChange={(value) => set(register.name, value)}
            />
          </label>
        ))}
      </div>
      <div class="registers" role="group" aria-label={words.flags}>
        {cpu.flags.map((flag) => (
          <label key={flag.name} {...explains(flag)}>
            {flag.name}
            <button
              type="button"
              class={`hex ${valueIn(before.flags, flag) === flag.value ? '' : 'changed'}`}
              aria-pressed={flag.value > 0}
              disabled={!client.mayChange}
              onClick={() => inBackground(set(flag.name, flag.value ^ 1))}
            >
              {flag.value}
            </button>
          </label>
        ))}
      </div>
      <p aria-live="polite">{help}</p>
    </Section>
  );
}
