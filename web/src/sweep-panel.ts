// Asks for a sweep, which the engine then runs and shows like any experiment.

import { byId, element, make } from "./dom";
import type { LabDefinition, Opened, Parameter, Preset, Request, Value } from "./protocol";

function suggestedValues({ kind, low, high, logarithmic, choices, step }: Parameter, value: Value): string {
  if (kind === "switch") return "off,on";
  if (kind === "choice") return choices.join(",");
  if (typeof value !== "number") return `${String(value)}|`;
  if (kind === "integer" && (high - low) / step < 8)
    return `${String(low)}:${String(high)}:${String((high - low) / step + 1)}`;
  const [from, to] =
    logarithmic && value > 0 ? [value / 4, value * 4] : [value - (high - low) / 4, value + (high - low) / 4];
  const tidy = (end: number) => {
    const within = Math.min(Math.max(Number(end.toPrecision(2)), low), high);
    return String(kind === "integer" ? step * Math.round(within / step) : within);
  };
  return `${tidy(from)}:${tidy(to)}:5`;
}

export class SweepPanel {
  private readonly key = byId("sweep-key", HTMLSelectElement);
  private readonly values = byId("sweep-values", HTMLInputElement);
  private readonly seeds = byId("sweep-seeds", HTMLInputElement);
  private preset: Preset | null = null;

  /** With no settings, the sweep is left. */
  constructor(onSweep: (settings: Request["settings"]) => void) {
    element("sweep-form").onsubmit = (event) => {
      event.preventDefault();
      onSweep([
        ["sweep", `${this.key.value}=${this.values.value}`],
        ["seeds", this.seeds.value],
      ]);
    };
    element("sweep-leave").onclick = () => {
      onSweep([]);
    };
  }

  show(lab: LabDefinition, preset: Preset, { parameters, sweep }: Opened): void {
    element("sweep").hidden = preset.camera || preset.device !== "";
    element("sweep-leave").hidden = sweep.length === 0;
    const suggest = () => {
      const chosen = lab.parameters.find(({ key }) => key === this.key.value);
      if (chosen) this.values.value = suggestedValues(chosen, parameters[chosen.key] ?? "");
    };
    this.key.onchange = suggest;
    if (preset !== this.preset) {
      this.preset = preset;
      const own = lab.parameters.filter(({ key }) => key in parameters);
      this.key.replaceChildren(
        ...own.map(({ key, label, group }) => make("option", { value: key }, `${group}: ${label}`)),
      );
      this.key.value = preset.featured.find((key) => typeof parameters[key] === "number") ?? this.key.value;
      suggest();
    }
    const { sweep: axis, seeds = "" } = Object.fromEntries(sweep);
    if (axis === undefined) return;
    this.key.value = axis.slice(0, axis.indexOf("="));
    this.values.value = axis.slice(axis.indexOf("=") + 1);
    this.seeds.value = seeds;
    byId("sweep", HTMLDetailsElement).open = true;
  }
}
