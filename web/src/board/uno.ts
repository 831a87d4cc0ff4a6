// An Arduino Uno in avr8js, with what that lacks: sleep, self-programming and reset.

import {
  AVRClock,
  AVRIOPort,
  avrInstruction,
  AVRTimer,
  AVRUSART,
  AVRWatchdog,
  clockConfig,
  CPU,
  portBConfig,
  timer0Config,
  timer1Config,
  usart0Config,
  watchdogConfig,
} from "avr8js";
import { I2cBus, type Wiring } from "./i2c-bus";
import { FLASH_BYTES } from "./intel-hex";

const HERTZ = 16e6;
const SRAM_BYTES = 2048;
const PAGE_BYTES = 128;
const [SLEEP, SPM] = [0x9588, 0x95e8];
const [MCUSR, SPMCSR] = [0x54, 0x57];
const [RECEIVED, READY_TO_SEND] = [0x80, 0x20];
/** Of half a character's time each. */
const TURNS_TO_OVERRUN = 6;
const [EXTERNAL_RESET, WATCHDOG_RESET] = [0x02, 0x08];

export class Uno {
  readonly flash = new Uint8Array(FLASH_BYTES).fill(0xff);
  onByte: (byte: number) => void = () => undefined;
  /** Called when a pin from D8 to D13 changes, with D8 in the lowest bit. */
  onPins: (levels: number) => void = () => undefined;

  private cpu!: CPU;
  private usart!: AVRUSART;
  private readonly inbox: number[] = [];
  private readonly page = new Uint8Array(PAGE_BYTES).fill(0xff);
  private unreadTurns = 0;
  private asleep = false;
  private watchdogFired = false;

  /** With a bootloader, a reset starts that; its image reaches to the end of the flash. */
  constructor(
    program: Uint8Array,
    readonly wiring: Wiring,
    private readonly bootloader?: Uint8Array,
  ) {
    if (bootloader) this.flash.set(bootloader);
    this.flash.set(program);
    this.boot(EXTERNAL_RESET, 0);
  }

  get seconds(): number {
    return this.cpu.cycles / HERTZ;
  }

  get baud(): number {
    return this.usart.baudRate;
  }

  reset(): void {
    this.boot(EXTERNAL_RESET, this.cpu.cycles);
  }

  send(bytes: Iterable<number>): void {
    this.inbox.push(...bytes);
  }

  run(seconds: number): void {
    const end = this.cpu.cycles + seconds * HERTZ;
    while (this.cpu.cycles < end) {
      // Half a character's time at 115200 baud.
      this.runUntil(Math.min(this.cpu.cycles + (this.inbox.length > 0 ? 700 : 160_000), end));
      if (this.watchdogFired) this.boot(WATCHDOG_RESET, this.cpu.cycles);
      if (this.inbox.length > 0 && !this.usart.rxBusy) this.receive();
    }
  }

  /** avr8js holds one unread byte. The chip holds three, and loses what comes on top of them. */
  private receive(): void {
    const unread = ((this.cpu.data[usart0Config.UCSRA] ?? 0) & RECEIVED) !== 0;
    this.unreadTurns = unread ? this.unreadTurns + 1 : 0;
    if (!unread) this.usart.writeByte(this.inbox.shift() ?? 0);
    else if (this.unreadTurns > TURNS_TO_OVERRUN) this.inbox.splice(1, this.inbox.length - 2);
  }

  private boot(cause: number, cycles: number): void {
    const cpu = (this.cpu = new CPU(new Uint16Array(this.flash.buffer), SRAM_BYTES));
    cpu.cycles = cycles;
    cpu.pc = (this.bootloader?.findIndex((byte) => byte !== 0xff) ?? 0) / 2;
    this.asleep = this.watchdogFired = false;
    this.inbox.length = 0;
    for (const config of [timer0Config, timer1Config]) new AVRTimer(cpu, config);
    new AVRWatchdog(cpu, watchdogConfig, new AVRClock(cpu, HERTZ, clockConfig));
    // avr8js would reset only the processor, and leave its peripherals as they were.
    cpu.reset = () => (this.watchdogFired = true);
    new I2cBus(cpu, this.wiring, HERTZ);
    new AVRIOPort(cpu, portBConfig).addListener((levels) => {
      this.onPins(levels);
    });
    this.usart = new AVRUSART(cpu, usart0Config, HERTZ);
    // On the chip, "ready for a byte" stays set until one is written. avr8js clears it when its interrupt is taken.
    (this.usart as unknown as { UDRE: { constant: boolean } }).UDRE.constant = true;
    // Nor does writing to the status register clear its read-only flags.
    const writeStatus = cpu.writeHooks[usart0Config.UCSRA];
    cpu.writeHooks[usart0Config.UCSRA] = (value, before, address, mask) => {
      writeStatus?.(value, before, address, mask);
      cpu.data[address] = (cpu.data[address] ?? 0) | (before & (RECEIVED | READY_TO_SEND));
      return true;
    };
    this.usart.onByteTransmit = (byte) => {
      this.onByte(byte);
    };
    cpu.data[MCUSR] = cause;
  }

  private runUntil(end: number): void {
    const { cpu } = this;
    const events = cpu as unknown as { nextClockEvent: { cycles: number } | null };
    while (cpu.cycles < end && !this.watchdogFired) {
      const at = cpu.pc;
      if (this.asleep) {
        // Nothing happens until the next event, so most of the time costs nothing to emulate.
        cpu.cycles = Math.max(cpu.cycles, Math.min(events.nextClockEvent?.cycles ?? end, Math.ceil(end)));
        cpu.tick();
        this.asleep = cpu.pc === at;
        continue;
      }
      const instruction = cpu.progMem[at];
      if (instruction === SPM) this.selfProgram();
      avrInstruction(cpu);
      if (instruction === SLEEP) this.asleep = true;
      // An interrupt must not come between the sei that allows it and a sleep that follows.
      else if (cpu.progMem[cpu.pc] !== SLEEP) cpu.tick();
    }
  }

  /** As on the chip, writing can only clear bits, so a page has to be erased first. */
  private selfProgram(): void {
    const { data, dataView } = this.cpu;
    const address = dataView.getUint16(30, true) % FLASH_BYTES;
    const target = this.flash.subarray(address - (address % PAGE_BYTES)).subarray(0, PAGE_BYTES);
    const operation = data[SPMCSR];
    if (operation === 0x01) this.page.set(data.subarray(0, 2), address & (PAGE_BYTES - 2));
    if (operation === 0x03) target.fill(0xff);
    if (operation === 0x05) {
      target.set(target.map((byte, i) => byte & (this.page[i] ?? 0xff)));
      this.page.fill(0xff);
    }
    data[SPMCSR] = 0;
  }
}
