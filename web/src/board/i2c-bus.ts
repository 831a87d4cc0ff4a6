import { AVRTWI, type CPU, twiConfig, type TWIEventHandler } from "avr8js";
import type { Chip } from "./sensor-chips";

const DDRC = 0x27;
const SCL = 1 << 5;
const TWEN = 1 << 2;

/** What is wired to the bus. It outlasts a reset of the processor. */
export interface Wiring {
  chips: Chip[];
  /** The data line is held low until the clock has been pulsed this often by hand. Infinity is a short circuit. */
  heldFor: number;
}

/** Passes each transfer to its chip, and takes as long over it as the clock rate says. */
export class I2cBus implements TWIEventHandler {
  private readonly twi: AVRTWI;
  private chip: Chip | undefined;

  constructor(
    private readonly cpu: CPU,
    private readonly wiring: Wiring,
    private readonly hertz: number,
  ) {
    this.twi = new AVRTWI(cpu, twiConfig, hertz);
    this.twi.eventHandler = this;
    // avr8js does not know that switching the interface off abandons a transfer.
    const control = cpu.writeHooks[twiConfig.TWCR];
    cpu.writeHooks[twiConfig.TWCR] = (value, ...rest) => {
      if ((value & TWEN) === 0) this.twi.completeStop();
      control?.(value, ...rest);
      cpu.data[twiConfig.TWCR] = value & 0x7f;
      return true;
    };
    // Nor that only the prescaler's two bits of the status register can be written.
    cpu.writeHooks[twiConfig.TWSR] = (value, before) => {
      cpu.data[twiConfig.TWSR] = (before & 0xf8) | (value & 0x03);
      return true;
    };
    cpu.writeHooks[DDRC] = (value, before) => {
      if (before & ~value & SCL && wiring.heldFor > 0) wiring.heldFor--;
      return false;
    };
  }

  start(): void {
    this.after(1, () => {
      this.twi.completeStart();
    });
  }

  stop(): void {
    this.after(1, () => {
      this.twi.completeStop();
    });
  }

  connectToSlave(address: number, writing: boolean): void {
    this.chip = this.wiring.chips.find((chip) => chip.address === address);
    this.chip?.select(writing);
    this.after(9, () => {
      this.twi.completeConnect(this.chip !== undefined);
    });
  }

  writeByte(byte: number): void {
    this.chip?.write(byte);
    this.after(9, () => {
      this.twi.completeWrite(true);
    });
  }

  readByte(): void {
    this.after(9, () => {
      this.twi.completeRead(this.chip?.read() ?? 0xff);
    });
  }

  private after(bits: number, complete: () => void): void {
    if (this.wiring.heldFor === 0) this.cpu.addClockEvent(complete, (bits * this.hertz) / this.twi.sclFrequency);
  }
}
