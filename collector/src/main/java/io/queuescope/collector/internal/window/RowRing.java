package io.queuescope.collector.internal.window;

import java.util.Arrays;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Rows of numbers, numbered from 0, on a chain of pages whose oldest are used again. The first
 * column is the key, which never falls. One thread appends and drops, without locks; any may read.
 */
final class RowRing {
  /** The spare pages are this part of those in use, so that a burst of rows finds enough. */
  private static final int SPARE_DIVISOR = 8;

  private static final int LEAST_SPARE_PAGES = 2;

  private final AtomicLong written = new AtomicLong();
  private final long[] lastRow;
  private final AtomicInteger readers = new AtomicInteger();
  private final SparePages spares = new SparePages();
  private final Chore supplying;
  private RowPage newest = new RowPage();
  private volatile RowPage oldest = newest;
  private volatile int pagesInUse = 1;

  /**
   * @param background makes new pages; the writer does so only if that falls behind
   */
  RowRing(int columns, Executor background) {
    lastRow = new long[columns];
    supplying = new Chore(background, this::supply);
  }

  /** How many rows were ever appended. */
  long written() {
    return written.getAcquire();
  }

  /** Whether the next row starts a page, which is the time to drop old ones. */
  boolean turnsPage() {
    return !newest.hasRoomFor(lastRow.length);
  }

  void append(long[] row) {
    if (turnsPage()) {
      turnPage(row[0]);
    }
    for (int column = 0; column < row.length; column++) {
      newest.write(row[column] - lastRow[column]);
      lastRow[column] = row[column];
    }
    written.setRelease(written.getPlain() + 1);
  }

  /**
   * For the writer: a row up to {@code last} before which all keys are below {@code key}. It is
   * within a page of the latest such row.
   */
  long pageBefore(long key, long last) {
    RowPage page = oldest;
    for (RowPage next = page.next; next != null && next.firstKey < key; next = page.next) {
      if (next.first >= last) {
        return last;
      }
      page = next;
    }
    return Math.min(page.first, last);
  }

  /** For the writer: drops the pages that hold only rows before {@code first}. */
  void dropBefore(long first) {
    RowPage page = oldest;
    int pages = pagesInUse;
    for (RowPage next = page.next; next != null && next.first <= first; next = page.next) {
      oldest = next;
      pagesInUse = --pages;
      // A reader that comes after this check starts from the new oldest page.
      if (readers.get() == 0 && spares.count() < wantedSpares()) {
        spares.add(page);
      }
      page = next;
    }
  }

  /** Starts to read at row {@code from}, or at the oldest that is left. It must be closed. */
  Reader readFrom(long from) {
    Reader reader = new Reader();
    reader.skipTo(from);
    return reader;
  }

  private void turnPage(long key) {
    RowPage page = spares.take();
    page.reset(written.getPlain(), key);
    Arrays.fill(lastRow, 0);
    newest.next = page;
    newest = page;
    int pages = pagesInUse;
    pagesInUse = pages + 1;
    if (2 * spares.count() < wantedSpares()) {
      supplying.request();
    }
  }

  private int wantedSpares() {
    return LEAST_SPARE_PAGES + pagesInUse / SPARE_DIVISOR;
  }

  private void supply() {
    // One place stays free for the page that the writer may drop next.
    for (int missing = wantedSpares() - 1 - spares.count(); missing > 0; missing--) {
      spares.add(new RowPage());
    }
  }

  /** Reads the rows that the ring held when it was opened, whatever is dropped meanwhile. */
  final class Reader implements AutoCloseable {
    private final long[] row = new long[lastRow.length];
    private final long end;
    private RowPage page;
    private long pageEnd;
    private long number;
    private int bit;

    private Reader() {
      readers.incrementAndGet();
      page = oldest;
      end = written();
      enter(page);
    }

    /** The number of the row that {@link #next} gives. */
    long number() {
      return number;
    }

    /** The next row, which must have been written. The array is used again. */
    long[] next() {
      RowPage following = number == pageEnd ? page.next : null;
      if (following != null) {
        enter(following);
      }
      bit = page.read(bit, row);
      number++;
      return row;
    }

    /** The first row from here whose key is at least {@code key}, or {@code to} if that is less. */
    long find(long key, long to) {
      long last = Math.min(to, end);
      for (RowPage next = page.next;
          next != null && next.first < last && next.firstKey < key;
          next = page.next) {
        enter(next);
      }
      while (number < last) {
        if (next()[0] >= key) {
          return number - 1;
        }
      }
      return to;
    }

    private void skipTo(long target) {
      long last = Math.min(target, end);
      for (RowPage next = page.next; next != null && next.first <= last; next = page.next) {
        enter(next);
      }
      while (number < last) {
        next();
      }
    }

    private void enter(RowPage entered) {
      RowPage next = entered.next;
      page = entered;
      pageEnd = next == null ? Long.MAX_VALUE : next.first;
      number = entered.first;
      bit = 0;
      Arrays.fill(row, 0);
    }

    @Override
    public void close() {
      readers.decrementAndGet();
    }
  }
}
