import { render } from 'preact';
import { followLink } from './state/server';
import { language } from './strings';
import { App } from './ui/app';

document.documentElement.lang = language.tag;
addEventListener('hashchange', followLink);
followLink();
render(<App />, document.body);
