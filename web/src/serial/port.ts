// Web Serial's streams and their locks, behind calls that can be made in any order.

const GARBLING_ERRORS = ["BreakError", "FramingError", "ParityError"];
/** The default of 255 bytes would overflow whenever the page is busy for 80 ms. */
const BUFFER_BYTES = 1 << 18;

export function webSerial(): Serial {
  if (!isSecureContext) {
    throw new Error(
      "Browsers allow serial ports only on https pages and on localhost. Open the page there, or try the virtual Arduino.",
    );
  }
  if (!("serial" in navigator)) {
    throw new Error("This browser has no Web Serial. Use Chrome or Edge on a computer, or try the virtual Arduino.");
  }
  return navigator.serial;
}

/** Null if the user chooses none. */
export async function choosePort(): Promise<SerialPort | null> {
  try {
    return await webSerial().requestPort();
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    if (error.name === "NotFoundError") return null;
    throw new Error(
      'This page is not allowed serial ports. Open it in a tab of its own, or give its frame allow="serial".',
      { cause: error },
    );
  }
}

export interface PortListener {
  bytes(bytes: Uint8Array): void;
  /** A byte came in garbled, as it does at a wrong baud rate. */
  garbled?(): void;
}

export class OpenPort {
  /** Resolves when the port is closed again: true if that is because it was lost. */
  readonly closed: Promise<boolean>;

  private reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  private writer: WritableStreamDefaultWriter<Uint8Array> | undefined;
  private closing = false;

  static async open(port: SerialPort, baudRate: number, listener: PortListener): Promise<OpenPort> {
    try {
      await port.open({ baudRate, bufferSize: BUFFER_BYTES });
    } catch (error) {
      throw new Error(
        "The port is busy or cannot be opened. Close the Arduino IDE's serial monitor and any other tab that uses it. " +
          "On Linux, your user has to be in the dialout group.",
        { cause: error },
      );
    }
    return new OpenPort(port, listener);
  }

  private constructor(
    readonly port: SerialPort,
    listener: PortListener,
  ) {
    this.closed = this.pump(listener);
  }

  /** A write that fails is dropped: reading finds out that the port is gone. */
  write(bytes: Uint8Array): void {
    if (this.closing || bytes.length === 0) return;
    this.writer ??= this.port.writable?.getWriter();
    this.writer?.write(bytes).catch(() => undefined);
  }

  async close(): Promise<void> {
    this.closing = true;
    await this.reader?.cancel().catch(() => undefined);
    await this.closed;
  }

  private async pump(listener: PortListener): Promise<boolean> {
    let readable = this.port.readable;
    while (readable && (await this.read(readable, listener)) && !this.closing) readable = this.port.readable;
    const lost = !this.closing;
    this.closing = true;
    // A port cannot be closed while either of its streams is locked.
    await this.writer?.abort().catch(() => undefined);
    this.writer?.releaseLock();
    await this.port.close().catch(() => undefined);
    return lost;
  }

  /** True if the stream ended in a way that allows another. */
  private async read(readable: ReadableStream<Uint8Array>, listener: PortListener): Promise<boolean> {
    const reader = (this.reader = readable.getReader());
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read()) listener.bytes(next.value);
      return false;
    } catch (error) {
      if (!(error instanceof DOMException)) return false;
      if (GARBLING_ERRORS.includes(error.name)) listener.garbled?.();
      // After any error but a lost device the port has a new stream. One that fails at once must not spin.
      if (error.name === "UnknownError") await new Promise((resolve) => setTimeout(resolve, 20));
      return true;
    } finally {
      reader.releaseLock();
      this.reader = undefined;
    }
  }
}
