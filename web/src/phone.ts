// This device's own motion sensors, as the lines of text that a sketch would print.

/** Safari asks the user first, and only just after a tap. */
interface AskingMotionEvent {
  requestPermission?: () => Promise<string>;
}

/** On an iPhone or an iPad every browser is Safari underneath. An iPad calls itself a Mac. */
function isApple(): boolean {
  return (
    /iPhone|iPad|iPod/.test(navigator.userAgent) ||
    (navigator.userAgent.includes("Macintosh") && navigator.maxTouchPoints > 1)
  );
}

function lineOf({ timeStamp, accelerationIncludingGravity: felt, rotationRate: turn }: DeviceMotionEvent): string {
  if (typeof felt?.x !== "number") return "";
  // Against the specification, Apple's devices read 1 g downwards at rest.
  const sign = isApple() ? -1 : 1;
  const three = (values: (number | null)[], factor: number) =>
    values.map((value) => (factor * (value ?? 0)).toFixed(4)).join(" ");
  const gyro = typeof turn?.alpha === "number" ? ` gyro (deg/s) ${three([turn.alpha, turn.beta, turn.gamma], 1)}` : "";
  return `time (ms) ${timeStamp.toFixed(1)} accel (m/s2) ${three([felt.x, felt.y, felt.z], sign)}${gyro}\n`;
}

export class PhoneSensors {
  private listening: AbortController | null = null;

  constructor(
    private readonly onBytes: (bytes: Uint8Array) => void,
    private readonly onState: (state: "open" | "closed") => void,
  ) {}

  get started(): boolean {
    return this.listening !== null;
  }

  async start(): Promise<void> {
    if (!("DeviceMotionEvent" in window)) {
      throw new Error(
        "Browsers allow motion sensors only on https pages. Open the page there, or try the virtual Arduino.",
      );
    }
    const answer = await (DeviceMotionEvent as AskingMotionEvent).requestPermission?.();
    if (answer === "denied") {
      throw new Error(
        "The motion sensors were not allowed. Close this tab, open the page again, and allow them when asked.",
      );
    }
    if (this.listening) return;
    this.listening = new AbortController();
    this.onState("open");
    const take = (event: DeviceMotionEvent) => {
      this.onBytes(new TextEncoder().encode(lineOf(event)));
    };
    addEventListener("devicemotion", take, { signal: this.listening.signal });
  }

  stop(): void {
    if (!this.listening) return;
    this.listening.abort();
    this.listening = null;
    this.onState("closed");
  }
}
