// A slot for each file that the planner takes.

import type { FileKind, InputRole, SourceFile } from "../core/types";
import { say } from "../language";
import { awaited, form, operation } from "../state/job";
import { nameAsDropped, removeFile } from "../state/opening";
import { readingOf } from "../state/view";
import { FileAdvice } from "./advice";
import { FileButton, useDrop } from "./drop";
import { formatDimensions, formatSize } from "./format";

export const awaitedNames = (): string[] => [...new Set(awaited.value.map(({ name }) => nameAsDropped(name)))];

function kindName(kind: FileKind): string {
  return {
    mesh: say("mesh"),
    contours: say("outlines"),
    slices: say("slices"),
    cloud: say("point cloud"),
    heights: say("height matrix"),
  }[kind];
}

/** The size of the mesh that is made from a STEP file would tell the user nothing. */
const natureOf = ({ name, kind, blob }: SourceFile) =>
  name === nameAsDropped(name) ? [kind && kindName(kind), formatSize(blob.size)] : ["STEP"];

function Slot({ role: { key, label, help, required } }: { role: InputRole }) {
  const { over, handlers } = useDrop(key);
  const [file, reference] = [operation.value.files[key], operation.value.wanted[key]];
  const about = file && [operation.value.sample && say("sample"), ...natureOf(file)].filter(Boolean).join(" · ");
  const [name, advice] = [file && nameAsDropped(file.name), readingOf(key)?.drawing?.advice];
  const card = (
    <div class={`slot${file ? " filled" : ""}${over ? " over" : ""}`} data-role={key} {...handlers}>
      <FileButton slot={key} class="slot-body">
        <span class="slot-label">
          {required || file || reference ? say(label) : say("{label} (optional)", { label: say(label) })}
        </span>
        {name && (
          <strong title={name} translate={false}>
            {name}
          </strong>
        )}
        {advice?.size && <span class="dimensions">{formatDimensions(advice.size)}</span>}
        <span class="muted">
          {about ?? (reference ? say("The job needs {name}.", { name: nameAsDropped(reference.name) }) : say(help))}
        </span>
      </FileButton>
      {(file || reference) && (
        <button
          type="button"
          class="close"
          aria-label={say("Remove the {label}", { label: say(label).toLowerCase() })}
          onClick={() => removeFile(key)}
        >
          ×
        </button>
      )}
    </div>
  );
  return (
    <>
      {card}
      {advice && <FileAdvice key={file?.number} role={key} advice={advice} />}
    </>
  );
}

export const Inputs = () => form.value.inputs.map((role) => <Slot key={role.key} role={role} />);
