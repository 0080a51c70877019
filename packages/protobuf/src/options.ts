import { ByteloomError, type CodecOptions } from '@byteloom/core';
import { checkChoice, checkCount, checkOptionNames, FRAMES, type Frame } from '@byteloom/core/plugin';
import { MAX_FIELD_NUMBER } from './model/types.js';

export const FRAMINGS = ['repeated', ...FRAMES] as const;

/** The options of `protobuf.codec`. */
export interface ProtobufOptions extends CodecOptions {
  /**
   * A table is a `'repeated'` field of a wrapper message (the default), or has each row after its length: a varint
   * if `'delimited'`, or as `'grpc'`, `'u32le'` or `'u32be'` frames. Single messages have no framing.
   */
  framing?: 'repeated' | Frame;
  /** `true` reads `'delimited'` input whose empty rows make it look like other frames. By default that is an error. */
  emptyRows?: boolean;
  /** The wrapper's field that holds the rows. Default 1. */
  fieldNumber?: number;
  /** `false` drops fields that the schema does not declare. By default a row keeps them, and writes them back. */
  keepUnknown?: boolean;
  /** `true` lets a row leave out lists, maps and scalars that read as zero when absent. By default that is an error. */
  partial?: boolean;
}

const NAMES = ['framing', 'emptyRows', 'fieldNumber', 'keepUnknown', 'partial'];

/** Refuses wrong options. Core checks those that every codec takes. */
export function checkOptions(options: ProtobufOptions): void {
  checkOptionNames(options, NAMES);
  const { framing = 'repeated', fieldNumber } = options;
  checkChoice('framing', framing, FRAMINGS);
  if (fieldNumber !== undefined && framing !== 'repeated') {
    throw new ByteloomError('argument', `fieldNumber needs a wrapper, and framing: '${framing}' has none`);
  }
  if (fieldNumber !== undefined) checkCount('fieldNumber', fieldNumber, 1, MAX_FIELD_NUMBER);
  checkChoice('emptyRows', options.emptyRows ?? false, [true, false]);
  checkChoice('keepUnknown', options.keepUnknown ?? true, [true, false]);
  checkChoice('partial', options.partial ?? false, [true, false]);
}
