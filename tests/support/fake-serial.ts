// Runs in the page in place of navigator.serial, with an emulated Uno on the cable. Its streams, locks and errors follow
// the Web Serial specification. `window.cable` is the test's hold on it.

import { parseHex } from "../../web/src/board/intel-hex";
import { makeChips } from "../../web/src/board/sensor-chips";
import { Uno } from "../../web/src/board/uno";

const refuse = (name) => Promise.reject(new DOMException(name, name));

class FakePort extends EventTarget {
  #state = "closed";
  #readable = null;
  #writable = null;
  #controller = null;
  #fatal = false;
  #terminalReady = false;
  baudRate = 0;

  get isOpen() {
    return this.#state === "opened";
  }

  getInfo() {
    return { usbVendorId: 0x2341, usbProductId: 0x43 };
  }

  async open({ baudRate }) {
    if (this.#state !== "closed") return refuse("InvalidStateError");
    this.#state = "opening";
    await new Promise((resolve) => setTimeout(resolve, 5));
    this.#state = cable.busy || cable.port !== this ? "closed" : "opened";
    if (!this.isOpen) return refuse("NetworkError");
    this.baudRate = baudRate;
    await this.setSignals({ dataTerminalReady: true });
  }

  get readable() {
    if (this.#readable || !this.isOpen || this.#fatal) return this.#readable;
    const start = (controller) => void (this.#controller = controller);
    const cancel = () => void (this.#readable = this.#controller = null);
    return (this.#readable = new ReadableStream({ type: "bytes", start, cancel }));
  }

  get writable() {
    if (this.#writable || !this.isOpen || this.#fatal) return this.#writable;
    const write = (bytes) => (this.#fatal ? refuse("NetworkError") : cable.fromHost(bytes));
    const end = () => void (this.#writable = null);
    return (this.#writable = new WritableStream({ write, abort: end, close: end }));
  }

  async setSignals({ dataTerminalReady }) {
    if (!this.isOpen) return refuse("InvalidStateError");
    if (dataTerminalReady && !this.#terminalReady) cable.reset();
    this.#terminalReady = dataTerminalReady;
  }

  async close() {
    if (!this.isOpen) return refuse("InvalidStateError");
    // Cancelling or aborting a locked stream rejects with a TypeError, and the port then stays open.
    await Promise.all([this.#readable?.cancel(), this.#writable?.abort()]);
    this.#state = "closed";
    this.#fatal = this.#terminalReady = false;
  }

  deliver(bytes) {
    while (this.#controller && bytes.length > 0)
      this.#controller.enqueue(new Uint8Array(bytes.splice(0, 1 + Math.floor(40 * Math.random()))));
  }

  /** A NetworkError ends reading for good. After any other there is a new stream. */
  fail(name) {
    this.#fatal ||= name === "NetworkError";
    this.#controller?.error(new DOMException(name, name));
    this.#readable = this.#controller = null;
  }
}

const serial = Object.assign(new EventTarget(), {
  getPorts: async () => (cable.port ? [cable.port] : []),
  requestPort: () =>
    !navigator.userActivation.isActive ? refuse("SecurityError") : (cable.port ?? refuse("NotFoundError")),
});

function announce(type, port) {
  serial.dispatchEvent(Object.defineProperty(new Event(type), "target", { value: port }));
}

const cable = {
  port: new FakePort(),
  busy: false,
  /** The share of bytes from the board that are changed or dropped. */
  damage: 0,
  /** Set to {baud, line(i)} for a sketch that prints text 50 times a second. */
  sketch: null,
  /** A flash address that always reads as 0. */
  wornCell: null,
  bytesFromHost: 0,
  outbox: [],

  fit(program, bootloader) {
    const wiring = { chips: makeChips("mpu6050", () => [0, 4.903, 8.493, 0, 0, 0]), heldFor: 0 };
    this.uno = new Uno(
      program ? parseHex(program) : new Uint8Array([0xff, 0xcf]),
      wiring,
      bootloader && parseHex(bootloader),
    );
    this.uno.onByte = (byte) => this.outbox.push(this.agrees(this.uno.baud) ? byte : 0x80 | (byte * 7));
  },
  agrees(baud) {
    return Math.abs(baud / this.port?.baudRate - 1) < 0.04;
  },
  reset() {
    this.uno?.reset();
    this.outbox = [0xff, 0, 0xf0, 0x7e]; // the glitch of a line coming up
  },
  fromHost(bytes) {
    this.bytesFromHost += bytes.length;
    this.uno?.send(this.agrees(this.uno.baud) ? bytes : [0xfc]);
  },
  unplug() {
    const { port } = this;
    this.port = null;
    port.fail("NetworkError");
    announce("disconnect", port);
  },
  plug() {
    this.port = new FakePort();
    announce("connect", this.port);
  },
};

let lines = 0;
setInterval(() => {
  if (!cable.port?.isOpen) return;
  if (cable.sketch) {
    const bytes = new TextEncoder().encode(cable.sketch.line(lines++));
    cable.outbox.push(...bytes.map((byte) => (cable.agrees(cable.sketch.baud) ? byte : 0x80 | (byte * 7))));
  } else if (cable.uno) {
    cable.uno.run(0.02);
    if (cable.wornCell !== null) cable.uno.flash[cable.wornCell] = 0;
  }
  const damaged = (byte) => (Math.random() >= cable.damage ? [byte] : Math.random() < 0.5 ? [] : [byte ^ 0x10]);
  cable.port.deliver(cable.outbox.splice(0).flatMap(damaged));
}, 20);

Object.defineProperty(navigator, "serial", { value: serial, configurable: true });
Object.assign(window, { cable });
