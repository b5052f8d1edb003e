// Links: #token=TOKEN&session=ID, either of which may be missing.

export interface Link {
  token: string;
  session: string;
}

export function parseFragment(fragment: string): Link {
  const fields = new URLSearchParams(fragment.replace(/^#/, ''));
  return { token: fields.get('token')?.trim() ?? '', session: fields.get('session') ?? '' };
}

export function toFragment(link: Partial<Link>): string {
  return `#${new URLSearchParams(Object.entries(link).filter(([, value]) => value)).toString()}`;
}

/** Reads what a user pasted: a whole link or a bare token, with any spaces or quotes around it. */
export function parsePasted(text: string): Link {
  const bare = text.replace(/[\s"'<>]/g, '');
  const fragment = bare.slice(bare.indexOf('#') + 1);
  return fragment.includes('token=') ? parseFragment(fragment) : { token: fragment, session: '' };
}
