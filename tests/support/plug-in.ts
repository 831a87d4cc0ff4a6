import { build } from "esbuild";

/** Opens the lab with a board on the cable, which has this program and this bootloader. */
export async function plugIn({ lab, page }, program, bootloader) {
  const { outputFiles } = await build({
    entryPoints: ["tests/support/fake-serial.ts"],
    bundle: true,
    write: false,
    logLevel: "error",
  });
  await page.addInitScript(outputFiles[0].text);
  await page.setViewportSize({ width: 900, height: 600 });
  await lab.open("#/imu?preset=serial");
  await page.evaluate(([a, b]) => window.cable.fit(a, b), [program, bootloader]);
}
