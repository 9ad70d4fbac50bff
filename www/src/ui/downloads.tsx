import { Fragment } from "preact";
import { say } from "../language";
import { machine } from "../machine";
import { withHeat } from "../state/heat";
import { job, setSettings } from "../state/job";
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

/** The page predicts heat unasked, but a report holds only what its job asks for, as on the command line. */
function UnreportedHeat() {
  const isAsked = job.value.operations.some(({ enabled, settings }) => enabled && (settings.heat || settings.readings));
  const warns = (withHeat.value?.warnings.length ?? 0) > (ownResult.value?.drawing.warnings.length ?? 0);
  if (isAsked || !warns) return null;
  return (
    <div class="note caution">
      <p>{say("The report leaves out the warnings about heat.")}</p>
      <button type="button" data-stays onClick={() => setSettings({ heat: true })}>
        {say("Put heat in the report")}
      </button>
    </div>
  );
}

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
          <UnreportedHeat />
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
