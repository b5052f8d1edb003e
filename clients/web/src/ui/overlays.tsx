// What floats above every view: the question, the notices and the state of the connection.
import { useLayoutEffect, useRef } from 'preact/hooks';
import { downloadProgress, upload } from '../state/files';
import { connect, stalled, status, welcome } from '../state/server';
import { dismiss, notices } from '../state/notices';
import { question } from '../state/dialog';
import { strings } from '../strings';
import { Button, IconButton } from './widgets';

export function Dialog() {
  const asked = question.value;
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    if (dialog.current?.open === false) dialog.current.showModal();
  });
  if (!asked) return null;

  // Closing it before it is removed hands the focus back.
  const answer = (fields?: FormData) => {
    dialog.current?.close();
    asked.answer(fields);
  };
  return (
    <dialog key={asked.title} ref={dialog} aria-labelledby="question" onCancel={() => answer()}>
      <form
        // A held Enter that has opened it is no answer.
        onKeyDown={(event) => {
          if (
            event.repeat &&
            event.key === 'Enter' &&
            !(event.target instanceof HTMLTextAreaElement)
          )
            event.preventDefault();
        }}
        onSubmit={(event) => {
          event.preventDefault();
          answer(new FormData(event.currentTarget));
        }}
      >
        <h2 id="question">{asked.title}</h2>
        {asked.text && <p>{asked.text}</p>}
        {asked.body}
        <div class="row end">
          <Button label={asked.decline ?? strings.cancel} onClick={answer} />
          {asked.accept && <button class="button primary">{asked.accept}</button>}
        </div>
      </form>
    </dialog>
  );
}

export function Notices() {
  const sending = upload.value;
  const receiving = downloadProgress.value;
  return (
    <div class="notices" aria-live="polite">
      {notices.value.map((notice) => (
        <div key={notice.text} class={`notice ${notice.kind}`}>
          <p>{notice.text}</p>
          {notice.offer && (
            <Button class="primary" label={notice.offer.label} onClick={notice.offer.accept} />
          )}
          {notice.undo && <Button label={strings.undo} onClick={notice.undo} />}
          <IconButton icon="close" label={strings.dismiss} onClick={() => dismiss(notice)} />
        </div>
      ))}
      {sending && (
        <label class="notice">
          <p>{strings.session.uploading(sending.name)}</p>
          {sending.done < 1 ? <progress key="leaving" value={sending.done} /> : <progress />}
        </label>
      )}
      {receiving && (
        <label class="notice">
          <p>{strings.session.downloading(receiving.total)}</p>
          <progress value={receiving.done} max={receiving.total} />
        </label>
      )}
      {stalled.value && (
        <div class="notice warning">
          <p>{strings.signIn.stalled}</p>
          <Button label={strings.signIn.retry} onClick={connect} />
        </div>
      )}
      {status.value === 'offline' && welcome.value && (
        <div class="notice warning">
          <p>{strings.signIn.reconnecting}</p>
          <Button label={strings.signIn.retry} onClick={connect} />
        </div>
      )}
    </div>
  );
}
