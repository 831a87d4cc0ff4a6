// A lab's lesson, and the bar from which a lecturer steps through it.

import lessons from "driftlab:lessons";
import { element } from "./dom";

/** Where a presentation is within each step. */
const PHASES = ["Try it", "Show the answer", "Next"];

export class Lesson {
  private lab = "";
  /** Three to a step: the question, the experiment, the answer. */
  private place = -1;

  /** `onTry` gets the query of a step's experiment. */
  constructor(private readonly onTry: (query: string) => void) {
    element("lesson").onclick = ({ target }) => {
      if (target instanceof HTMLButtonElement) onTry(target.closest("li")?.dataset.try ?? "");
    };
    element("step-next").onclick = () => {
      this.move(1);
    };
    element("step-back").onclick = () => {
      this.move(-1);
    };
  }

  show(lab: string): void {
    if (lab === this.lab) return;
    this.lab = lab;
    element("lesson").innerHTML = lessons[lab] ?? ""; // the project's own text, bundled with the site
    this.place = -1;
    this.move(0);
  }

  move(by: number): void {
    const steps = element("lesson").querySelectorAll<HTMLElement>("li[data-try]");
    const before = this.place;
    this.place = Math.max(-1, Math.min(before + by, PHASES.length * steps.length - 1));
    const step = steps[Math.floor(this.place / PHASES.length)];
    const phase = this.place % PHASES.length;
    const part = step?.querySelector(phase === 2 ? ".answer" : ".question");
    element("step-text").textContent =
      part?.textContent ?? `${element("title").textContent} · ${String(steps.length)} questions`;
    document.body.classList.toggle("asking", phase === 0);
    element("step-next").textContent = PHASES[phase] ?? "First question";
    if (step && phase === 1 && before !== this.place) this.onTry(step.dataset.try ?? "");
  }
}
