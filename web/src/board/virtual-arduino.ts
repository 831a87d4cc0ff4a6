import type { Values } from "../protocol";
import type { Wiring } from "./i2c-bus";
import { makeChips } from "./sensor-chips";
import { Uno } from "./uno";

const PERIOD_MS = 15;
/** After a stall it catches up by at most this many seconds at a time. */
const LONGEST_RUN = 0.25;

/** The far end of the cable, and the hand that holds the board. */
export interface Bench {
  /** Gives the bytes to send back. */
  receive(bytes: Uint8Array): Uint8Array;
  sense(seconds: number): readonly number[];
}

/** The firmware on an emulated Uno, in step with the clock. */
export class VirtualArduino {
  private readonly wiring: Wiring = { chips: [], heldFor: 0 };
  private readonly uno: Uno;
  private readonly timer: ReturnType<typeof setInterval>;
  private fitted = "";

  constructor(
    firmware: Uint8Array,
    private readonly bench: Bench,
  ) {
    this.uno = new Uno(firmware, this.wiring);
    const sent: number[] = [];
    this.uno.onByte = (byte) => sent.push(byte);
    let last = performance.now();
    this.timer = setInterval(() => {
      const now = performance.now();
      this.uno.run(Math.min((now - last) / 1000, LONGEST_RUN));
      last = now;
      this.uno.send(bench.receive(new Uint8Array(sent.splice(0))));
    }, PERIOD_MS);
  }

  /** Rewires it while it runs. The firmware has to notice by itself. */
  configure({ sensor, wiring }: Values): void {
    const wanted = `${String(sensor)} ${String(wiring)}`;
    if (wanted === this.fitted) return;
    this.fitted = wanted;
    this.wiring.chips = wiring === "loose" ? [] : makeChips(String(sensor), () => this.bench.sense(this.uno.seconds));
    this.wiring.heldFor = wiring === "shorted" ? Infinity : 0;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}
