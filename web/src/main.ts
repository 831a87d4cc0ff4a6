// Starts the page: the engine in its worker, the viewer on its canvas, and the frames that pass between them.

import { Canvas } from "./canvas";
import { byId } from "./dom";
import { EngineClient, EngineFailure, run } from "./engine-client";
import { listenForFiles } from "./files";
import { listenToKeys } from "./keyboard";
import { showError } from "./message";
import type { Command } from "./protocol";
import { Session } from "./session";
import { watchTheme } from "./theme";

/** `run` is the public interface (docs/interface.md). `inspect` is for the project's own tests, and may change. */
const driftlab: { run: typeof run; inspect?: () => object } = { run };
Object.assign(window, { driftlab });

async function start(): Promise<void> {
  const engine = new EngineClient();
  const [labs, canvas] = await Promise.all([
    engine.call("catalogue"),
    Canvas.create(byId("canvas", HTMLCanvasElement)),
  ]);
  const session = new Session(engine, labs);
  const send = (command: Command) => {
    session.send(command);
  };
  canvas.onCommand = send;
  watchTheme((dark) => {
    canvas.setDark(dark);
  });
  listenToKeys(() => session.status, send);
  listenForFiles((files) => {
    session.loadFiles(files);
  }, showError);
  addEventListener("hashchange", () => void session.followAddress());
  driftlab.inspect = () => ({ status: session.status, regions: canvas.regions(), pictures: canvas.pictures });
  await session.followAddress();

  for (;;) {
    try {
      const { status, bytes } = await engine.call("nextFrame");
      session.showStatus(status);
      await canvas.show(bytes);
    } catch (error) {
      // After an error in mid-run the engine waits for the next change, which may well cure it.
      if (error instanceof EngineFailure) throw error;
      showError(error);
      document.body.dataset.state = "error";
    }
  }
}

start().catch((error: unknown) => {
  showError(error);
  document.body.dataset.state = "error";
});
