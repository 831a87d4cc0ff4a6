// Recordings in the browser's own database, so that they outlast the page. Each is CSV text, in pieces keyed by the
// recording's name and their number. Later versions have to go on reading this layout.

const PIECES = "pieces";

function done<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => {
      resolve(request.result);
    };
    request.onerror = () => {
      reject(request.error ?? new Error("unknown cause"));
    };
  });
}

let database: Promise<IDBDatabase> | undefined;

async function pieces(mode: IDBTransactionMode): Promise<IDBObjectStore> {
  if (!database) {
    const request = indexedDB.open("driftlab-recordings", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(PIECES);
    database = done(request);
  }
  return (await database).transaction(PIECES, mode).objectStore(PIECES);
}

const allOf = (name: string) => IDBKeyRange.bound([name, 0], [name, Infinity]);

/** Resolves once the piece is stored for good. A full disk shows only then. */
export async function storePiece(name: string, number: number, text: string): Promise<void> {
  const store = await pieces("readwrite");
  store.put(text, [name, number]);
  await new Promise((resolve, reject) => {
    store.transaction.oncomplete = resolve;
    store.transaction.onabort = () => {
      reject(store.transaction.error ?? new Error("unknown cause"));
    };
  });
}

export async function listRecordings(): Promise<string[]> {
  const keys = (await done((await pieces("readonly")).getAllKeys())) as [string, number][];
  return keys.filter(([, number]) => number === 0).map(([name]) => name);
}

export async function readRecording(name: string): Promise<Blob> {
  return new Blob((await done((await pieces("readonly")).getAll(allOf(name)))) as string[], { type: "text/csv" });
}

export async function deleteRecording(name: string): Promise<void> {
  await done((await pieces("readwrite")).delete(allOf(name)));
}
