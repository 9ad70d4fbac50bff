// The plate of test beads: its map, its program and the table to fill in.

import { useState } from "preact/hooks";
import { asRefusal } from "../core/refusal";
import type { Exported, Message, PlateView } from "../core/types";
import { say } from "../language";
import { OwnCode, PROGRAMS } from "../machine/export";
import { Explain } from "../manual/links";
import { beads, draft, testPlate, typeBeads } from "../state/beads";
import { cell, cellFault, ownCode } from "../state/cell";
import { operation, refusedDraft } from "../state/job";
import { isRead } from "../state/own-code";
import { call } from "../state/planning";
import { save } from "../state/saving";
import { Fold } from "./fold";

function PlateMap({ plate: { lines, size } }: { plate: PlateView }) {
  const [length, breadth] = size;
  const margin = 0.02 * length;
  const path = lines.map((line) => `M${line.map(([x, y]) => `${x} ${breadth - y}`).join("L")}`).join("");
  const box = [-margin, -margin, length + 2 * margin, breadth + 2 * margin].join(" ");
  return (
    <svg class="plate-map" viewBox={box} role="img" aria-label={say("The test beads, from above")}>
      <path d={path} />
    </svg>
  );
}

function Programs({ plate }: { plate: PlateView }) {
  const [dryRun, setDryRun] = useState(false);
  const [said, setSaid] = useState<Message[]>([]);
  const write = async (format: string) => {
    const { planner, settings } = operation.value;
    const order = { planner, settings, cell: cell.value, format, dry_run: dryRun };
    try {
      const file = await call<Exported>("test_plate_export", order);
      setSaid(file.warnings);
      await save(Promise.resolve([file]));
    } catch (thrown) {
      setSaid([asRefusal(thrown).message]);
    }
  };
  const obstacle = cellFault.value ?? refusedDraft.value;
  return (
    <>
      <OwnCode />
      <div class="actions">
        {plate.formats.map((format) => (
          <button
            key={format}
            type="button"
            disabled={Boolean(obstacle) || !isRead(ownCode.value)}
            onClick={() => write(format)}
          >
            {format === "gcode" ? say("G-code") : PROGRAMS[format]}
          </button>
        ))}
      </div>
      <label class="tick">
        <input type="checkbox" checked={dryRun} onChange={() => setDryRun(!dryRun)} />
        {say("Dry run: laser, powder and gas stay off")}
      </label>
      {(obstacle ? [obstacle] : said).map((message) => (
        <p key={message.english} class="note caution" role="status">
          {say(message)} <Explain about={message} />
        </p>
      ))}
    </>
  );
}

export function TestPlate() {
  const { answer: plate, refusal } = testPlate.value;
  // Anything under the header is the user's own.
  const isEmpty = !beads.value && !draft.value.typed.trim().includes("\n");
  return (
    <Fold label="Lay test beads to measure" faulty={isEmpty} changed={0}>
      <div class="beads">
        {refusal && (
          <p class="note caution">
            {say(refusal)} <Explain about={refusal} />
          </p>
        )}
        {plate && (
          <>
            <p>
              {say(
                "15 numbered beads round the present power, speed and feed. They cover {length} × {breadth} mm from the origin, and the program pauses twice for a change of feed. It comes with the table to fill in: measure the middle of each bead.",
                { length: Math.ceil(plate.size[0]), breadth: Math.ceil(plate.size[1]) },
              )}
            </p>
            <PlateMap plate={plate} />
            <Programs plate={plate} />
            {isEmpty && (
              <div class="actions">
                <button type="button" onClick={() => typeBeads(plate.table)}>
                  {say("Fill in the table here")}
                </button>
              </div>
            )}
            <p class="footnote">{say("No program has run on a real controller: prove it out with a dry run.")}</p>
          </>
        )}
      </div>
    </Fold>
  );
}
