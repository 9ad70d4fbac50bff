import { Fragment } from "preact";
import { say } from "../language";
import { machine } from "../machine";
import { state, upToDate } from "../state/planning";
import { download } from "../state/saving";
import { ownResult } from "../state/view";
import { Step } from "./section";

const labels = (): Record<string, string> => ({
  html: say("Report"),
  csv: say("Path CSV"),
  cli: "CLI",
  "cli-binary": say("CLI binary"),
  slc: "SLC",
  pivot: say("Pivot CSV"),
  pocket: say("Pocket STL"),
  stl: say("Stock STL"),
  report: "report.json",
  job: "job.json",
});

export function Downloads() {
  const offered = ownResult.value?.drawing.formats ?? [];
  const formats = Object.entries(labels()).filter(([format]) => offered.includes(format));
  const { Export = Fragment } = machine;
  const isStale = formats.length > 0 && !upToDate.value && state.value !== "planning";
  return (
    <Step number={5} title={isStale ? say("Export the out-of-date plan") : say("Export")}>
      {formats.length === 0 ? (
        <p class="muted">{say("The robot’s program and a report, once there is a plan.")}</p>
      ) : (
        <Export>
          <div class="files">
            {formats.map(([format, label]) => (
              <button
                key={format}
                type="button"
                data-format={format}
                disabled={state.value === "planning"}
                onClick={() => download(format)}
              >
                {label}
              </button>
            ))}
          </div>
        </Export>
      )}
    </Step>
  );
}
