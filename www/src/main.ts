import "./preferences";
import "./styles/base.css";
import "./styles/menu.css";
import "./styles/panels.css";
import "./styles/viewport.css";
import "./styles/frame.css";
import "./styles/dialogs.css";
import "./styles/welcome.css";

// The body says "planning" from the first moment if there is something to open.
if (location.hash.length > 1 || history.state) document.body.dataset.state = "planning";

const root = document.getElementById("app") as HTMLElement;

try {
  // Loaded apart, as it waits for the planner's wasm: the first screen does not, and a failure can be told to the user.
  const [rest, painted] = [import("./start"), import("./ui/early").then(({ paint }) => paint(root))];
  await Promise.allSettled([rest, painted]);
  await (await rest).start(root);
} catch (thrown) {
  document.body.dataset.state = "error";
  const textContent = `Meltpath could not start. It needs a current browser with WebAssembly. ${thrown}`;
  root.replaceChildren(
    Object.assign(document.createElement("p"), { className: "loading", role: "alert", textContent }),
  );
}
