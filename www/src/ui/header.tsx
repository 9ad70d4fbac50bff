import { say } from "../language";
import { chooseTask } from "../state/choosing";
import { canRedo, canUndo, redo, undo } from "../state/history";
import { isBlank, job, operation } from "../state/job";
import { openSample } from "../state/opening";
import { saveProject } from "../state/saving";
import { TASK_NAMES, TASKS, taskOf } from "../state/tasks";
import { show } from "./dialog";
import { FileButton } from "./drop";
import { Menu } from "./menu";

const ICONS = {
  undo: "M6 3 2.5 6.5 6 10M3 6.5h6.5a3.5 3.5 0 0 1 0 7H7",
  redo: "M10 3l3.5 3.5L10 10m3-3.5H6.5a3.5 3.5 0 0 0 0 7H9",
  more: "M2.5 4h11M2.5 8h11M2.5 12h11",
};

const Icon = ({ name }: { name: keyof typeof ICONS }) => (
  <svg viewBox="0 0 16 16" aria-hidden="true">
    <path d={ICONS[name]} />
  </svg>
);

function IconButton(props: { icon: keyof typeof ICONS; label: string; disabled?: boolean; onClick(): void }) {
  const { icon, label, ...rest } = props;
  return (
    <button type="button" class="icon" title={label} aria-label={label} {...rest}>
      <Icon name={icon} />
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
      <nav aria-label={say("What to do")}>
        {TASK_NAMES.map((name) => (
          <button
            key={name}
            type="button"
            title={say(TASKS[name].summary)}
            data-task={name}
            aria-current={name === taskOf(operation.value)}
            onClick={() => chooseTask(name)}
          >
            {say(TASKS[name].title)}
          </button>
        ))}
      </nav>
      <div class="tools">
        <IconButton icon="undo" label={say("Undo")} disabled={!canUndo.value} onClick={undo} />
        <IconButton icon="redo" label={say("Redo")} disabled={!canRedo.value} onClick={redo} />
        <FileButton>{say("Open…")}</FileButton>
        <button type="button" class="share" disabled={isEmpty} onClick={show("share")}>
          {say("Share")}
        </button>
        <Menu class="more" title={say("Menu")} label={<Icon name="more" />}>
          <button type="button" onClick={show("project")}>
            {say("Projects")}
          </button>
          <button type="button" disabled={isEmpty} onClick={saveProject}>
            {say("Save project")}
          </button>
          <button type="button" onClick={() => openSample(planner)}>
            {say("Open the sample")}
          </button>
          <button type="button" onClick={show("options")}>
            {say("Options")}
          </button>
        </Menu>
      </div>
    </header>
  );
}
