// A table's first rows, with the columns and units that were chosen for it.

import { say } from "../language";
import { setSettings } from "../state/job";
import { Fold } from "./fold";

/** As the reader reports it. Columns count from 1, and a matrix of heights has none. */
export type Table = { names: string[]; rows: string[][]; columns: number[] | null; units: string[] };

const AXES = ["x", "y", "z"];
const UNITS = ["nm", "um", "mm", "cm", "m", "in", "ft"];

/** A column that was another axis swaps with this one's. */
function assign(columns: number[], column: number, axis: number): void {
  setSettings({
    columns: columns.map((own, at) => (at === axis ? column : own === column ? (columns[axis] ?? own) : own)),
  });
}

function Unit({ units, axis }: { units: string[]; axis: number }) {
  const own = units[axis] ?? "mm";
  return (
    <label>
      <span translate={false}>{AXES[axis]}</span>
      <select
        aria-label={say("Unit of {axis}", { axis: AXES[axis] ?? "" })}
        translate={false}
        value={own}
        onChange={({ currentTarget }) => setSettings({ table_units: units.with(axis, currentTarget.value).join() })}
      >
        {[...new Set([...UNITS, own])].map((unit) => (
          <option key={unit} value={unit}>
            {unit.replace("um", "µm")}
          </option>
        ))}
      </select>
    </label>
  );
}

export function FirstRows({ table: { names, rows, columns, units } }: { table: Table }) {
  const numbers = (rows[0] ?? []).map((_, index) => index + 1);
  const tone = (column: number) => (!columns || columns.includes(column) ? "chosen" : undefined);
  const choice = (chosen: number[], column: number) => (
    <select
      aria-label={say("Column {column}", { column })}
      value={chosen.indexOf(column)}
      onChange={({ currentTarget }) => assign(chosen, column, Number(currentTarget.value))}
    >
      <option value={-1} disabled>
        –
      </option>
      {AXES.map((axis, index) => (
        <option key={axis} value={index}>
          {axis}
        </option>
      ))}
    </select>
  );
  const cells = (row: string[]) =>
    numbers.map((column) => (
      <td key={column} class={tone(column)}>
        {row[column - 1]}
      </td>
    ));
  return (
    <Fold label="First rows" faulty={false} changed={0}>
      <section class="first-rows" aria-label={say("First rows")}>
        {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
        <div tabIndex={0}>
          <table translate={false}>
            <tbody>
              {columns && (
                <tr>
                  {numbers.map((column) => (
                    <td key={column} class={tone(column)}>
                      {choice(columns, column)}
                    </td>
                  ))}
                </tr>
              )}
              {names.some(Boolean) && <tr>{cells(names)}</tr>}
              {rows.map((row, index) => (
                <tr key={index}>{cells(row)}</tr>
              ))}
            </tbody>
          </table>
        </div>
        <div class="units">
          {AXES.map((axis, index) => (
            <Unit key={axis} units={units} axis={index} />
          ))}
        </div>
      </section>
    </Fold>
  );
}
