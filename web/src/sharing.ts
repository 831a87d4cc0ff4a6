// Links, experiment files, pictures and plots that leave the page.

import { formatAddress } from "./address";
import type { Canvas } from "./canvas";
import { byId, download, element, fillList, make } from "./dom";
import type { EngineClient } from "./engine-client";
import { toExperimentFile } from "./experiment-file";
import { showError, showNote } from "./message";
import type { Session } from "./session";

const WHOLE = "everything";
const fileName = (text: string) => text.replace(/[^\p{L}\p{N}]+/gu, "-").toLowerCase();

export class Sharing {
  constructor(
    private readonly engine: EngineClient,
    private readonly session: Session,
    private readonly canvas: Canvas,
  ) {
    for (const [id, action] of [
      ["copy-link", () => this.copy("", (link) => link)],
      [
        "copy-embed",
        () =>
          this.copy(
            "embed",
            (link) =>
              `<iframe src="${link.replaceAll("&", "&amp;")}" title="Driftlab" width="100%" height="640" allow="camera; serial; fullscreen"></iframe>`,
          ),
      ],
      ["save-experiment", () => this.save()],
    ] as const) {
      element(id).onclick = () => {
        action().catch(showError);
      };
    }
    element("open-experiment").onclick = () => {
      element("files").click();
    };
    element("share").ontoggle = () => {
      this.showExports();
    };
  }

  /** Call it when a frame is on screen. */
  showExports(): void {
    if (!byId("share", HTMLDetailsElement).open) return;
    const button = (label: string, action: () => Promise<void>) =>
      make("button", { type: "button", onclick: () => void action().catch(showError) }, label);
    const named = (what: string, extension: string) =>
      `${this.session.experiment?.lab.id ?? ""}-${fileName(what)}.${extension}`;
    const panels = Object.keys(this.canvas.regions()).flatMap((name) =>
      name.startsWith("panel:") ? [name.slice(6)] : [],
    );
    fillList(element("pictures"), [WHOLE, ...panels], (panel) =>
      button(panel, async () => {
        download(named(panel, "png"), await this.canvas.picture(`panel:${panel}`));
      }),
    );
    fillList(element("plots"), this.session.status?.plots ?? [], (title) =>
      button(title, async () => {
        download(named(title, "csv"), await this.engine.call("plot", title));
      }),
    );
  }

  private async copy(mode: "" | "embed", wrap: (link: string) => string): Promise<void> {
    const current = this.session.experiment;
    if (!current) return;
    const { request, preset } = current;
    const moves = await this.engine.call("moves");
    const settings = [...request.settings];
    if (moves) settings.push(["moves", moves]);
    const tab = this.session.status?.tab === this.session.status?.tabs[0] ? "" : (this.session.status?.tab ?? "");
    const text = wrap(new URL(formatAddress({ ...request, settings }, { mode, tab }), location.href).href);
    const field = byId("copied", HTMLInputElement);
    Object.assign(field, { value: text, hidden: false });
    try {
      await navigator.clipboard.writeText(text);
      showNote(preset.forFiles ? "Copied. It holds the settings, but not your files." : "Copied.");
    } catch {
      // The clipboard can be barred, as on a plain HTTP site.
      byId("share", HTMLDetailsElement).open = true;
      field.focus();
      field.select();
      showNote("Copy it from the field under “Share and export”.");
    }
  }

  private async save(): Promise<void> {
    const current = this.session.experiment;
    if (current)
      download(
        `${current.lab.id}-${current.preset.name}.json`,
        toExperimentFile(current.lab.id, current.opened, await this.engine.call("moves")),
      );
  }
}
