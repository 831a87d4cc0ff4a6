// Turns one video into an image for each frame. The browser keeps the images, on disk if there are many.

import { BlobSource, CanvasSink, Input, MATROSKA, MP4, QTFF, WEBM } from "mediabunny";
import type { NamedFile, VideoNews } from "./protocol";

/** Of a longer video, frames are taken at even intervals. */
const MOST_FRAMES = 1500;

function tell(news: VideoNews): void {
  self.postMessage(news);
}

/** Gives what the user should know of the frames. */
async function decode({ blob }: NamedFile): Promise<string[]> {
  if (!("VideoDecoder" in self))
    throw new Error("this browser decodes video only on https pages and on localhost, if at all");
  const input = new Input({ source: new BlobSource(blob), formats: [MP4, QTFF, WEBM, MATROSKA] });
  const track = await input.getPrimaryVideoTrack().catch(() => {
    throw new Error("it is not a sound MP4, MOV, WebM or MKV file (AVI and Ogg are not read)");
  });
  if (!track) throw new Error("it has no pictures");
  if (!(await track.canDecode())) throw new Error("this browser cannot decode its codec");

  const { packetCount } = await track.computePacketStats();
  const stride = Math.ceil(packetCount / MOST_FRAMES);
  let index = 0;
  let reached = 0;
  for await (const { canvas, timestamp, duration } of new CanvasSink(track, { poolSize: 1 }).canvases()) {
    if (index % stride === 0 || index === packetCount - 1) {
      const image = await (canvas as OffscreenCanvas).convertToBlob({ type: "image/jpeg", quality: 0.95 });
      // The engine reads each frame's time from its name.
      const frame = { name: `frame ${String(index)} at ${timestamp.toFixed(3)} s`, blob: image };
      tell({ frame, fraction: (index + 1) / packetCount });
    }
    index++;
    reached = timestamp + duration;
  }
  const promised = (await track.getDurationFromMetadata()) ?? 0;
  const cut = index < packetCount || promised - reached > 0.1 + (3 * reached) / index;
  return [
    cut ? `it is cut off after ${reached.toFixed(1)} s` : "",
    stride > 1 ? `one frame in ${String(stride)} was taken` : "",
  ];
}

self.onmessage = ({ data }: MessageEvent<NamedFile>) => {
  decode(data).then(
    (notes) => {
      tell({ notes: notes.filter(Boolean) });
    },
    (error: unknown) => {
      tell({ error: error instanceof Error ? error.message : String(error) });
    },
  );
};
