// What a newcomer needs: something to type, something to run, and how input works.
import { pointerModes } from '../../input/controls';
import { Control } from '../../net/mashzal_pb';
import { keyMode, pointerMode } from '../../state/preferences';
import { capitalize, displayName, strings } from '../../strings';
import { Button, Section, Segments } from '../widgets';
import type { PanelProps } from './props';

const words = strings.start;

export function StartTab({ client, session }: PanelProps) {
  const { machine } = client;
  const modes = pointerModes(machine.controls);
  const pointer = modes.includes(pointerMode.value) ? pointerMode.value : 'off';
  const originals = session.roms.map(({ label }) => label).filter(Boolean);
  const shortfalls = machine.roms.filter((role, at) => role.shortfall && !session.roms[at]?.label);
  return (
    <>
      <Section title={words.first}>
        <p class="hint">{machine.hint}</p>
        <p>
          {originals.length ? words.runsOriginal(originals.map(displayName)) : words.runsBuiltin}
        </p>
        {shortfalls.length > 0 && (
          <details>
            <summary>{words.shortfalls}</summary>
            {shortfalls.map(({ shortfall }) => (
              <p>{shortfall}</p>
            ))}
          </details>
        )}
      </Section>
      {machine.demos.length > 0 && (
        <Section title={words.demo}>
          {machine.demos.map(({ name, label }) => (
            <Button
              class="primary"
              icon="play"
              label={words.runDemo(label)}
              disabled={!client.mayChange}
              onClick={() => client.load([], { demo: name })}
            />
          ))}
        </Section>
      )}
      <Section title={words.keys}>
        <Segments
          label={words.keys}
          options={['character', 'position'] as const}
          value={keyMode.value}
          nameOf={(mode) => words.keyModes[mode]}
          onChange={(mode) => (keyMode.value = mode)}
        />
        <p>
          {words.keyModeHelp[keyMode.value]} {words.hostKeys}
        </p>
      </Section>
      {modes.length > 1 && (
        <Section title={words.pointer}>
          <Segments
            label={words.pointer}
            options={modes}
            value={pointer}
            nameOf={(mode) => words.pointerModes[mode]}
            onChange={(mode) => (pointerMode.value = mode)}
          />
          <p>
            {words.pointerHelp[pointer]}{' '}
            {machine.controls.includes(Control.STICK_X) && words.gamepad}
          </p>
        </Section>
      )}
      <Section title={words.files}>
        <p>{words.filesHelp}</p>
        <ul class="formats">
          {machine.formats.map(({ label, extensions }) => (
            <li>
              {capitalize(label)}{' '}
              <code>{extensions.map((extension) => `.${extension}`).join(' ')}</code>
            </li>
          ))}
        </ul>
      </Section>
    </>
  );
}
