// A button often goes away at the first click of a double click, or opens a dialog over itself.

/**
 * Keeps the second click from what has come under the pointer meanwhile. There it would press
 * another button, or select a word and take the focus from the screen or from a dialog's field.
 */
export function ignoreStraySecondClicks(): void {
  let pressed: Element | null = null;
  const guard = (event: MouseEvent) => {
    const button = (event.target as Element).closest('button');
    if (event.detail < 2) {
      pressed = button;
    } else if (pressed && pressed !== button && !pressed.matches('.cap')) {
      event.preventDefault();
      event.stopPropagation();
    }
  };
  for (const type of ['mousedown', 'click'] as const) addEventListener(type, guard, true);
}
