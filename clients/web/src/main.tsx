import { render } from 'preact';
import { followLink } from './state/hall';
import { App } from './ui/app';

addEventListener('hashchange', followLink);
followLink();
render(<App />, document.body);
