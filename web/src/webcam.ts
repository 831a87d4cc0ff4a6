// Shows a webcam's frames to the engine, for as long as a preset wants them.

import type { EngineClient } from "./engine-client";
import { showError } from "./message";

const CAUSES: Record<string, string> = {
  NotAllowedError:
    "the page may not use it. Allow the camera in the address bar, and choose this experiment again. In a frame, the page around it has to allow that too",
  NotFoundError: "there is none. Plug one in, and choose this experiment again",
  NotReadableError: "it cannot be started. Close other programs that use it, and choose this experiment again",
};

export class Webcam {
  private wanted = false;
  private stream: MediaStream | null = null;

  constructor(private readonly engine: EngineClient) {}

  use(wanted: boolean): void {
    if (wanted === this.wanted) return;
    this.wanted = wanted;
    this.release();
    if (!wanted) return;
    this.start().catch((error: unknown) => {
      if (!this.wanted) return;
      this.wanted = false;
      const { name, message } = error as Error;
      showError(new Error(`The camera: ${CAUSES[name] ?? message}.`));
    });
  }

  private release(): void {
    for (const track of this.stream?.getTracks() ?? []) track.stop();
    this.stream = null;
  }

  private async start(): Promise<void> {
    if (!("mediaDevices" in navigator)) throw new Error("a page can use it only over HTTPS or on localhost");
    const stream = await navigator.mediaDevices.getUserMedia({ video: { width: 640, height: 480, frameRate: 30 } });
    this.release();
    this.stream = stream;
    if (!this.wanted) {
      this.release();
      return;
    }
    for (const track of stream.getTracks()) {
      track.onended = () => {
        this.use(false);
        showError(new Error("The camera: it was unplugged or switched off. Choose this experiment again to go on."));
      };
    }
    const video = Object.assign(document.createElement("video"), { muted: true, playsInline: true, srcObject: stream });
    await video.play();
    const context = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
    while (context && this.stream === stream) {
      const { captureTime, presentationTime, width, height } = await new Promise<VideoFrameCallbackMetadata>(
        (resolve) =>
          video.requestVideoFrameCallback((_, about) => {
            resolve(about);
          }),
      );
      if (context.canvas.width !== width || context.canvas.height !== height)
        Object.assign(context.canvas, { width, height });
      context.drawImage(video, 0, 0);
      // Frames that come while the engine is at work are passed over.
      await this.engine.call(
        "see",
        context.getImageData(0, 0, width, height),
        performance.timeOrigin + (captureTime ?? presentationTime),
      );
    }
  }
}
