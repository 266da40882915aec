/** All the bytes of a stream. It stops reading, and throws `tooLarge()`, as soon as there are more than `mostBytes`. */
export async function readBounded(
  stream: AsyncIterable<Buffer>,
  mostBytes: number,
  tooLarge: () => Error,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > mostBytes) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}
