import { formatAddress, parseAddress } from "./address";
import { DevicePanel } from "./device-panel";
import { download, element } from "./dom";
import type { EngineClient } from "./engine-client";
import { clearError, hideProgress, showError, showProgress } from "./message";
import type { Command, LabDefinition, NamedFile, Opened, Preset, Request, Status } from "./protocol";
import { REPORT_NAME, Sidebar } from "./sidebar";
import { withVideoFrames } from "./video";

interface Experiment {
  lab: LabDefinition;
  preset: Preset;
  opened: Opened;
  /** In its shortest form: only what differs from the preset. */
  request: Request;
}

const isTable = ({ name }: NamedFile) => /\.(csv|tsv|txt|ya?ml)$/i.test(name);
const extension = ({ name }: NamedFile) => /\.[^./]*$/.exec(name.toLowerCase())?.[0] ?? "";

/** A table replaces the tables before it, and a calibration the calibrations. */
const replaces = (file: NamedFile, old: NamedFile) =>
  isTable(old) && extension(file).startsWith(".y") === extension(old).startsWith(".y");

/** The experiment on screen, and every way of changing it. A change that the engine refuses changes nothing. */
export class Session {
  status: Status | null = null;

  private readonly sidebar: Sidebar;
  private readonly devices: DevicePanel;
  private current: Experiment | null = null;
  private loaded: { lab: string; files: NamedFile[] } | null = null;
  /** From a link to a run on files, kept until the user loads them or opens something else. */
  private awaitingFiles: Request | null = null;
  private queue = Promise.resolve();
  private unsent = new Map<string, string>();

  constructor(
    private readonly engine: EngineClient,
    private readonly labs: LabDefinition[],
  ) {
    element("dismiss").onclick = () => {
      clearError();
      if (!this.awaitingFiles) this.showCurrent(); // puts back whatever was refused
    };
    this.devices = new DevicePanel(engine, {
      useSerial: (settings) => this.useSerial(settings),
      replay: (file) => {
        this.loadFiles([file]);
      },
    });
    this.sidebar = new Sidebar(labs, {
      preset: (preset) => {
        const chosen = this.current?.lab.presets.find(({ name }) => name === preset);
        if (this.current && chosen?.forFiles && this.loaded?.lab !== this.current.lab.id) {
          this.showCurrent();
          if (chosen !== this.current.lab.presets.find(({ forFiles }) => forFiles))
            this.awaitingFiles = { ...this.current.request, preset, settings: [] };
          element("files").click();
        } else {
          // A webcam's calibration holds for every experiment with it.
          const keeps = chosen?.camera && this.current?.preset.camera;
          this.amend((request) => ({
            ...request,
            preset,
            settings: request.settings.filter(([key]) => keeps && key === "calibration"),
          }));
        }
      },
      seed: (seed) => {
        this.amend((request) => ({ ...request, seed }));
      },
      parameter: (key, typed) => {
        this.set([[key, typed]]);
      },
      reset: () => {
        this.amend((request) => ({ ...request, settings: [] }));
      },
      action: (text) => {
        this.send({ name: "act", text });
      },
      download: (name) => {
        this.download(name).catch(showError);
      },
    });
  }

  /**
   * Opens what the address names. A link that is refused stays in the address bar, where it can be mended or kept for
   * when its files are loaded; if nothing is on screen yet, as much of it as works is opened meanwhile.
   */
  followAddress(): Promise<void> {
    return this.enqueue(async () => {
      const link = location.hash;
      const asked = parseAddress(link);
      const lab = this.labs.find(({ id }) => id === asked.lab) ?? this.labs[0];
      const request = { ...asked, lab: asked.lab || (lab?.id ?? "") };
      try {
        await this.open(request);
      } catch (error) {
        const bare = { lab: lab?.id ?? "", preset: "", seed: "", settings: [] };
        if (!this.current) await this.open({ ...request, settings: [] }).catch(() => this.open(bare));
        const needsFiles = lab?.presets.some(({ name, forFiles }) => forFiles && name === request.preset);
        this.awaitingFiles = needsFiles && this.loaded?.lab !== lab?.id ? request : null;
        history.replaceState(null, "", link);
        throw error;
      }
    });
  }

  loadFiles(files: NamedFile[]): void {
    void this.enqueue(async () => {
      if (!this.current) return;
      const { lab, request } = this.current;
      const preset = lab.presets.find(({ forFiles }) => forFiles);
      const loaded = this.current.preset.forFiles ? (this.loaded?.files ?? []) : [];
      if (lab.takesFrames && loaded.length > 0 && files.every(isTable)) {
        await this.open(request, [...loaded.filter((old) => !files.some((file) => replaces(file, old))), ...files]);
        return;
      }
      // Choices of method carry over to the new data. Numbers that suited the old data do not.
      const isMethod = (key: string) =>
        key in (preset?.values ?? {}) && lab.parameters.some((p) => p.key === key && p.kind === "choice");
      const carried = { ...request, preset: "", settings: request.settings.filter(([key]) => isMethod(key)) };
      const opened = lab.takesFrames
        ? await withVideoFrames(files, showProgress).finally(() => {
            hideProgress();
            if (this.status) this.showStatus(this.status);
          })
        : files;
      const next = this.awaitingFiles ?? carried;
      const kept = lab.gathersFiles ? loaded.filter((old) => !files.map(extension).includes(extension(old))) : [];
      await this.open(next, [...kept, ...opened]);
    });
  }

  send(command: Command): void {
    this.engine.call("command", command).then((changes) => {
      if (changes.length > 0) this.set(changes);
    }, showError);
  }

  showStatus(status: Status): void {
    this.status = status;
    this.sidebar.showStatus(status);
    if (element("progress").hidden) document.body.dataset.state = status.state;
    element("summary").textContent = status.summary;
  }

  /** A slider sends values faster than experiments can be opened: only the latest of each is kept. */
  private set(changes: Request["settings"]): void {
    const idle = this.unsent.size === 0;
    for (const [key, typed] of changes) this.unsent.set(key, typed);
    if (!idle) return;
    void this.enqueue(async () => {
      const batch = this.unsent;
      this.unsent = new Map();
      if (!this.current) return;
      const { request } = this.current;
      try {
        await this.open({ ...request, settings: [...new Map([...request.settings, ...batch])] });
      } catch (error) {
        for (const key of batch.keys()) this.sidebar.refuse(key);
        throw error;
      }
    });
  }

  private useSerial(settings: Request["settings"]): Promise<void> {
    return this.enqueue(async () => {
      const preset = this.current?.lab.presets.find(({ device }) => device === "serial");
      if (!this.current || !preset) return;
      const { request } = this.current;
      const kept = this.current.preset === preset ? request.settings : [];
      const known = settings.filter(([key]) => key in preset.values);
      await this.open({ ...request, preset: preset.name, settings: [...new Map([...kept, ...known])] });
    });
  }

  private amend(change: (request: Request) => Request): void {
    void this.enqueue(async () => {
      if (this.current)
        await this.open(change(this.current.request)).finally(() => {
          this.showCurrent();
        });
    });
  }

  private enqueue(task: () => Promise<void>): Promise<void> {
    this.queue = this.queue.then(task).catch(showError);
    return this.queue;
  }

  private async open(request: Request, newFiles?: NamedFile[]): Promise<void> {
    const asked = this.labs.find(({ id }) => id === request.lab)?.presets.find(({ name }) => name === request.preset);
    const files = newFiles ?? (asked?.forFiles && this.loaded?.lab === request.lab ? this.loaded.files : []);
    const sameFiles = !newFiles && asked === this.current?.preset && files.length > 0;
    if (asked !== this.current?.preset || request.seed !== this.current?.request.seed) await this.devices.leave();
    const opened = await this.engine.call("open", request, sameFiles ? null : files);

    const lab = this.labs.find(({ id }) => id === request.lab);
    const preset = lab?.presets.find(({ name }) => name === opened.preset);
    if (!lab || !preset) throw new Error("The engine opened an experiment that it does not list.");
    const settings = Object.entries(opened.parameters)
      .filter(([key, value]) => value !== preset.values[key])
      .map(([key, value]): [string, string] => [key, String(value)]);
    this.current = {
      lab,
      preset,
      opened,
      request: { lab: lab.id, preset: preset.name, seed: String(opened.seed), settings },
    };
    this.awaitingFiles = null;
    if (newFiles) this.loaded = { lab: lab.id, files: newFiles };
    document.body.dataset.state = "running";
    clearError();
    this.showCurrent();
  }

  private showCurrent(): void {
    if (!this.current || this.unsent.size > 0) return;
    const { lab, preset, opened, request } = this.current;
    this.sidebar.show(lab, preset, opened, this.loaded?.files ?? []);
    this.devices.show(lab, preset, opened);
    history.replaceState(null, "", formatAddress(request));
  }

  private async download(name: string): Promise<void> {
    const content =
      name === REPORT_NAME
        ? `${JSON.stringify(await this.engine.call("report"), null, 2)}\n`
        : await this.engine.call("output", name);
    download(name, content);
  }
}
