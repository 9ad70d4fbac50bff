// Measured beads: the table, its fit, and what that proposes.

import { Explain } from "../manual/links";
import "./beads.css";
import { effect } from "@preact/signals";
import { useEffect, useRef, useState } from "preact/hooks";
import { asRefusal } from "../core/refusal";
import type { Calibration, Chart, Message } from "../core/types";
import { say } from "../language";
import { within } from "../language/message";
import { beads, calibration, draft, openBeads, opened, removeBeads, typeBeads } from "../state/beads";
import { operation, setSettings } from "../state/job";
import { ChartView } from "./chart";
import { Dialog, dialog, show } from "./dialog";
import { complaint } from "./field";
import { formatNumber } from "./format";
import { Listing } from "./listing";
import { Section } from "./section";
import { TestPlate } from "./test-plate";
import { Warnings } from "./warnings";

const SIZES = [
  ["width", "Bead width"],
  ["height", "Bead height"],
] as const;

const percent = (share: number | null) => (share === null ? "–" : `${formatNumber(100 * share, 2)}%`);

// A table that was dropped on the page is shown as it was understood.
effect(() => {
  if (opened.value > 0) dialog.value = "beads";
});

/** Stands for the setting in the form. */
export function BeadsRow() {
  const { answer, refusal = complaint("beads") } = calibration.value;
  return (
    <>
      <div class="row">
        <button type="button" onClick={show("beads")}>
          {say("Measured beads…")}
        </button>
        <span class="muted">{answer ? say("{count} in use", { count: answer.fit.count }) : say("not measured")}</span>
      </div>
      <Refused message={refusal} />
    </>
  );
}

function Refused({ message }: { message?: Message }) {
  if (!message) return null;
  return (
    <p class="beads-refused" role="alert">
      {say(message)}
    </p>
  );
}

function Table() {
  const [input, [unopened, setUnopened]] = [useRef<HTMLInputElement>(null), useState<Message | undefined>(undefined)];
  const open = ({ currentTarget }: { currentTarget: HTMLInputElement }) => {
    const file = currentTarget.files?.[0];
    currentTarget.value = "";
    setUnopened(undefined);
    if (file) openBeads(file).catch((thrown) => setUnopened(within(file.name, asRefusal(thrown).message)));
  };
  const { typed, refusal, warnings = [] } = draft.value;
  const text = useRef<HTMLTextAreaElement>(null);
  // The focus scrolls to the caret, at the end, and would hide the units.
  useEffect(() => {
    text.current?.scrollTo(0, 0);
  }, [opened.value]);
  return (
    <>
      <p class="muted">{say("Type or paste single beads, a row each, under headers that give the units.")}</p>
      <textarea
        ref={text}
        class="bead-table"
        name="beads"
        aria-label={say("Table of beads")}
        aria-invalid={Boolean(refusal)}
        rows={6}
        wrap="off"
        translate={false}
        spellcheck={false}
        autocapitalize="off"
        value={typed}
        onInput={({ currentTarget }) => {
          setUnopened(undefined);
          typeBeads(currentTarget.value);
        }}
      />
      <Refused message={unopened ?? refusal ?? calibration.value.refusal} />
      {refusal && beads.value && <p class="muted">{say("The plan keeps the last table that could be read.")}</p>}
      {warnings.map(({ message }) => (
        <p key={message.english} class="note caution">
          {say(message)} <Explain about={message} />
        </p>
      ))}
      <div class="actions">
        <button type="button" onClick={() => input.current?.click()}>
          {say("Open a table…")}
        </button>
        <input ref={input} type="file" hidden onChange={open} />
        {beads.value && (
          <button type="button" onClick={removeBeads}>
            {say("Plan without them")}
          </button>
        )}
      </div>
    </>
  );
}

/** A point that is not known parts the dots. */
function parity({ checks }: Calibration, [size, title]: (typeof SIZES)[number]): Chart {
  const dots = checks.flatMap(([measured, fitted]): [number, number][] => [
    [measured[size], fitted[size]],
    [NaN, NaN],
  ]);
  const measured = checks.map(([bead]) => bead[size]);
  const diagonal = [Math.min(...measured), Math.max(...measured)].map((value): [number, number] => [value, value]);
  return {
    title,
    x_label: "Measured, mm",
    y_label: size === "width" ? "Width by the other beads, mm" : "Height by the other beads, mm",
    bars: false,
    series: [dots, diagonal].map((points) => ({ name: "", layer: null, points })),
  };
}

function Fitted({ of }: { of: Calibration }) {
  const { fit, bead, changes, spacing, layer_height, catchment } = of;
  const isTaken = Object.entries(changes).every(([key, value]) => operation.value.settings[key] === value);
  const short = (values: Record<string, number>) =>
    Object.fromEntries(Object.entries(values).map(([key, value]) => [key, formatNumber(value, 3)]));
  const columns: [string, boolean][] = [
    ["Exponents", false],
    ["Power", true],
    ["Speed", true],
    ["Powder feed", true],
    ["Leave-one-out error", true],
  ];
  return (
    <>
      <div class="note suggestion">
        <p>
          {say(
            "At {power} W, {speed} mm/s and {feed} g/min, the fit gives a bead {width} mm wide and {height} mm high, with {caught}% catchment.",
            short({ ...bead, caught: 100 * catchment }),
          )}{" "}
          <b>
            {say("It proposes a spacing of {spacing} mm and layers of {layer} mm.", { spacing, layer: layer_height })}
          </b>
        </p>
        <div class="actions">
          <button type="button" class="primary" disabled={isTaken} onClick={() => setSettings(changes)}>
            {isTaken ? say("In use") : say("Use these")}
          </button>
        </div>
      </div>
      <Warnings warnings={of.warnings} />
      <Section title={say("Power law")}>
        <Listing label={say("Power law")} columns={columns}>
          {SIZES.map(([size, label]) => (
            <tr key={size}>
              <td>{say(label)}</td>
              {fit[size].exponents.map((exponent, axis) => (
                <td key={axis} class="number">
                  {(Math.round(100 * exponent) / 100 + 0).toFixed(2).replace("-", "−")}
                </td>
              ))}
              <td class="number">{percent(fit[size].leave_one_out)}</td>
            </tr>
          ))}
          <tr>
            <td>{say("Measured range")}</td>
            {fit.range.map((range, axis) => (
              <td key={axis} class="number">
                {[...new Set(range.map((end) => formatNumber(end, 3)))].join("–")} {["W", "mm/s", "g/min"][axis]}
              </td>
            ))}
            <td />
          </tr>
        </Listing>
        {fit.width.leave_one_out !== null && (
          <div class="parity">
            {SIZES.map((size) => (
              <ChartView key={size[0]} chart={parity(of, size)} />
            ))}
          </div>
        )}
        <p class="footnote">
          {say(
            "Each bead is predicted from all the others. The error is the mean miss, and takes three beads or more.",
          )}
        </p>
      </Section>
    </>
  );
}

export function BeadsDialog() {
  const { answer } = calibration.value;
  return (
    <Dialog title={say("Measured beads")}>
      <div class="beads">
        <Table />
        {answer && <Fitted of={answer} />}
        <TestPlate />
      </div>
    </Dialog>
  );
}
