// Numbers as the machines' manuals write them.

/** A field's pattern for hex as assemblers write it: 100, 0x100, $100 or 100H. */
export const hexPattern = (digits: number) =>
  String.raw`\s*(?:0[xX]|\$)?0*([0-9a-fA-F]{1,${digits}})[hH]?\s*`;

export function parseHex(text: string, digits: number): number | undefined {
  const found = RegExp(`^${hexPattern(digits)}$`).exec(text)?.[1];
  return found ? parseInt(found, 16) : undefined;
}

export function hex(value: number, digits = 4): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}
