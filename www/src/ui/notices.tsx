// What concerns the page as a whole: its store and its version.

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { say } from "../language";
import { update, updateIsReady } from "../offline/install";
import { forked } from "../state/autosave";
import { state } from "../state/planning";
import { saveProject } from "../state/saving";
import { storageFault } from "../store/database";
import { show } from "./dialog";

function Notice(props: { text: string; kind?: string; onClose?: () => void; children?: ComponentChildren }) {
  const [closed, setClosed] = useState(false);
  if (closed) return null;
  return (
    <div class={`notice ${props.kind ?? ""}`}>
      <p>{props.text}</p>
      {props.children}
      <button type="button" onClick={props.onClose ?? (() => setClosed(true))}>
        {say("Hide")}
      </button>
    </div>
  );
}

function StorageFault({ fault }: { fault: NonNullable<typeof storageFault.value> }) {
  const text = {
    full: say("The browser’s storage is full, so your work is not being saved. You can go on working."),
    denied: say("The browser denies storage, so your work is not being saved. You can go on working."),
    newer: say("A newer Meltpath has taken over the browser’s storage, so this tab’s work is not being saved."),
  }[fault];
  return (
    <Notice text={text} kind="caution">
      <button type="button" onClick={saveProject}>
        {say("Download the project")}
      </button>
      {fault === "full" && (
        <button type="button" onClick={show("project")}>
          {say("Make room")}
        </button>
      )}
    </Notice>
  );
}

export function Notices() {
  const fault = storageFault.value;
  const updateText = fault
    ? say("A new version of Meltpath is ready. Download your project first: updating reloads the page.")
    : say("A new version of Meltpath is ready. Your work is saved, and comes back after the update.");
  const acknowledge = () => {
    forked.value = false;
  };
  return (
    <section class="notices" aria-label={say("Notices")} aria-live="polite">
      {fault && <StorageFault key={fault} fault={fault} />}
      {forked.value && (
        <Notice text={say("Another tab changed this project too. Both versions are kept.")} onClose={acknowledge} />
      )}
      {updateIsReady.value && (
        <Notice text={updateText}>
          <button type="button" class="primary" disabled={state.value === "planning"} onClick={update}>
            {say("Update now")}
          </button>
        </Notice>
      )}
    </section>
  );
}
