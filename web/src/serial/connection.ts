import { OpenPort, type PortListener, webSerial } from "./port";

export type ConnectionState = "closed" | "open" | "unplugged";

export interface ConnectionListener extends PortListener {
  state(state: ConnectionState): void;
  error(error: unknown): void;
}

const REOPEN_TRIES = 10;
const REOPEN_PAUSE_MS = 300;

/** A port that stays wanted: if it is unplugged, it is opened again when it comes back. */
export class Connection {
  private open: OpenPort | null = null;
  private wanted: { port: SerialPort; baud: number; identity: string } | null = null;
  /** Opening and closing take turns. */
  private queue: Promise<unknown> = Promise.resolve();
  private watching = false;

  constructor(private readonly listener: ConnectionListener) {}

  get port(): SerialPort | undefined {
    return this.wanted?.port;
  }

  get isOpen(): boolean {
    return this.open !== null;
  }

  connect(port: SerialPort, baud: number): Promise<void> {
    this.watchForReturn();
    return this.inTurn(async () => {
      await this.shut();
      await this.attach(port, baud);
    });
  }

  disconnect(): Promise<void> {
    return this.inTurn(() => this.shut());
  }

  async setBaud(baud: number): Promise<void> {
    if (!this.wanted || this.wanted.baud === baud) return;
    this.wanted.baud = baud;
    if (this.open) await this.connect(this.wanted.port, baud);
  }

  write(bytes: Uint8Array): void {
    this.open?.write(bytes);
  }

  private inTurn(task: () => Promise<void>): Promise<void> {
    const done = this.queue.then(task);
    this.queue = done.catch(() => undefined);
    return done;
  }

  private async shut(): Promise<void> {
    if (!this.wanted) return;
    this.wanted = null;
    await this.open?.close();
    this.open = null;
    this.listener.state("closed");
  }

  private async attach(port: SerialPort, baud: number): Promise<void> {
    const open = await OpenPort.open(port, baud, this.listener);
    this.open = open;
    this.wanted = { port, baud, identity: JSON.stringify(port.getInfo()) };
    this.listener.state("open");
    void open.closed.then((lost) => {
      if (!lost || this.open !== open) return;
      this.open = null;
      this.listener.state("unplugged");
    });
  }

  private watchForReturn(): void {
    if (this.watching) return;
    this.watching = true;
    webSerial().addEventListener("connect", ({ target }) => {
      this.inTurn(() => this.reopen(target as SerialPort)).catch((error: unknown) => {
        this.listener.error(error);
      });
    });
  }

  /** A board comes back as a new SerialPort, and the system may hold it for a moment. */
  private async reopen(port: SerialPort): Promise<void> {
    for (let tries = 1; !this.open && this.wanted?.identity === JSON.stringify(port.getInfo()); tries++) {
      try {
        await this.attach(port, this.wanted.baud);
      } catch (error) {
        if (tries === REOPEN_TRIES) throw error;
        await new Promise((resolve) => setTimeout(resolve, REOPEN_PAUSE_MS));
      }
    }
  }
}
