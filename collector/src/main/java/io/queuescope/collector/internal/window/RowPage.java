package io.queuescope.collector.internal.window;

import org.jspecify.annotations.Nullable;

/**
 * A kilobyte of consecutive rows of numbers. A cell is stored as its difference from the cell above
 * it, in as few bits as that needs, after the count of those bits. A page can be read by itself.
 */
final class RowPage {
  private static final int WORDS = 128;
  private static final int WIDTH_BITS = 7;

  /** A difference of up to this many bits shares a long with their count, which saves a step. */
  private static final int MOST_JOINED_BITS = Long.SIZE - WIDTH_BITS;

  /** The number of its first row, and that row's key. Set before the page is published. */
  long first;

  long firstKey;

  volatile @Nullable RowPage next;

  // A last word that holds nothing lets a cell always be split over two.
  private final long[] words = new long[WORDS + 1];
  private int writtenBits;

  /** Empties the page, which nobody may be reading. */
  void reset(long firstRow, long key) {
    first = firstRow;
    firstKey = key;
    next = null;
    words[0] = 0;
    writtenBits = 0;
  }

  boolean hasRoomFor(int cells) {
    return writtenBits + cells * (WIDTH_BITS + Long.SIZE) <= WORDS * Long.SIZE;
  }

  void write(long difference) {
    // The sign goes into the lowest bit, so that a small negative number is short too.
    long folded = difference << 1 ^ difference >> (Long.SIZE - 1);
    int width = Long.SIZE - Long.numberOfLeadingZeros(folded);
    if (width <= MOST_JOINED_BITS) {
      writeBits(folded << WIDTH_BITS | width, WIDTH_BITS + width);
    } else {
      writeBits(width, WIDTH_BITS);
      writeBits(folded, width);
    }
  }

  /** Adds the differences that start at {@code bit} to {@code row}, and gives where they end. */
  int read(int bit, long[] row) {
    int at = bit;
    for (int column = 0; column < row.length; column++) {
      long bits = bitsFrom(at);
      int width = (int) bits & ((1 << WIDTH_BITS) - 1);
      at += WIDTH_BITS;
      long folded =
          width <= MOST_JOINED_BITS
              ? bits >>> WIDTH_BITS & ((1L << width) - 1)
              : bitsFrom(at) & -1L >>> (Long.SIZE - width);
      row[column] += folded >>> 1 ^ -(folded & 1);
      at += width;
    }
    return at;
  }

  private void writeBits(long bits, int width) {
    int word = writtenBits >>> 6;
    int used = writtenBits & (Long.SIZE - 1);
    words[word] |= bits << used;
    // What does not fit, or 0. Two shifts, since Java takes one by 64 for none.
    words[word + 1] = bits >>> 1 >>> (Long.SIZE - 1 - used);
    writtenBits += width;
  }

  private long bitsFrom(int bit) {
    int word = bit >>> 6;
    int skipped = bit & (Long.SIZE - 1);
    return words[word] >>> skipped | words[word + 1] << 1 << (Long.SIZE - 1 - skipped);
  }
}
