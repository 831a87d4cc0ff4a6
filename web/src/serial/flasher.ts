// Writes a program through an Arduino's bootloader, in the first version of Atmel's STK500 protocol (AVR061).

import { OpenPort } from "./port";

/** Optiboot, on the Uno and newer Nanos; then the old Nano bootloader. */
const BAUD_RATES = [115200, 57600];
const [IN_SYNC, OK, END] = [0x14, 0x10, 0x20];
const [GET_SYNC, ENTER, LEAVE, LOAD_ADDRESS, WRITE_PAGE, READ_PAGE, READ_SIGNATURE] = [
  0x30, 0x50, 0x51, 0x55, 0x64, 0x74, 0x75,
];
const PAGE_BYTES = 128;
const PAGE_OF_FLASH = [0, PAGE_BYTES, "F".charCodeAt(0)];
/** The ATmega328P, and the 328 and 328PB of some copies. */
const SIGNATURES = ["1e950f", "1e9514", "1e9516"];

const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

class Bootloader {
  private open!: OpenPort;
  private received: number[] = [];
  private onBytes: () => void = () => undefined;

  static async at(port: SerialPort, baud: number): Promise<Bootloader> {
    const bootloader = new Bootloader();
    bootloader.open = await OpenPort.open(port, baud, {
      bytes: (bytes) => {
        bootloader.received = [...bootloader.received, ...bytes].slice(-1024);
        bootloader.onBytes();
      },
    });
    return bootloader;
  }

  close(): Promise<void> {
    return this.open.close();
  }

  /** Resets the board, which then listens for about a second. */
  async wake(): Promise<boolean> {
    for (const level of [false, true]) {
      await this.open.port.setSignals({ dataTerminalReady: level, requestToSend: level });
      await pause(level ? 100 : 250);
    }
    // A bootloader blinks before it listens, and its port holds only two bytes meanwhile. So each try is given time.
    for (let tries = 0; tries < 4; tries++) {
      if (await this.tryTo([GET_SYNC], 0, 500)) {
        await pause(50); // for the answers to earlier tries
        return true;
      }
    }
    return false;
  }

  async ask(command: number[], answerBytes = 0): Promise<number[]> {
    const answer = await this.tryTo(command, answerBytes, 2000);
    if (answer) return answer;
    throw new Error(
      "The bootloader stopped answering, so the board may have no working sketch. Check the cable, and flash again.",
    );
  }

  private async tryTo(command: number[], answerBytes: number, patience: number): Promise<number[] | null> {
    this.received = [];
    this.open.write(new Uint8Array([...command, END]));
    await new Promise<void>((resolve) => {
      setTimeout(resolve, patience);
      this.onBytes = () => {
        if (this.received.length >= answerBytes + 2 && this.received[0] === IN_SYNC) resolve();
      };
    });
    const [first, ...rest] = this.received;
    return first === IN_SYNC && rest[answerBytes] === OK ? rest.slice(0, answerBytes) : null;
  }
}

async function program(bootloader: Bootloader, image: Uint8Array, progress: (fraction: number) => void): Promise<void> {
  const signature = (await bootloader.ask([READ_SIGNATURE], 3))
    .map((byte) => byte.toString(16).padStart(2, "0"))
    .join("");
  if (!SIGNATURES.includes(signature)) {
    throw new Error(
      `This board's chip (signature ${signature}) is not an ATmega328P, so nothing was written. Use an Uno or a Nano, or download the portable sketch.`,
    );
  }
  await bootloader.ask([ENTER]);
  const pages = Math.ceil(image.length / PAGE_BYTES);
  for (let done = 0; done < 2 * pages; done++) {
    const start = (done % pages) * PAGE_BYTES;
    const page = Array.from({ length: PAGE_BYTES }, (_, i) => image[start + i] ?? 0xff);
    await bootloader.ask([LOAD_ADDRESS, (start / 2) & 0xff, start >> 9]); // in words
    if (done < pages) {
      await bootloader.ask([WRITE_PAGE, ...PAGE_OF_FLASH, ...page]);
    } else {
      const wrong = (await bootloader.ask([READ_PAGE, ...PAGE_OF_FLASH], PAGE_BYTES)).findIndex(
        (byte, i) => byte !== page[i],
      );
      if (wrong >= 0)
        throw new Error(
          `The check failed: byte ${String(start + wrong)} reads back wrong. Flash again, or try another cable.`,
        );
    }
    progress((done + 1) / (2 * pages));
  }
  await bootloader.ask([LEAVE]);
}

/** Writes the image and reads it back. The port has to be closed, and is closed again afterwards. */
export async function flash(port: SerialPort, image: Uint8Array, progress: (fraction: number) => void): Promise<void> {
  for (const baud of BAUD_RATES) {
    const bootloader = await Bootloader.at(port, baud);
    try {
      if (await bootloader.wake()) {
        await program(bootloader, image, progress);
        return;
      }
    } finally {
      await bootloader.close();
    }
  }
  throw new Error(
    "No bootloader answered, so nothing was written. Check that this port is an Uno or a Nano, and that nothing is wired to D0 or D1.",
  );
}
