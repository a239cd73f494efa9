package io.queuescope.probe.transfer.internal;

import java.util.List;
import java.util.function.Predicate;

/**
 * The rounds by which a transfer is judged. Where most of the data moved in long spells, those are
 * the transfer, and the chatter and the silence around them are not.
 */
final class Activity {
  /** A spell this long has left slow start, and is something that a person waits for. */
  private static final long LONG_SPELL_NS = 2_000_000_000L;

  final List<Round> rounds;

  /** The share of the time in which the sender had nothing to send; 0 within long spells. */
  final double pausedShare;

  final boolean sustained;

  /** Pauses aside. */
  final double rateBps;

  final long activeNs;

  Activity(Evidence evidence) {
    List<Round> all = evidence.allRounds();
    List<Round> inLongSpells =
        all.stream().filter(round -> round.spell.durationNs >= LONG_SPELL_NS).toList();
    sustained = !inLongSpells.isEmpty() && 2 * bytes(inLongSpells) >= bytes(all);
    rounds = sustained ? inLongSpells : all;
    activeNs = rounds.stream().mapToLong(round -> round.durationNs).sum();
    double pausedNs =
        sustained ? 0 : all.stream().mapToDouble(round -> (double) round.pauseNs).sum();
    pausedShare = pausedNs / Math.max(1, pausedNs + activeNs);
    // A spell's last segment is a round trip from being done, however short the spell.
    long leastTailNs = sustained ? 0 : evidence.floorNs();
    double busyNs =
        activeNs
            + rounds.stream()
                .map(round -> round.spell)
                .distinct()
                .mapToDouble(spell -> (double) Math.max(leastTailNs, spell.tailNs))
                .sum();
    rateBps = busyNs <= 0 ? 0 : 8e9 * bytes(rounds) / busyNs;
  }

  /** The share of the active time that such rounds took. */
  double share(Predicate<Round> kind) {
    return rounds.stream().filter(kind).mapToLong(round -> round.durationNs).sum()
        / Math.max(1.0, (double) activeNs);
  }

  /** The rates of such rounds. */
  Sample ratesBps(Predicate<Round> kind) {
    return Sample.of(
        rounds.stream().filter(round -> round.rateBps > 0).filter(kind).toList(),
        round -> round.rateBps);
  }

  long roundsWithLoss() {
    return rounds.stream().filter(round -> round.lossy).count();
  }

  private static long bytes(List<Round> rounds) {
    return rounds.stream().mapToLong(round -> round.bytes).sum();
  }
}
