import { crc32 } from 'node:zlib';
import type { ColumnMetaData, Encoding } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';

const isWithin = (count: number, most: number): boolean => Number.isInteger(count) && count >= 0 && count <= most;

/**
 * Checks a column chunk's page headers and checksums. The library trusts them, and can loop for ever on a bad one.
 * Gives the encodings of the data pages.
 */
export function checkPages(bytes: Buffer, meta: ColumnMetaData): Set<Encoding> {
  const encodings = new Set<Encoding>();
  const reader = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
  for (let left = Number(meta.num_values); left > 0; ) {
    const header = parquetHeader(reader);
    const end = reader.offset + header.compressed_page_size;
    const page = header.data_page_header ?? header.data_page_header_v2;
    const values = page?.num_values ?? 0;
    if (page) encodings.add(page.encoding);
    const { data_page_header_v2: v2, compressed_page_size: size } = header;
    const fitsLevels =
      v2 === undefined ||
      (isWithin(v2.num_nulls, values) &&
        isWithin(v2.definition_levels_byte_length, size) &&
        isWithin(v2.repetition_levels_byte_length, size));
    if (!(isWithin(size, bytes.length - reader.offset) && isWithin(values, left) && fitsLevels)) {
      throw new Error('the header of a page does not fit its data');
    }
    if (header.crc !== undefined && crc32(bytes.subarray(reader.offset, end)) !== header.crc >>> 0) {
      throw new Error('the checksum of a page does not match');
    }
    reader.offset = end;
    left -= values;
  }
  return encodings;
}
