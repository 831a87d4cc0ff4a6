// Turns one video into an image for each frame. The browser keeps the images, on disk if there are many.

import { BlobSource, CanvasSink, Input, MATROSKA, MP4, QTFF, WEBM } from "mediabunny";
import type { NamedFile, VideoNews } from "./protocol";

/** Of a longer video, frames are taken at even intervals. */
const MOST_FRAMES = 1500;

function tell(news: VideoNews): void {
  self.postMessage(news);
}

async function decode({ name, blob }: NamedFile): Promise<void> {
  if (!("VideoDecoder" in self))
    throw new Error("this browser decodes video only on https pages and on localhost, if at all");
  const input = new Input({ source: new BlobSource(blob), formats: [MP4, QTFF, WEBM, MATROSKA] });
  const track = await input.getPrimaryVideoTrack().catch(() => {
    throw new Error("it is damaged, or is not an MP4, MOV, WebM or MKV video");
  });
  if (!track) throw new Error("it has no pictures");
  if (!(await track.canDecode())) throw new Error("this browser cannot decode its codec");

  const { packetCount } = await track.computePacketStats();
  const stride = Math.ceil(packetCount / MOST_FRAMES);
  const folder = stride > 1 ? `${name}, one frame in ${String(stride)}` : name;
  let index = 0;
  for await (const { canvas, timestamp } of new CanvasSink(track, { poolSize: 1 }).canvases()) {
    if (index % stride === 0 || index === packetCount - 1) {
      const image = await (canvas as OffscreenCanvas).convertToBlob({ type: "image/jpeg", quality: 0.95 });
      // The engine reads each frame's time from its name.
      const frame = { name: `${folder}/frame ${String(index)} at ${timestamp.toFixed(3)} s`, blob: image };
      tell({ frame, fraction: (index + 1) / packetCount });
    }
    index++;
  }
}

self.onmessage = ({ data }: MessageEvent<NamedFile>) => {
  decode(data).then(
    () => {
      tell({ done: true });
    },
    (error: unknown) => {
      tell({ error: error instanceof Error ? error.message : String(error) });
    },
  );
};
