import { catalogue } from "../core/module";
import { say } from "../language";
import { ManualButton } from "../manual/links";
import { canRedo, canUndo, redo, undo } from "../state/history";
import { isBlank, job, operation } from "../state/job";
import { moduleOf } from "../state/modules";
import { choosePlanner, openSample } from "../state/opening";
import { saveProject } from "../state/saving";
import { show } from "./dialog";
import { FileButton } from "./drop";

const ICONS = {
  undo: "M6 3 2.5 6.5 6 10M3 6.5h6.5a3.5 3.5 0 0 1 0 7H7",
  redo: "M10 3l3.5 3.5L10 10m3-3.5H6.5a3.5 3.5 0 0 0 0 7H9",
  options: "M2 4.5h6m4 0h2m-12 7h2m4 0h6M8 4.5a2 2 0 1 0 4 0a2 2 0 1 0-4 0M4 11.5a2 2 0 1 0 4 0a2 2 0 1 0-4 0",
};

function IconButton(props: { icon: keyof typeof ICONS; label: string; disabled?: boolean; onClick(): void }) {
  const { icon, label, ...rest } = props;
  return (
    <button type="button" class="icon" title={label} aria-label={label} {...rest}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={ICONS[icon]} />
      </svg>
    </button>
  );
}

export function Header() {
  const [{ planner }, isEmpty] = [operation.value, job.value.operations.every(isBlank)];
  return (
    <header>
      <h1>
        <img src="icon.svg" alt="" width="26" height="26" />
        Meltpath
      </h1>
      <nav aria-label={say("Planner")}>
        {catalogue.planners.map(({ name, summary }) => (
          <button
            key={name}
            type="button"
            title={say(summary)}
            aria-current={name === planner}
            onClick={() => choosePlanner(name)}
          >
            {say(moduleOf(name).title)}
          </button>
        ))}
      </nav>
      <div class="tools">
        <IconButton icon="undo" label={say("Undo")} disabled={!canUndo.value} onClick={undo} />
        <IconButton icon="redo" label={say("Redo")} disabled={!canRedo.value} onClick={redo} />
        <button type="button" onClick={() => openSample(planner)}>
          {say("Sample")}
        </button>
        <FileButton>{say("Open…")}</FileButton>
        <button type="button" onClick={show("project")}>
          {say("Projects")}
        </button>
        <button type="button" disabled={isEmpty} onClick={saveProject}>
          {say("Save project")}
        </button>
        <button type="button" class="share" disabled={isEmpty} onClick={show("share")}>
          {say("Share")}
        </button>
        <ManualButton />
        <IconButton icon="options" label={say("Options")} onClick={show("options")} />
      </div>
    </header>
  );
}
