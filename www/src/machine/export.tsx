// One button that writes the program, and a menu of the other formats and the options.

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Exported, Message, ProgramSize } from "../core/types";
import { call, result, save, say, upToDate } from "../planners/kit";
import { controller } from "../preferences";
import { cell, cellFault, ownCode } from "../state/cell";
import { isRead, markRead } from "../state/own-code";
import { Menu } from "../ui/menu";
import { checked, checking, overview } from "./checking";
import { useSizes } from "./sizes";
import { listed, objections } from "./verdict";

export const PROGRAMS: Record<string, string> = {
  krl: "KUKA KRL",
  rapid: "ABB RAPID",
  gcode: "G-code",
  ls: "Fanuc TP",
  jbi: "Yaskawa JBI",
};

/** Over all formats. For more, sizes take seconds to work out, and are shown on request. */
const MOST_MOVES_SIZED = 1_000_000;

/** The cell may have come from someone else, so its code is in sight, and no program is written until it is read. */
export function OwnCode() {
  const blocks = ownCode.value;
  if (blocks.length === 0) return null;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard must be able to do
    <div class="note caution own-code" tabIndex={0}>
      <p>{say("The cell adds this code to the program. Meltpath does not check it.")}</p>
      {blocks.map(({ label, lines }) => (
        <figure key={label}>
          <figcaption>{say(label)}</figcaption>
          <pre translate={false}>{lines.join("\n")}</pre>
        </figure>
      ))}
      {!isRead(blocks) && (
        <div class="actions">
          <button type="button" onClick={() => markRead(blocks)}>
            {say("I have read this code: allow export")}
          </button>
        </div>
      )}
    </div>
  );
}

const isOver = (own: ProgramSize | undefined): boolean => Boolean(own && own.size > (own.budget ?? Infinity));

function sizeText({ size, programs }: ProgramSize): string {
  const text = `${size < 0.01 ? "<0.01" : size.toFixed(2)} MB`;
  return programs > 1 ? `${programs} × ≤${text}` : text;
}

/** The first and the last layer, as typed. */
type Range = [string, string];

const isLayer = (typed: string): boolean => /^\s*\d{0,9}\s*$/.test(typed);

function Layers({ range, last, onType }: { range: Range; last: number; onType(range: Range): void }) {
  const input = (end: 0 | 1, label: string) => (
    <input
      type="text"
      inputMode="numeric"
      name={end ? "to_layer" : "from_layer"}
      aria-label={label}
      aria-invalid={!isLayer(range[end])}
      placeholder={String(end * last)}
      value={range[end]}
      onInput={({ currentTarget }) => onType(range.with(end, currentTarget.value) as Range)}
    />
  );
  return (
    <div class="layer-range" title={say("To restart a build, give the first layer that is missing.")}>
      {say("Layer range")}
      {input(0, say("From layer"))}–{input(1, say("To layer"))}
    </div>
  );
}

/** The children are the files that are no programs, for the menu. */
export function Export({ children }: { children?: ComponentChildren }) {
  const [dryRun, setDryRun] = useState(false);
  const [apart, setApart] = useState(false);
  const [fit, setFit] = useState(false);
  const hasSeveral = (result.value?.drawing.operations.length ?? 0) > 1;
  // Each holds for one plan in one cell, and lapses when either changes.
  const [overridden, setOverridden] = useState<unknown[]>([]);
  const [said, setSaid] = useState<{ of: unknown[]; warnings: Message[] } | undefined>(undefined);
  const subject = [result.value, cell.value];
  // These hold for one plan, whose layers they count.
  const [typed, setTyped] = useState<{ of: unknown; range: Range } | undefined>(undefined);
  const [sized, setSized] = useState<unknown>(undefined);
  const range: Range = typed && typed.of === result.value ? typed.range : ["", ""];
  const path = result.value?.drawing.path;

  const found = cell.value ? overview.value : undefined;
  const faults = objections();
  const isChecked = !cell.value || (found && !checking.value && !cellFault.value);
  const judged = [...subject, cell.value && checked.value];
  const allowed = faults.length > 0 && judged.every((each, index) => each === overridden[index]);
  const checksPass = isChecked && (faults.length === 0 || allowed);
  const formats = found?.formats ?? Object.keys(PROGRAMS);
  const order = (allow_faults: boolean) => (format: string) => {
    const [from_layer, to_layer] = range.map((end) => (end.trim() ? Number(end) : undefined));
    const options = { dry_run: dryRun, allow_faults, each_operation: hasSeveral && apart, from_layer, to_layer, fit };
    return { format, cell: cell.value, options };
  };
  const isSettled = upToDate.value && range.every(isLayer) && !checking.value && !cellFault.value;
  const isSized = (path?.layerStarts.at(-1) ?? 0) * formats.length <= MOST_MOVES_SIZED || sized === result.value;
  const sizes = useSizes(formats, isSettled && isSized ? order(true) : undefined, [...subject, ...range, apart, fit]);
  const write = (format: string) => {
    if (formats.length > 1) controller.value = format;
    const written = call<Exported>("machine_export", order(allowed)(format));
    const heard = written.then((file) => {
      setSaid({ of: subject, warnings: file.warnings });
      return [file];
    });
    save(heard);
  };
  const warnings = said?.of.every((each, index) => each === subject[index]) ? said.warnings : [];
  const main = formats.includes(controller.value) ? controller.value : (formats[0] ?? "");
  const isBarred = !checksPass || !upToDate.value || !range.every(isLayer) || !isRead(ownCode.value);
  const button = (format: string) => {
    const name = format === "gcode" ? say("G-code") : (PROGRAMS[format] ?? format);
    return (
      <button
        key={format}
        type="button"
        class={format === main ? "program primary" : "program"}
        data-format={format}
        disabled={isBarred}
        onClick={() => write(format)}
      >
        {format === main ? say("Download {format}", { format: name }) : name}
        <small class={isOver(sizes[format]) ? "over-budget" : undefined} data-size={format} translate={false}>
          {sizes[format] && sizeText(sizes[format])}
        </small>
      </button>
    );
  };
  const last = path?.layers.at(-1) ?? 0;
  return (
    <div class="programs">
      <OwnCode />
      <div class="split">
        {button(main)}
        <Menu class="formats" title={say("Other formats and options")} label={<i class="chevron" />}>
          {formats.length > 1 && <h3 class="overline">{say("Other controllers")}</h3>}
          {formats.filter((format) => format !== main).map(button)}
          {!isSized && (
            <button type="button" data-stays onClick={() => setSized(result.value)}>
              {say("Show sizes")}
            </button>
          )}
          <h3 class="overline">{say("Program options")}</h3>
          <Layers range={range} last={last} onType={(range) => setTyped({ of: result.value, range })} />
          {hasSeveral && (
            <label>
              <input type="checkbox" checked={apart} onChange={() => setApart(!apart)} />
              {say("One program for each operation")}
            </label>
          )}
          <h3 class="overline">{say("Report and data")}</h3>
          {children}
        </Menu>
      </div>
      {range.some((end) => end.trim()) && (
        <p class="note caution partial">
          {say("Only layers {from} to {to}", { from: range[0].trim() || 0, to: range[1].trim() || last })}
        </p>
      )}
      {(fit || isOver(sizes[main])) && (
        <label>
          <input type="checkbox" checked={fit} onChange={() => setFit(!fit)} />
          {say("Too large: write several programs that fit")}
        </label>
      )}
      <label>
        <input type="checkbox" checked={dryRun} onChange={() => setDryRun(!dryRun)} />
        {say("Dry run: laser, powder and gas stay off")}
      </label>
      {faults.length > 0 && (
        <label class="override">
          <input type="checkbox" checked={allowed} onChange={() => setOverridden(allowed ? [] : judged)} />
          {say("Export despite {faults}", { faults: listed(faults) })}
        </label>
      )}
      {warnings.map((warning) => (
        <p key={warning.english} class="note caution" role="status">
          {say(warning)}
        </p>
      ))}
      <p class="footnote">
        {!cell.value && say("With no cell, reach is not checked.")}{" "}
        {say("No program has run on a real controller: prove it out with a dry run.")}
      </p>
    </div>
  );
}
