// What the checks found, in the result panel and in the viewer.

import type { Axis, Chart, Findings, Message, Overview } from "../core/types";
import { ChartView, formatNumber, Listing, Section, say } from "../planners/kit";
import { cell, cellDrafts, cellFault, cellForm } from "../state/cell";
import { Fold } from "../ui/fold";
import { checked, checking, drawn, overview, time } from "./checking";
import { Faults, Suggested } from "./faults";
import { lacksFrame, placingFrame, SetButton, settingFor } from "./next-step";

/** In place of faults that would only say that the work cannot stand inside the robot. */
function FrameWanted({ findings: { placement } }: { findings: Findings }) {
  const frame = placingFrame();
  return (
    <>
      <div class="note caution frame-wanted">
        <p class="verdict">
          {frame === "base" ? say("Where does the part stand?") : say("Where does the table stand?")}
        </p>
        <p>{say("Give its frame from the arm’s foot. Reach and joints cannot be checked without it.")}</p>
        <div class="actions">
          <SetButton name={frame} isMain />
        </div>
      </div>
      {placement && <Suggested placement={placement} />}
    </>
  );
}

function Note({ about, setting, tone }: { about: Message; setting: string | null | undefined; tone: string }) {
  return (
    <div class={`note ${tone}`}>
      <p>{say(about)}</p>
      <div class="actions">
        <SetButton name={setting} />
      </div>
    </div>
  );
}

function refusedSetting(): string | null | undefined {
  const typed = Object.keys(cellDrafts.value).find((key) => cellDrafts.value[key]?.refusal);
  return typed ?? (cellForm.value?.refusal ?? checked.value?.refusal)?.setting;
}

function Axes({ axes }: { axes: Axis[] }) {
  const now = drawn.value?.moment.values;
  const number = (value: number | undefined) => <td class="number">{formatNumber(Number(value?.toFixed(1)))}</td>;
  const headings = ["Axis", "From", "To", "Top speed", ...(now ? ["Now"] : [])];
  return (
    <Listing label={say("Axes")} columns={headings.map((name, column) => [name, column > 0])}>
      {axes.map(({ name, unit, least, most, fastest }, index) => (
        <tr key={name}>
          <td>
            {name}, {unit}
          </td>
          {[least, most, fastest, ...(now ? [now[index]] : [])].map(number)}
        </tr>
      ))}
    </Listing>
  );
}

/** The chart with an upright line at the time that is played back. */
function withCursor(chart: Chart, seconds: number | undefined): Chart {
  if (seconds === undefined) return chart;
  const x = chart.x_label.endsWith("min") ? seconds / 60 : seconds;
  const heights = chart.series.flatMap(({ points }) => points.map(([, y]) => y));
  const points = [Math.min, Math.max].map((end): [number, number] => [x, end(...heights)]);
  return { ...chart, series: [...chart.series, { name: "Now", layer: null, points }] };
}

function Found({ of: { findings, marks, charts } }: { of: Overview }) {
  return (
    <>
      {findings.fault_count === 0 ? (
        <p class="verdict">{say("No faults found")}</p>
      ) : (
        <Faults {...{ findings, marks }} />
      )}
      {findings.unchecked.map((note) => (
        <Note key={note.english} about={note} setting={settingFor(note)} tone="caution" />
      ))}
      {findings.axes.length > 0 && (
        <Fold label="Axes" faulty={false} changed={0}>
          <Axes axes={findings.axes} />
          {charts.map((chart) => (
            <ChartView key={chart.title} chart={withCursor(chart, time.value)} />
          ))}
        </Fold>
      )}
      <p class="footnote">
        {say(
          "Geometric, on {moves} moves, with no model of blending or acceleration. Only the nozzle is checked for collisions.",
          { moves: formatNumber(findings.moves) },
        )}
      </p>
    </>
  );
}

export function Results() {
  if (!cell.value) return null;
  const refusal = cellFault.value ?? checked.value?.refusal?.message;
  const found = refusal ? undefined : overview.value;
  return (
    <Section title={say("Machine")}>
      <div class="machine" aria-busy={checking.value}>
        {refusal && <Note about={refusal} setting={refusedSetting() ?? "machine"} tone="fault" />}
        {!found && !refusal && <p class="muted">{say("Checking…")}</p>}
        {found && (lacksFrame(found.findings) ? <FrameWanted findings={found.findings} /> : <Found of={found} />)}
      </div>
    </Section>
  );
}
