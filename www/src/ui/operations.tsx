// The list of a job's operations, and the ways to get more of them.

import { useEffect, useState } from "preact/hooks";
import { catalogue } from "../core/module";
import type { Operation } from "../core/types";
import { say } from "../language";
import { APPEND } from "../state/dropping";
import { hasSeveral, isBlank, job, lacksInput, operation, select, selected } from "../state/job";
import { nameAsDropped } from "../state/opening";
import {
  addOperation,
  bodyCount,
  moveOperation,
  removeOperation,
  splitBodies,
  switchOperation,
} from "../state/operations";
import { refusal } from "../state/planning";
import { firstFile } from "../state/roles";
import { TASK_NAMES, TASKS, type Task } from "../state/tasks";
import { titleOf } from "../state/view";
import { FileButton } from "./drop";
import { Section } from "./section";

/** One that is alone and off needs the list too, to be switched on. */
const isListed = () => hasSeveral.value || !operation.value.enabled;

/** The control that was pressed has moved or gone, so the keyboard needs another once the list is drawn again. */
function focusSoon(selector: string): void {
  requestAnimationFrame(() => document.querySelector<HTMLElement>(selector)?.focus());
}
const focusSelected = () => focusSoon(isListed() ? ".operations [aria-current=true]" : ".add-operation > summary");

function Row({ of, index }: { of: Operation; index: number }) {
  const [number, count, name] = [index + 1, job.value.operations.length, firstFile(of)?.name];
  const trouble =
    refusal.value?.operation === index ? say("Refused") : of.enabled && lacksInput(of) && say("Needs input");
  const mover = (to: number, way: string, label: string, sign: string) => {
    const move = () => {
      moveOperation(index, to);
      focusSoon(`[data-operation="${of.id}"] .${way}`);
    };
    // Not `disabled`, which would drop the focus at the list's end.
    return (
      <button
        type="button"
        class={way}
        title={label}
        aria-label={label}
        aria-disabled={to < 0 || to >= count}
        onClick={move}
      >
        {sign}
      </button>
    );
  };
  const remove = () => {
    removeOperation(index);
    focusSelected();
  };
  const removal = say("Remove operation {number}", { number });
  return (
    <li class={of.enabled ? undefined : "off"} data-operation={of.id}>
      <input
        type="checkbox"
        checked={of.enabled}
        aria-label={say("Build operation {number}", { number })}
        onChange={() => switchOperation(index, !of.enabled)}
      />
      <button type="button" class="entry" aria-current={index === selected.value} onClick={() => select(index)}>
        <strong>{titleOf(job.value, index)}</strong>
        {trouble ? (
          <span class="trouble">{trouble}</span>
        ) : (
          <span class="muted" translate={false} title={name}>
            {name && nameAsDropped(name)}
          </span>
        )}
      </button>
      {mover(index - 1, "up", say("Build operation {number} earlier", { number }), "↑")}
      {mover(index + 1, "down", say("Build operation {number} later", { number }), "↓")}
      <button type="button" title={removal} aria-label={removal} disabled={count === 1} onClick={remove}>
        ×
      </button>
    </li>
  );
}

function Adder() {
  const [isOpen, setOpen] = useState(false);
  const count = job.value.operations.length;
  useEffect(() => setOpen(false), [count]);
  if (count >= catalogue.mostOperations) return null;
  const add = (task: Task) => {
    addOperation(task);
    focusSelected();
  };
  return (
    <details class="fold add-operation" open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{say("Add an operation")}</summary>
      {isOpen && (
        <div class="stack">
          <p class="footnote">{say("It is built on the metal that the earlier ones leave.")}</p>
          <div class="actions">
            {TASK_NAMES.map((name) => (
              <button key={name} type="button" title={say(TASKS[name].summary)} onClick={() => add(name)}>
                {say(TASKS[name].title)}
              </button>
            ))}
            <FileButton slot={APPEND}>{say("From a file…")}</FileButton>
          </div>
        </div>
      )}
    </details>
  );
}

export function Operations() {
  if (!isListed()) return null;
  return (
    <Section title={say("Operations")}>
      <ol class="operations">
        {job.value.operations.map((each, index) => (
          <Row key={each.id} of={each} index={index} />
        ))}
      </ol>
      <Adder />
    </Section>
  );
}

/** All that a job of one operation shows of there being more. */
export function AddOperation() {
  if (isListed() || isBlank(operation.value)) return null;
  return (
    <div class="section">
      <Adder />
    </div>
  );
}

export function Split() {
  if (bodyCount() < 2) return null;
  return (
    <button type="button" onClick={() => splitBodies().then(focusSelected)}>
      {say("Split its bodies into operations")}
    </button>
  );
}
