// Links: #token=TOKEN&session=ID and the like. Any field may be missing.
// docs/guides/browser.md lists them.

const FIELDS = ['token', 'session', 'room', 'join', 'watch', 'view'] as const;

export type Link = Partial<Record<(typeof FIELDS)[number], string>>;

export function parseFragment(fragment: string): Link {
  const fields = new URLSearchParams(fragment.replace(/^#/, ''));
  const link: Link = {};
  for (const name of FIELDS) {
    const value = fields.get(name)?.trim();
    if (value) link[name] = value;
  }
  return link;
}

export function toFragment(link: Link): string {
  return `#${new URLSearchParams(Object.entries(link).filter(([, value]) => value)).toString()}`;
}

/** The whole address, to give to others. */
export function toAddress(link: Link): string {
  return new URL(toFragment(link), location.href).href;
}

/** The page's address, as someone would type it. */
export function shortAddress(): string {
  return location.host + location.pathname.replace(/\/$/, '');
}

/** Reads what a user pasted: a whole link or a bare token, with any spaces or quotes around it. */
export function parsePasted(text: string): Link {
  const bare = text.replace(/[\s"'<>]/g, '');
  const fragment = bare.slice(bare.indexOf('#') + 1);
  const link = parseFragment(fragment);
  return Object.keys(link).length > 0 ? link : { token: fragment };
}
