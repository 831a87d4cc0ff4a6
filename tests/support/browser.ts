import { execFileSync } from "node:child_process";

/** How to start the system's Chromium with WebGL 2 and no GPU. CHROMIUM names another browser binary. */
export function launchOptions() {
  const search = "command -v chromium || command -v chromium-browser || command -v google-chrome";
  return {
    executablePath: process.env.CHROMIUM ?? execFileSync("sh", ["-c", search], { encoding: "utf8" }).trim(),
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"],
  };
}
