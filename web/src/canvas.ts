import loadViewer, { type Viewer } from "driftlab:viewer";
import type { Command } from "./protocol";

async function fetchBytes(name: string): Promise<Uint8Array> {
  const response = await fetch(new URL(name, import.meta.url));
  if (!response.ok) throw new Error(`${name} did not load. Check that the whole site was copied, and reload the page.`);
  return new Uint8Array(await response.arrayBuffer());
}

/** The viewer module on its canvas. It draws only when something has changed. */
export class Canvas {
  onCommand: (command: Command) => void = () => undefined;
  /** Pictures drawn so far. */
  pictures = 0;

  private dark = false;
  private large = false;
  /** CSS pixels to one of the viewer's layout pixels: everything grows with the window, as a projector needs. */
  private zoom = 1;
  private owed = 0;
  private lastPicture = 0;
  private lost = false;
  private afterPicture: (() => void)[] = [];

  static async create(canvas: HTMLCanvasElement): Promise<Canvas> {
    const [viewer, regular, bold] = await Promise.all([
      loadViewer(),
      fetchBytes("inter-regular.ttf"),
      fetchBytes("inter-semibold.ttf"),
    ]);
    if (!viewer.start(`#${canvas.id}`, regular, bold)) {
      throw new Error(
        "This browser has no WebGL 2. Turn on hardware acceleration, or use a current Chrome, Edge, Firefox or Safari.",
      );
    }
    return new Canvas(canvas, viewer);
  }

  private constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly viewer: Viewer,
  ) {
    new ResizeObserver(() => {
      this.redraw(1);
    }).observe(canvas);
    canvas.addEventListener("webglcontextlost", (event) => {
      event.preventDefault(); // asks for it back
      this.lost = true;
      viewer.releaseGraphics();
    });
    canvas.addEventListener("webglcontextrestored", () => {
      this.lost = false;
      this.redraw(1);
    });
    this.listenToPointer();
  }

  /** Resolves when the frame is on screen. */
  show(frame: Uint8Array): Promise<void> {
    this.viewer.show(frame);
    this.redraw(2); // A table learns its size, and so its scroll bar, from the first picture.
    return new Promise((resolve) => this.afterPicture.push(resolve));
  }

  setDark(dark: boolean): void {
    this.dark = dark;
    this.redraw(1);
  }

  setLarge(large: boolean): void {
    this.large = large;
    this.redraw(1);
  }

  /** Call it before a frame from a new engine. */
  forgetImages(): void {
    this.viewer.forgetImages();
  }

  get memory(): number {
    return this.viewer.HEAPU8.length;
  }

  /** A PNG of one region, or of the whole canvas if there is none of that name. */
  async picture(region: string): Promise<Blob> {
    // WebGL keeps a picture only until the task that drew it ends.
    this.viewer.pointerLeave();
    this.viewer.draw(0).commands.forEach(this.onCommand);
    const ratio = devicePixelRatio * this.zoom;
    const { x, y, width, height } = this.viewer.regions()[region] ?? {
      x: 0,
      y: 0,
      width: this.canvas.width / ratio,
      height: this.canvas.height / ratio,
    };
    const copy = new OffscreenCanvas(Math.round(width * ratio), Math.round(height * ratio));
    copy.getContext("2d")?.drawImage(this.canvas, -Math.round(x * ratio), -Math.round(y * ratio));
    return copy.convertToBlob();
  }

  /** Where the canvas's controls are in the window, by name. */
  regions(): Record<string, { x: number; y: number; width: number; height: number }> {
    const { left, top } = this.canvas.getBoundingClientRect();
    const { zoom } = this;
    return Object.fromEntries(
      Object.entries(this.viewer.regions()).map(([name, { x, y, width, height }]) => [
        name,
        { x: left + x * zoom, y: top + y * zoom, width: width * zoom, height: height * zoom },
      ]),
    );
  }

  private listenToPointer(): void {
    const { canvas, viewer } = this;
    const on = <Name extends keyof HTMLElementEventMap>(
      name: Name,
      handle: (event: HTMLElementEventMap[Name]) => void,
    ) => {
      const listener = (event: HTMLElementEventMap[Name]) => {
        if (event instanceof PointerEvent && !event.isPrimary) return;
        if (event instanceof MouseEvent && name !== "pointerleave" && name !== "pointercancel") {
          viewer.pointerMove(event.offsetX / this.zoom, event.offsetY / this.zoom);
        }
        handle(event);
        this.redraw(2); // ImGui shows the effect of input one picture later.
      };
      canvas.addEventListener(name, listener, { passive: false });
    };
    on("pointermove", () => undefined);
    on("pointerdown", (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      viewer.pointerButton(true);
    });
    for (const name of ["pointerup", "pointercancel"] as const) {
      on(name, () => {
        viewer.pointerButton(false);
      });
    }
    on("pointerleave", () => {
      viewer.pointerLeave();
    });
    on("wheel", (event) => {
      if (document.body.dataset.layout === "home") return; // There the wheel is for the page.
      event.preventDefault();
      // With Shift held, browsers report the wheel as horizontal.
      const notches =
        -(event.deltaY || (event.shiftKey ? event.deltaX : 0)) /
        (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 100 : 3);
      viewer.wheel(Math.max(-5, Math.min(notches, 5)), event.shiftKey);
    });
  }

  private redraw(pictures: number): void {
    if (this.owed === 0) {
      requestAnimationFrame((now) => {
        this.draw(now);
      });
    }
    this.owed = Math.max(this.owed, pictures);
  }

  private fitToWindow(): void {
    const { canvas } = this;
    const { width, height } = canvas.getBoundingClientRect();
    // In steps, since each new size means drawing the fonts again.
    const room = this.large ? Math.min(width / 980, height / 540) : Math.min(width / 1250, height / 860);
    this.zoom = Math.max(1, Math.floor(8 * room) / 8);
    const pixels = [width, height].map((size) => Math.max(1, Math.round(size * devicePixelRatio))) as [number, number];
    if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
    const ratio = devicePixelRatio * this.zoom;
    this.viewer.configure((pixels[0] + 0.01) / ratio, (pixels[1] + 0.01) / ratio, ratio, this.dark);
  }

  private draw(now: number): void {
    let owed = this.owed - 1;
    this.owed = 0;
    if (!this.lost) {
      this.fitToWindow();
      const { commands, cursor, inputWaiting } = this.viewer.draw((now - this.lastPicture) / 1000);
      this.lastPicture = now;
      this.pictures++;
      this.canvas.style.cursor = cursor;
      commands.forEach(this.onCommand);
      if (inputWaiting) owed = 2;
    }
    for (const resolve of this.afterPicture.splice(0)) resolve();
    if (owed > 0) this.redraw(owed);
  }
}
