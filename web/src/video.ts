// The engine reads files, and only the browser can decode video. So a video is replaced by a file for each frame.

import type { LabDefinition, NamedFile, VideoNews } from "./protocol";

/** Shows progress, and calls `stop` if the user wants to go on with the frames so far. */
export type Progress = (text: string, fraction: number, stop: () => void) => void;

/** By the same marks as src/formats/file_kind.cpp. */
async function isVideo({ blob }: NamedFile): Promise<boolean> {
  const head = String.fromCharCode(...new Uint8Array(await blob.slice(0, 12).arrayBuffer()));
  const image = /^(avif|hei)/.test(head.slice(8));
  return (
    (head.startsWith("ftyp", 4) && !image) ||
    head.startsWith("\x1aE\xdf\xa3") ||
    head.startsWith("AVI ", 8) ||
    head.startsWith("OggS")
  );
}

function framesOf(video: NamedFile, progress?: Progress): Promise<NamedFile[]> {
  const worker = new Worker(new URL("video-worker.js", import.meta.url), { type: "module" });
  const frames: NamedFile[] = [];
  return new Promise<NamedFile[]>((resolve, reject) => {
    const fail = (cause: string) => {
      const remedy = "Save it as MP4 (H.264) or WebM, or load its frames as images";
      reject(new Error(`${video.name}: ${cause.replace(/\.$/, "")}. ${remedy}.`));
    };
    const finish = (notes: string[]) => {
      // The engine makes a warning of what is in the brackets.
      const folder = video.name + (notes.length > 0 ? ` [${notes.join(", and ")}]` : "");
      if (frames.length > 0) resolve(frames.map(({ name, blob }) => ({ name: `${folder}/${name}`, blob })));
      else fail("no frame was decoded");
    };
    const stop = () => {
      finish(["decoding was stopped"]);
    };
    progress?.(`Decoding ${video.name}`, 0, stop);
    worker.onerror = () => {
      fail("the video decoder did not load");
    };
    worker.onmessage = ({ data }: MessageEvent<VideoNews>) => {
      if ("error" in data) fail(data.error);
      else if ("notes" in data) finish(data.notes);
      else {
        frames.push(data.frame);
        progress?.(`Decoding ${video.name}`, data.fraction, stop);
      }
    };
    worker.postMessage(video);
  }).finally(() => {
    worker.terminate();
  });
}

/** The files as that lab is to be given them. */
export async function readableBy(
  lab: LabDefinition | undefined,
  files: NamedFile[],
  progress?: Progress,
): Promise<NamedFile[]> {
  if (!lab?.takesFrames) return files;
  // A thousand images need not each be opened to be told from a video.
  const candidates = files.filter(({ blob }) => files.length < 20 || !blob.type.startsWith("image/"));
  const marks = await Promise.all(candidates.map((file) => isVideo(file).catch(() => false)));
  const [video, second] = candidates.filter((_, i) => marks[i]);
  if (!video) return files;
  if (second) throw new Error(`${second.name}: ${video.name} is a video too. Load one at a time.`);
  return [...(await framesOf(video, progress)), ...files.filter((file) => file !== video)];
}
