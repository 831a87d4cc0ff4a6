// Serves a folder on loopback until it is stopped. Usage: serve.ts FOLDER [PORT]; without a port, the first free one from 8000.

import { context } from "esbuild";

const [servedir = "build/site", wanted] = process.argv.slice(2);
const server = await context({ logLevel: "silent" });
try {
  const { port } = await server.serve({ servedir, host: "127.0.0.1", ...(wanted ? { port: Number(wanted) } : {}) });
  console.log(`Driftlab is at http://127.0.0.1:${String(port)}/  (Ctrl+C stops it)`);
} catch (error) {
  console.error(
    `The site cannot be served: ${error instanceof Error ? error.message : String(error)}. Set PORT to a free port.`,
  );
  process.exit(1);
}
