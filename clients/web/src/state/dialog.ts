// The question that the user is being asked, if any. ui/overlays.tsx shows it.
import { signal } from '@preact/signals';
import type { ComponentChildren } from 'preact';

export interface Question {
  title: string;
  text?: string;
  /** Its named fields make the answer. */
  body?: ComponentChildren;
  /** The labels of the button that agrees, if there is one, and of the one that does not. */
  accept?: string;
  decline?: string;
}

export const question = signal<(Question & { answer(fields?: FormData): void }) | undefined>();

/** Resolves to nothing if the user declines. */
export function ask(asked: Question): Promise<FormData | undefined> {
  question.peek()?.answer();
  return new Promise((resolve) => {
    question.value = {
      ...asked,
      answer(fields) {
        question.value = undefined;
        resolve(fields);
      },
    };
  });
}

export function textField(fields: FormData, name: string): string {
  const value = fields.get(name);
  return typeof value === 'string' ? value : '';
}
