// Firmware, switches and power.
import { Role, type RomRole, type SettingInfo } from '../../net/mashzal_pb';
import { withProgress } from '../../state/files';
import { navigate, hasRole } from '../../state/server';
import { hex } from '../../state/hex';
import { inBackground } from '../../state/notices';
import type { SessionClient } from '../../state/session_client';
import { displayName, strings } from '../../strings';
import { closeSession, pickOne } from '../actions';
import { Button, Enabled, Section, Segments, Select } from '../widgets';
import type { PanelProps } from './props';

const words = strings.settings;
/** Choices that are longer than this together get a list in place of buttons. */
const SEGMENT_LETTERS = 26;

interface SettingProps {
  info: SettingInfo;
  value: string;
  /** `change` gives the new value from the one that holds when its turn comes. */
  onChange: (change: (value: string) => string) => void;
}

function SwitchBlock({ info, value, onChange }: SettingProps) {
  const byte = parseInt(value, 16);
  const flip = (bit: number) => (now: string) => hex(parseInt(now, 16) ^ (1 << bit), 2);
  return (
    <div class="dip" role="group" aria-label={info.label}>
      <div class="dip-head">
        <span>{words.switchesOn}</span>
        <code>{words.switchesValue(value)}</code>
      </div>
      {info.switches.map((label, bit) => (
        <button
          type="button"
          role="switch"
          aria-checked={Boolean((byte >> bit) & 1) !== info.onIsZero}
          onClick={() => onChange(flip(bit))}
        >
          <span class="dip-switch" aria-hidden="true">
            {bit + 1}
          </span>
          {label}
        </button>
      ))}
    </div>
  );
}

function Setting(props: SettingProps) {
  const { info, value, onChange } = props;
  const Choice =
    info.choices.map(displayName).join('  ').length > SEGMENT_LETTERS ? Select : Segments;
  return (
    <Section title={info.label}>
      {info.switches.length > 0 ? (
        <SwitchBlock {...props} />
      ) : (
        <Choice
          label={info.label}
          options={info.choices}
          nameOf={(choice) => words.choices[choice] ?? displayName(choice)}
          value={value}
          onChange={(choice) => onChange(() => choice)}
        />
      )}
      <p>
        {info.help} {info.powerCycle && words.restarts}
      </p>
    </Section>
  );
}

/** `dump` is the one that runs; it is empty for built-in firmware. */
function Rom({ client, role, dump }: { client: SessionClient; role: RomRole; dump: string }) {
  const useFile = async () => {
    const file = await pickOne();
    if (!file) return;
    await withProgress([file], client.configure({ roms: [{ role: role.name, file }] }, true));
  };
  return (
    <Section title={role.label}>
      <div class="row">
        {role.dumps.length > 0 ? (
          <Select
            label={role.label}
            options={role.dumps}
            value={dump}
            nameOf={(name) => displayName(name) || words.builtin}
            onChange={(value) =>
              inBackground(client.configure({ settings: [{ name: role.name, value }] }, true))
            }
          />
        ) : (
          <span class="medium filled">{displayName(dump) || words.builtin}</span>
        )}
        <Button label={words.ownRomFor(role.label)} text={words.ownRom} onClick={useFile} />
      </div>
      {!dump && role.shortfall && (
        <p>
          <b>{words.shortfall}</b> {role.shortfall}
        </p>
      )}
    </Section>
  );
}

export function SettingsTab({ client, session }: PanelProps) {
  const valueOf = (info: SettingInfo) =>
    client.session.settings.find(({ name }) => name === info.name)?.value ?? info.initial;
  const set = (info: SettingInfo, change: (value: string) => string) =>
    client.inTurn(async () => {
      const value = change(valueOf(info));
      if (value === valueOf(info)) return;
      await client.configure({ settings: [{ name: info.name, value }] }, info.powerCycle);
    });
  const [firmware, ...others] = client.machine.settings.map((info) => (
    <Setting
      info={info}
      value={valueOf(info)}
      onChange={(change) => inBackground(set(info, change))}
    />
  ));
  return (
    <Enabled when={client.mayChange}>
      {others}
      {firmware}
      {client.machine.roms.map((role, index) => (
        <Rom client={client} role={role} dump={session.roms[index]?.label ?? ''} />
      ))}
      <Section title={words.power}>
        <div class="row">
          <Button label={words.powerCycle} onClick={() => client.reset(true)} />
          {client.canManage && !session.room && (
            <Button
              icon="power"
              label={strings.session.close}
              onClick={async () => {
                if ((await closeSession(session)) && hasRole(Role.ADMIN)) navigate({});
              }}
            />
          )}
        </div>
      </Section>
    </Enabled>
  );
}
