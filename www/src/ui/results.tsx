// What is told of the drawing on show: its lead figures and its warnings, and folded under them, all else.

import "./check.css";
import type { Basis, Drawing, Figure, Table } from "../core/types";
import { say } from "../language";
import { machine } from "../machine";
import { Explain } from "../manual/links";
import { heatRefusal, heatState, predictHeat } from "../state/heat";
import { form, plannerModule } from "../state/job";
import { reportOf } from "../state/narrowing";
import { upToDate } from "../state/planning";
import { layer, ownResult, readingOf, shownRole, titleOf, toldPlan } from "../state/view";
import { ChartView } from "./chart";
import { Folded } from "./folded";
import { formatNumber } from "./format";
import { Listing } from "./listing";
import { Remedies } from "./remedies";
import { Section } from "./section";
import { isRefusedFor, Warnings } from "./warnings";

const BASES: Record<Basis, [short: string, meaning: string]> = {
  geometric: ["geom.", "Geometric: follows from the path and the model alone"],
  simulated: ["sim.", "Simulated: predicted by a model of the process or the motion"],
  measured: ["meas.", "Measured: computed from your scan"],
};

function FigureTable({ figures }: { figures: Figure[] }) {
  return (
    <table class="figures">
      <tbody>
        {figures.map(({ key, label, value, unit, basis }) => (
          <tr key={key}>
            <th scope="row">{say(label)}</th>
            <td class="number">{formatNumber(value)}</td>
            <td class="muted">{say(unit)}</td>
            <td>
              <abbr class={`basis ${basis}`} title={say(BASES[basis][1])}>
                {say(BASES[basis][0])}
              </abbr>
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function TableView({ table: { title, columns, rows }, open }: { table: Table; open: boolean }) {
  const isNumeric = columns.map((_, column) =>
    rows.every((row) => /^[-−+]?[\d.]*%?$/.test(row[column]?.english ?? "")),
  );
  return (
    <Folded title={say(title)} open={open}>
      <Listing label={say(title)} columns={columns.map((name, column) => [name, isNumeric[column] ?? false])}>
        {rows.map((row, index) => (
          <tr key={index}>
            {row.map((cell, column) => (
              <td key={column} class={isNumeric[column] ? "number" : undefined}>
                {say(cell)}
              </td>
            ))}
          </tr>
        ))}
      </Listing>
    </Folded>
  );
}

/** A row for each operation, where several are shown. */
function Sequence({ of }: { of: Drawing }) {
  const [planned, { operations }] = [ownResult.value?.job, of];
  if (!planned || operations.length < 2) return null;
  const columns: [string, boolean][] = [
    ["Operation", false],
    ["Layers", true],
    ["Time, simulated", true],
  ];
  return (
    <Section title={say("Order of building")}>
      <Listing label={say("Order of building")} columns={columns}>
        {operations.map((built) => {
          const [{ index }, [first, end]] = [built, built.layers];
          const time = built.figures.lead.find(({ key }) => key === "time");
          return (
            <tr key={index}>
              <td>{titleOf(planned, index)}</td>
              <td class="number">{end - first > 1 ? `${first}–${end - 1}` : first}</td>
              <td class="number">{time && `${formatNumber(time.value)} ${say(time.unit)}`}</td>
            </tr>
          );
        })}
      </Listing>
      {operations.map((built) => {
        const changes = (reportOf(of, built)?.changes ?? []) as string[];
        return (
          changes.length > 0 && (
            <p key={built.index} class="note">
              {say("The program pauses before operation {number}, for a change of powder or feed.", {
                number: built.index + 1,
              })}
            </p>
          )
        );
      })}
      <p class="footnote">{say("Show an operation alone for its own figures and charts.")}</p>
    </Section>
  );
}

/** Until the plan's heat is among its figures. */
function AwaitedHeat() {
  const [state, refusal] = [heatState.value, heatRefusal.value];
  if (state === "none" || state === "ready") return null;
  return (
    <Section title={say("Heat")}>
      {refusal && (
        <p class="note caution">
          {say(refusal.message)} <Explain about={refusal.message} />
        </p>
      )}
      {state === "predicting" && <p class="muted">{say("Predicting temperatures…")}</p>}
      {state === "offered" && (
        <div class="actions">
          <button type="button" onClick={predictHeat}>
            {say("Predict the heat of this large job")}
          </button>
        </div>
      )}
    </Section>
  );
}

function Details({ drawing, fixable, own }: { drawing: Drawing; fixable: boolean; own?: boolean }) {
  const [{ Results }, { lead, rest }] = [plannerModule.value, drawing.figures];
  // A chart counts layers from its operation's first.
  const ownLayer = layer.value === undefined ? undefined : layer.value - (drawing.operations[0]?.layers[0] ?? 0);
  // The status tells a refusal that has no fixes, with a button to its field.
  const warnings = drawing.warnings.filter((warning) => warning.fixes.length > 0 || !isRefusedFor(warning));
  const findings = [
    <Warnings key="warnings" warnings={warnings} fixable={fixable} />,
    drawing.report && machine.Results && <machine.Results key="machine" />,
  ];
  return (
    <>
      {lead.length > 0 && (
        <section class="lead" aria-label={say("Figures")}>
          <FigureTable figures={lead} />
        </section>
      )}
      {machine.isWorst?.() ? findings.toReversed() : findings}
      <Sequence of={drawing} />
      {rest.length > 0 && (
        <Folded title={say("More figures")}>
          <FigureTable figures={rest} />
          {drawing.report && <p class="footnote">{say(drawing.report.note)}</p>}
        </Folded>
      )}
      {own && Results && <Results />}
      {drawing.charts.map((chart) => (
        <Folded key={chart.title} title={say(chart.title)}>
          <ChartView chart={chart} layer={ownLayer} />
        </Folded>
      ))}
      {drawing.tables.map((table) => (
        <TableView key={table.title} table={table} open={lead.length === 0} />
      ))}
      {own && <AwaitedHeat />}
    </>
  );
}

export function Results() {
  const [file, kept] = [readingOf(shownRole.value)?.drawing, toldPlan.value];
  // A file's fixes change the import settings, which only the first role's file obeys.
  const fixable = shownRole.value === form.value.inputs[0]?.key;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard must be able to do
    <div tabIndex={0} class="details">
      <Remedies />
      <div class={file || upToDate.value ? undefined : "stale"}>
        {file ? <Details drawing={file} fixable={fixable} /> : kept && <Details drawing={kept} fixable own />}
      </div>
    </div>
  );
}
