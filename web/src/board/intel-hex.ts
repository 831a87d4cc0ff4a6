/** The program memory of an ATmega328P. */
export const FLASH_BYTES = 32768;

/** The bytes from address 0 to the last that the file gives, with 0xFF in the gaps. */
export function parseHex(text: string): Uint8Array {
  const flash = new Uint8Array(FLASH_BYTES).fill(0xff);
  let end = 0;
  for (const line of text.trim().split(/\s+/)) {
    const record = Array.from(line.match(/[\da-f]{2}/gi) ?? [], (pair) => parseInt(pair, 16));
    const [count = 0, high = 0, low = 0, type] = record;
    if (!line.startsWith(":") || record.length !== count + 5 || record.reduce((a, b) => a + b) % 256 !== 0) break;
    if (type === 1) return flash.slice(0, end);
    if (type !== 0) continue;
    if (256 * high + low + count > FLASH_BYTES) break;
    flash.set(record.slice(4, -1), 256 * high + low);
    end = Math.max(end, 256 * high + low + count);
  }
  throw new Error("The firmware image is damaged. Check that the whole site was copied, and reload the page.");
}

export async function fetchFirmware(): Promise<Uint8Array> {
  return parseHex(await (await fetch(new URL("firmware.hex", import.meta.url))).text());
}
