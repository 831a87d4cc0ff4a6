// The Record button, and the list of recordings.

import { download, element, make } from "./dom";
import type { EngineClient } from "./engine-client";
import { showError } from "./message";
import type { NamedFile } from "./protocol";
import { deleteRecording, listRecordings, readRecording, storePiece } from "./recordings";

/** A page that is closed loses at most this much. */
const SAVE_EVERY_MS = 400;

export class Recorder {
  private current: { name: string; pieces: number; timer: ReturnType<typeof setInterval> } | null = null;
  private saving = Promise.resolve();

  constructor(
    private readonly engine: EngineClient,
    private readonly replay: (file: NamedFile) => void,
  ) {
    element("record").onclick = () => {
      (this.current ? this.stop() : this.start()).catch(showError);
    };
  }

  async stop(): Promise<void> {
    if (!this.current) return;
    clearInterval(this.current.timer);
    const saved = this.save();
    this.current = null;
    this.showButton();
    await saved;
  }

  async showList(): Promise<void> {
    const button = (label: string, name: string, action: () => Promise<void>) =>
      make(
        "button",
        { type: "button", ariaLabel: `${label} ${name}`, onclick: () => void action().catch(showError) },
        label,
      );
    const names = await listRecordings().catch(() => []); // Storage may be barred; recording then says so.
    const items = names.reverse().map((name) =>
      make(
        "li",
        {},
        make("span", {}, name),
        button("Replay", name, async () => {
          await this.stop();
          this.replay({ name, blob: await readRecording(name) });
        }),
        button("Download", name, async () => {
          download(name, await readRecording(name));
        }),
        button("Delete", name, async () => {
          if (!confirm(`Delete ${name} for good?`)) return;
          if (this.current?.name === name) await this.stop();
          await deleteRecording(name);
          await this.showList();
        }),
      ),
    );
    element("recordings").replaceChildren(...items);
  }

  private async start(): Promise<void> {
    const local = new Date(Date.now() - 60_000 * new Date().getTimezoneOffset()).toISOString();
    const stem = `imu-${local.slice(0, 19).replace("T", "-").replaceAll(":", "")}`;
    const taken = (await listRecordings().catch(() => [])).filter((name) => name.startsWith(stem)).length;
    await this.engine.call("takeRows", false); // what came before
    if (this.current) return;
    const timer = setInterval(() => void this.save(), SAVE_EVERY_MS);
    this.current = { name: `${stem}${taken > 0 ? `-${String(taken + 1)}` : ""}.csv`, pieces: 0, timer };
    this.showButton();
  }

  private save(): Promise<void> {
    const recording = this.current;
    this.saving = this.saving.then(async () => {
      if (!recording) return;
      try {
        const text = await this.engine.call("takeRows", recording.pieces === 0);
        if (text === "") return;
        await storePiece(recording.name, recording.pieces++, text);
        if (recording.pieces === 1) await this.showList();
      } catch (error) {
        clearInterval(recording.timer);
        this.current = null;
        this.showButton();
        showError(
          new Error(
            `The browser could not store the recording (${String(error)}). Download samples.csv, which holds all of this run.`,
          ),
        );
      }
    });
    return this.saving;
  }

  private showButton(): void {
    element("record").textContent = this.current ? "Stop recording" : "Record";
    element("record").classList.toggle("recording", this.current !== null);
  }
}
