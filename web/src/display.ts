// The page's layouts: a lab, the home page, a lab in someone's iframe, and a lab on a projector.

import type { Display } from "./address";
import type { Canvas } from "./canvas";
import { element } from "./dom";
import type { Lesson } from "./lesson";

export type Layout = Display["mode"] | "home";

export class Layouts {
  onChange: (mode: Display["mode"]) => void = () => undefined;
  private current: Layout = "";

  constructor(
    private readonly canvas: Canvas,
    lesson: Lesson,
  ) {
    element("present").onclick = element("step-leave").onclick = () => {
      this.toggle();
    };
    addEventListener("keydown", (event) => {
      const typing = event.target instanceof Element && event.target.matches("input, select");
      if (
        typing ||
        event.ctrlKey ||
        event.metaKey ||
        event.altKey ||
        this.current === "home" ||
        this.current === "embed"
      )
        return;
      const presenting = this.current === "present";
      if (event.key.toLowerCase() === "p" || (presenting && event.key === "Escape")) this.toggle();
      // These are the keys that a presenter's remote sends.
      else if (presenting && event.key.startsWith("Page")) lesson.move(event.key === "PageDown" ? 1 : -1);
      else if (presenting && event.key.toLowerCase() === "s") document.body.classList.toggle("with-form");
      else return;
      event.preventDefault();
    });
  }

  show(layout: Layout): void {
    if (layout !== this.current) scrollTo(0, 0);
    this.current = document.body.dataset.layout = layout;
    this.canvas.setLarge(layout === "present");
  }

  private toggle(): void {
    const mode = this.current === "present" ? "" : "present";
    this.show(mode);
    this.onChange(mode);
    element("canvas").focus({ preventScroll: true });
  }
}
