// The sensors as their registers show them. Each wakes in its reset state, so firmware that sets a wrong range, or
// forgets to start it, gets what it would get from the real part. Their low-pass filters are not modelled.

/** Acceleration along x, y and z in m/s², then rotation about them in rad/s. */
export type Sense = () => readonly number[];

const GRAVITY = 9.80665;
const DEGREE = Math.PI / 180;

export abstract class Chip {
  readonly registers = new Uint8Array(256);
  private readonly view = new DataView(this.registers.buffer);
  private pointer = 0;
  private pointerNext = false;

  constructor(
    readonly address: number,
    protected readonly sense: Sense,
  ) {}

  /** The first byte that is written chooses a register. A burst reads values of one moment. */
  select(writing: boolean): void {
    this.pointerNext = writing;
    if (!writing) this.measure(this.pointer);
  }

  write(byte: number): void {
    if (this.pointerNext) this.pointer = byte;
    else this.set(this.pointer++ & 0xff, byte);
    this.pointerNext = false;
  }

  read(): number {
    return this.registers[this.pointer++ & 0xff] ?? 0;
  }

  protected set(register: number, byte: number): void {
    this.registers[register] = byte;
  }

  protected abstract measure(from: number): void;

  protected field(register: number, shift: number, bits: number): number {
    return ((this.registers[register] ?? 0) >> shift) & ((1 << bits) - 1);
  }

  protected store(register: number, values: readonly number[], counts: number, limit = 32768, lowFirst = false): void {
    values.forEach((value, axis) => {
      this.view.setInt16(
        register + 2 * axis,
        Math.max(-limit, Math.min(Math.round(value * counts), limit - 1)),
        lowFirst,
      );
    });
  }
}

/** With another identity it is of the MPU-6500 family, which wakes from a reset by itself. */
export class Mpu6050 extends Chip {
  constructor(
    address: number,
    sense: Sense,
    private readonly identity = 0x68,
  ) {
    super(address, sense);
    this.reset();
  }

  protected override set(register: number, byte: number): void {
    if (register === 0x6b && byte >= 0x80) this.reset();
    else super.set(register, byte);
  }

  protected measure(from: number): void {
    if (this.field(0x6b, 6, 1) === 1 || from < 0x3b || from > 0x48) return;
    // Each axis has a bit that puts it in standby.
    const values = this.sense().map((value, axis) => (this.field(0x6c, 5 - axis, 1) === 1 ? 0 : value));
    this.store(0x3b, values.slice(0, 3), (16384 >> this.field(0x1c, 3, 2)) / GRAVITY);
    this.store(0x41, [22 - 36.53], 340);
    this.store(0x43, values.slice(3), ([131, 65.5, 32.8, 16.4][this.field(0x1b, 3, 2)] ?? 0) / DEGREE);
  }

  private reset(): void {
    this.registers.fill(0);
    this.registers[0x6b] = this.identity === 0x68 ? 0x40 : 0x01;
    this.registers[0x75] = this.identity;
  }
}

class Adxl345 extends Chip {
  constructor(address: number, sense: Sense) {
    super(address, sense);
    this.registers[0x00] = 0xe5;
    this.registers[0x2c] = 0x0a;
    this.registers[0x30] = 0x02;
  }

  protected measure(from: number): void {
    if (this.field(0x2d, 3, 1) === 0 || from < 0x32 || from > 0x37) return;
    // Ten bits span the range, unless full resolution adds a bit for each doubling of it.
    const range = this.field(0x31, 0, 2);
    const extra = this.field(0x31, 3, 1) * range;
    this.store(0x32, this.sense().slice(0, 3), ((256 >> range) << extra) / GRAVITY, 512 << extra, true);
  }
}

class Itg3200 extends Chip {
  constructor(address: number, sense: Sense) {
    super(address, sense);
    this.registers[0x00] = address;
  }

  protected measure(from: number): void {
    // It has one scale, and works only once that has been chosen.
    if (this.field(0x16, 3, 2) !== 3 || this.field(0x3e, 6, 1) === 1 || from < 0x1b || from > 0x22) return;
    this.store(0x1d, this.sense().slice(3), 14.375 / DEGREE);
  }
}

/** The chips of a sensor board, with their address pins low or high. */
export function makeChips(board: string, sense: Sense, high = false): Chip[] {
  const gyro = high ? 0x69 : 0x68;
  return board === "sparkfun"
    ? [new Adxl345(high ? 0x1d : 0x53, sense), new Itg3200(gyro, sense)]
    : [new Mpu6050(gyro, sense)];
}
