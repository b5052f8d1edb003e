import { render } from 'preact';
import { followLink } from './state/server';
import { language } from './strings';
import { App } from './ui/app';
import { ignoreStraySecondClicks } from './ui/double_click';

document.documentElement.lang = language.tag;
addEventListener('hashchange', followLink);
followLink();
ignoreStraySecondClicks();
render(<App />, document.body);
