// Joining, decoding and decompressing bytes.

/** Bytes in a buffer that can go to a Blob or a worker. */
export type Bytes = Uint8Array<ArrayBuffer>;

/** No file comes near this, and a damaged one must not fill the memory. */
const MOST_UNPACKED_BYTES = 256 << 20;
/** A decompressor expands each piece in full before it can be stopped, so pieces are small. */
const PIECE_BYTES = 1 << 16;

const utf8 = new TextDecoder();

/** The text that these UTF-8 bytes spell. */
export function decode(bytes: Uint8Array): string {
  return utf8.decode(bytes);
}

/** The bytes that this base64 spells. */
export function fromBase64(base64: string): Bytes {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

/** The pieces, end to end. */
export function concatenate(pieces: Uint8Array[]): Bytes {
  const bytes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** Reads a stream to its end, telling `onGrowth` how long it has become. */
export async function collect(stream: ReadableStream<Bytes>, onGrowth: (length: number) => void) {
  const pieces: Bytes[] = [];
  let length = 0;
  for (const reader = stream.getReader(); ; ) {
    const { value } = await reader.read();
    if (!value) return concatenate(pieces);
    pieces.push(value);
    length += value.length;
    onGrowth(length);
  }
}

/** Decompresses gzip. Anything else passes unchanged, for the next check to judge. */
export async function unpack(bytes: Bytes, most = MOST_UNPACKED_BYTES): Promise<Bytes> {
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  if (!isGzip) return bytes;
  let at = 0;
  const packed = new ReadableStream<BufferSource>({
    pull(stream) {
      if (at >= bytes.length) return stream.close();
      stream.enqueue(bytes.subarray(at, at + PIECE_BYTES));
      at += PIECE_BYTES;
    },
  });
  return collect(packed.pipeThrough(new DecompressionStream("gzip")), (length) => {
    if (length > Math.min(most, MOST_UNPACKED_BYTES)) throw new RangeError();
  }).catch(() => bytes);
}
